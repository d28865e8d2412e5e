"""The detector as a stream: any rate, any grouping of hops, nothing from the future."""

import pickle

import numpy as np
import pytest

from dspcore import Tuning
from dspcore.arrays import FloatArray
from dspcore.detect import Detection, Detector
from tests.dspcore.detect.sounds import RATE_HZ, chord, hz, noise, read, silence, tone


def performance() -> FloatArray:
    parts = (silence(0.2), tone(hz("E2"), 0.6), chord("A3 C4 E4", 0.8), silence(0.4))
    return np.concatenate(parts) + noise(2 * RATE_HZ, -60)


def numbers(detections: list[Detection]) -> list[float]:
    return [
        value
        for found in detections
        for value in (found.pitch_hz or 0, *(x for n in found.notes for x in (n.hz, n.amplitude)))
    ]


@pytest.mark.parametrize("rate_hz", [RATE_HZ, 2 * RATE_HZ])
@pytest.mark.parametrize("most_hops", [1, 3, 70])
def test_grouping_and_later_sound_do_not_change_a_reading(most_hops: int, rate_hz: int) -> None:
    sound = performance().repeat(rate_hz // RATE_HZ)
    detector = Detector(rate_hz, Tuning())
    cuts = np.cumsum(np.random.default_rng(0).integers(0, most_hops + 1, 400)) * detector.hop
    pieces = [found for block in np.split(sound, cuts) for found in detector.process(block)]
    whole = read(sound, rate_hz).detections
    assert [found.chord for found in pieces] == [found.chord for found in whole]
    assert numbers(pieces) == pytest.approx(numbers(whole), rel=1e-9)


@pytest.mark.parametrize(
    "rate_hz", [1000, 1001, 3777, 8000, 11025, 21999, 22050, 32000, 48000, 96000, 192000, 768000]
)
def test_every_rate_reads_a_note_at_most_12_ms_apart(rate_hz: int) -> None:
    readings = read(tone(hz("A3", 12), 0.6, (1, 0.5), rate_hz=rate_hz), rate_hz)
    assert 0.009 < readings.times_s[0] <= 0.012
    assert readings.during(0.4).worst_cents(hz("A3", 12)) < 0.05
    assert readings.detections[-1].notes[0].amplitude == pytest.approx(0.1, rel=0.005)


@pytest.mark.parametrize("tone_hz", [7000, 11560, 15000])
def test_a_tone_above_the_range_does_not_fold_down_into_it(tone_hz: float) -> None:
    assert read(5 * tone(tone_hz, 0.6, (1,), rate_hz=48000), 48000).is_blank()


def test_readings_are_plain_python_numbers() -> None:
    detections = read(performance()).detections
    assert {type(value) for value in numbers(detections) if value} == {float}
    assert {type(note.midi) for found in detections for note in found.notes} == {int}


def test_a4_may_change_while_a_note_sounds() -> None:
    detector = Detector(RATE_HZ, Tuning())
    first, second = np.split(tone(440, 1), 2)
    assert detector.process(first)[-1].notes[0].midi == 69
    detector.tuning = Tuning(a4_hz=415.3)
    assert detector.process(second)[0].notes[0].midi == 70


def test_the_state_does_not_grow() -> None:
    detector, sizes = Detector(RATE_HZ, Tuning()), []
    for _ in range(4):
        detector.process(performance())
        sizes.append(len(pickle.dumps(detector)))
    assert sizes[-1] < sizes[0] + 1000


def test_part_of_a_hop_is_refused() -> None:
    detector = Detector(RATE_HZ, Tuning())
    with pytest.raises(ValueError, match="whole hops of 160"):
        detector.process(np.zeros(detector.hop + 1))
