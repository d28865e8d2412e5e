import numpy as np
import pytest

from dspcore import Analyzer, midi_to_hz
from dspcore.music.stretch import derive_stretch, fit_curve
from dspcore.tuner.meters import Meters
from dspcore.tuner.piano_partial import PartialFollower
from tests.signals import noise, rich
from tests.strings import in_noise, key, pair, piano_b, string

RATE = 24000


def frames(sound, rate=RATE, **options):
    return Analyzer(rate, spectrum=None, **options).process(sound)


def since(time_s, found):
    return [frame for frame in found if frame.time_s >= time_s]


@pytest.mark.parametrize("first", [1.0, 0.03])
@pytest.mark.parametrize("midi", range(21, 85, 9))
def test_b_is_within_five_percent_from_a0_to_c6(midi, first):
    sound = in_noise(key(midi, cents=midi % 7 * 5 - 15, seconds=1.5, rate=RATE, first=first), 25)
    values = [frame.inharmonicity for frame in frames(sound)]
    assert values[-1] is not None
    assert all(b == pytest.approx(piano_b(midi), rel=0.05) for b in values if b is not None)


@pytest.mark.parametrize("rate", [8000, 44100, 192000])
def test_any_sample_rate_gives_the_same_values(rate):
    last = frames(in_noise(pair(220, 1.5, 0.4, b=4e-4, seconds=1.6, rate=rate)), rate)[-1]
    assert last.inharmonicity == pytest.approx(4e-4, rel=0.05)
    assert last.beat_hz == pytest.approx(1.5, abs=0.1)


@pytest.mark.parametrize(
    "sound",
    [rich(220, 1.5, RATE), rich(440, 1.5, RATE, partials=(0.5,)), noise(1.5, RATE)],
    ids=["harmonic", "sine", "noise"],
)
def test_what_is_no_stiff_string_has_no_b_and_no_beat(sound):
    assert {(f.inharmonicity, f.beat_hz) for f in frames(in_noise(sound), RATE)} == {(None, None)}


def test_the_next_key_gets_its_own_b():
    notes = [string(midi_to_hz(m), b, 1.0, RATE) for m, b in ((57, 2e-4), (58, 6e-4))]
    found = frames(in_noise(np.concatenate(notes)))
    assert {round(f.inharmonicity, 4) for f in found if f.note == "A3" and f.inharmonicity} == {
        2e-4
    }
    assert {round(f.inharmonicity, 4) for f in since(1.3, found) if f.inharmonicity} == {6e-4}


@pytest.mark.parametrize(
    ("low_hz", "beat_hz", "options"),
    [
        (440, 0.5, {"share": 1.0}),
        (220, 0.7, {"share": 0.3}),
        (110, 1.0, {"first": 0.02}),
        (880, 2.0, {"decay": 0}),
        (65, 1.5, {"b": 2e-4}),
        (330, 5.5, {"share": 0.3}),
        (262, 7.0, {"decay": 0, "share": 1.0}),
        (440, 10.0, {"b": 6e-4, "first": 0.05}),
    ],
)
def test_a_beat_is_read_after_two_seconds_or_two_beats(low_hz, beat_hz, options):
    due_s = max(2, 2 / beat_hz)
    options = {"decay": 0.5, "count": 8} | options
    found = frames(in_noise(pair(low_hz, beat_hz, seconds=due_s + 1, rate=RATE, **options)))
    beats = [frame.beat for frame in since(due_s, found) if frame.pitch_hz]
    assert len(beats) > 80
    assert sum(beat is not None for beat in beats) > 0.9 * len(beats)
    for beat in filter(None, (frame.beat for frame in found)):
        assert beat.hz == pytest.approx(beat_hz, abs=0.1)
        assert beat.low_hz == pytest.approx(low_hz, rel=0.001)


@pytest.mark.parametrize("beat_hz", [0.6, 3.0])
def test_the_pulse_swells_when_the_sound_does(beat_hz):
    time_s = np.arange(4 * RATE) / RATE
    shift_s = 0.37  # when the two are in phase
    tones = [np.cos(2 * np.pi * hz * (time_s - shift_s)) for hz in (330, 330 + beat_hz)]
    beat = frames(0.3 * tones[0] + 0.2 * tones[1] + rich(330, 4, RATE, (0, 0.05)))[-1].beat
    assert beat.swell(shift_s + 2 / beat_hz) > 0.98
    assert beat.swell(shift_s + 2.5 / beat_hz) < 0.02


@pytest.mark.parametrize(
    ("cents", "tremolo", "rate_hz"),
    [(3, 0, 5), (15, 0, 6), (45, 0, 4), (0, 0.4, 5), (10, 0.25, 5.5), (10, -0.25, 5.5)],
)
def test_vibrato_and_tremolo_are_no_beat(cents, tremolo, rate_hz):
    """Together they can cancel one sideband, which leaves the first partial just like a beat."""
    swing = np.sin(2 * np.pi * rate_hz * np.arange(4 * RATE) / RATE)
    phase = 2 * np.pi * np.cumsum(440 * 2 ** (cents * swing / 1200)) / RATE
    sound = 0.2 * (1 + tremolo * swing) * sum(np.sin(k * phase) / k for k in range(1, 6))
    found = frames(in_noise(sound))
    assert found[-1].note == "A4"
    assert not any(frame.beat for frame in found)


def test_decays_strokes_and_a_turning_pin_are_no_beat():
    two_stage = string(220, 3e-4, 4, RATE, decay=0.3) + 3 * string(220, 3e-4, 4, RATE, decay=4)
    struck_again = np.tile(string(220, 3e-4, 0.703, RATE), 6)
    phase = 2 * np.pi * np.cumsum(np.linspace(218, 222, 4 * RATE)) / RATE
    turned = 0.2 * sum(np.sin(k * phase) / k for k in range(1, 6))
    for sound in (two_stage, struck_again, turned):
        found = frames(in_noise(sound))
        assert found[-1].note == "A3"
        assert not any(frame.beat for frame in found)


def test_the_values_depend_on_no_block_cut_and_no_later_sound():
    sound = in_noise(pair(196, 2.5, b=3e-4, seconds=3, rate=RATE))
    whole = [(f.inharmonicity or 0, f.beat_hz or 0) for f in frames(sound)]
    analyzer = Analyzer(RATE, spectrum=None)
    cuts = np.sort(np.random.default_rng(0).integers(0, 2 * RATE, 60))
    cut = [f for block in np.split(sound[: 2 * RATE], cuts) for f in analyzer.process(block)]
    assert all(whole[len(cut) - 1])
    values = [(f.inharmonicity or 0, f.beat_hz or 0) for f in cut]
    np.testing.assert_allclose(values, whole[: len(cut)], rtol=1e-6)


def test_the_meters_can_be_switched_off_and_on_again():
    first, second, third = np.split(in_noise(pair(196, 2.5, b=3e-4, seconds=6, rate=RATE)), 3)
    analyzer = Analyzer(RATE, spectrum=None)
    assert analyzer.process(first)[-1].beat
    analyzer.meters = False
    assert {(f.inharmonicity, f.beat) for f in analyzer.process(second)} == {(None, None)}
    analyzer.meters = True
    assert analyzer.process(third)[-1].beat_hz == pytest.approx(2.5, abs=0.1)


@pytest.mark.parametrize("seed", range(160, 190))
def test_any_sound_under_any_pitch_gives_finite_values_or_none(seed):
    """A held pitch may outlast its sound, so the meters cannot count on the two agreeing."""
    rng = np.random.default_rng(seed)
    rate = int(rng.choice([1000, 4000, 8000, 11025]))
    hz = float(np.exp(rng.uniform(np.log(24), np.log(min(4500, 0.49 * rate)))))
    index = np.arange(4 * rate)
    tone = np.sin(2 * np.pi * hz / rate * index)
    kinds = (0 * tone, 0 * tone + 1, tone, np.sign(tone), index % rate == 0, noise(4, rate))
    sound = kinds[seed % len(kinds)] * rng.choice([1e-30, 1, 1e12]) * (index < rng.choice(index))
    padded, hop = np.append(np.zeros(2 * rate), sound), rate // 100
    meters, follower = Meters(rate), PartialFollower(rate)
    stretch = derive_stretch(fit_curve({60: 3e-4}))
    for count in range(hop, len(sound), hop):
        recent = padded[count + rate // 2 : count + 2 * rate]
        b, beat = meters.update(hz, recent, count)
        assert b is None or 0 < b < 1
        assert beat is None or 0 < beat.low_hz < beat.high_hz < rate
        if count % (20 * hop) < 2 * hop:
            assert follower.update(hz, 40, stretch, recent, count / rate / 5)[0] > 0
