"""Every open string's cents from one strum."""

from collections.abc import Sequence

import numpy as np
import pytest

from dspcore import Analyzer, Tuning
from dspcore.arrays import FloatArray
from dspcore.tuner.uneven_strings import ROUGH_CENTS
from tests.dspcore.detect.sounds import RATE_HZ, SAW, hz, midis, noise, silence, times, tone

GUITAR = "E2 A2 D3 G3 B3 E4"
DETUNED = (-12.0, 7.0, 21.0, -4.0, 15.0, -25.0)


def strum(
    names: str,
    cents: Sequence[float | None],
    *,
    stiffness: float = 5e-5,
    ringing_s: float = 1.5,
    rate_hz: float = RATE_HZ,
) -> FloatArray:
    """A little silence, and then the strings one after another. None leaves a string unplayed."""
    t = times(ringing_s, rate_hz)
    levels = [level * np.exp(-t * (0.8 + 0.1 * index)) for index, level in enumerate(SAW[:12])]
    sound = np.zeros(len(times(0.2, rate_hz)) + len(t))
    for order, (name, offset) in enumerate(zip(names.split(), cents, strict=True)):
        if offset is not None:
            string = tone(hz(name, offset), ringing_s, levels, stiffness=stiffness, rate_hz=rate_hz)
            heard = len(t) - round(0.02 * order * rate_hz)
            sound[-heard:] += string[:heard]
    return sound + noise(len(sound), -65)


def checked(sound: FloatArray, names: str, rate_hz: float = RATE_HZ) -> list[float | None] | None:
    found = answers(sound, names, rate_hz)
    assert len(found) < 2
    return list(found[0].cents) if found else None


def answers(sound, names, rate_hz=RATE_HZ):
    analyzer = Analyzer(rate_hz, tuning=Tuning(strings=midis(names)), spectrum=None)
    return list(dict.fromkeys(frame.strum for frame in analyzer.process(sound) if frame.strum))


@pytest.mark.parametrize("rate_hz", [8000, 48000])
@pytest.mark.parametrize("ringing_s", [1.5, 3.0])
@pytest.mark.parametrize("stiffness", [0, 1e-4])
def test_six_strings_are_read_within_2_cents(
    stiffness: float, ringing_s: float, rate_hz: float
) -> None:
    sound = strum(GUITAR, DETUNED, stiffness=stiffness, ringing_s=ringing_s, rate_hz=rate_hz)
    assert checked(sound, GUITAR, rate_hz) == pytest.approx(DETUNED, abs=2)


@pytest.mark.slow
@pytest.mark.parametrize(
    "names",
    [
        GUITAR,
        "D2 A2 D3 G3 A3 D4",
        "D2 G2 D3 G3 B3 D4",
        "B1 " + GUITAR,
        "G4 C4 E4 A4",
        "E1 A1 D2 G2",
    ],
)
def test_in_any_tuning_a_string_is_right_or_unsure(names: str) -> None:
    rng = np.random.default_rng(0)
    errors = []
    for _ in range(8):
        cents = rng.uniform(-30, 30, len(names.split()))
        found = checked(strum(names, cents.tolist(), stiffness=rng.uniform(0, 1e-4)), names)
        assert found is not None
        errors += [read - true for read, true in zip(found, cents, strict=True) if read is not None]
    assert np.abs(errors).max() < 2
    assert len(errors) > 0.7 * 8 * len(names.split())


def test_a_string_that_lies_on_overtones_is_unsure() -> None:
    sines = np.sum([tone(hz(name), 1.5, (1,)) for name in GUITAR.split()], axis=0)
    found = checked(sines + tone(hz("E2"), 1.5), GUITAR)
    assert found == pytest.approx([0, 0, 0, 0, None, None], abs=0.5)


@pytest.mark.parametrize("unplayed", range(6))
def test_an_unplayed_string_is_not_read_from_an_overtone(unplayed: int) -> None:
    cents = [None if index == unplayed else offset for index, offset in enumerate(DETUNED)]
    assert checked(strum(GUITAR, cents), GUITAR) == pytest.approx(cents, abs=2)


@pytest.mark.slow
@pytest.mark.parametrize("far_cents", [-240, -150, -80, 130])
@pytest.mark.parametrize("far", range(6))
def test_a_far_string_is_read_as_far(far, far_cents):
    cents = [far_cents if index == far else offset for index, offset in enumerate(DETUNED)]
    assert checked(strum(GUITAR, cents), GUITAR) == pytest.approx(cents, abs=2)


@pytest.mark.parametrize(
    "chord",
    ["G2 B2 D3 G3 B3 G4", "E2 B2 E3 G3 B3 E4", "A2 E3 A3 C#4 E4", "F#2 B2 E3 A3 C#4 F#4"],
)
def test_a_fretted_note_is_not_taken_for_a_slack_string(chord):
    found = checked(strum(chord, [0] * len(chord.split())), GUITAR)
    assert all(cents is None or cents > -5 for cents in found)


def test_a_strum_that_matches_nothing_replaces_the_last_answer():
    sound = np.concatenate((strum(GUITAR, DETUNED), strum("F3 A#3 D4 F4", [0] * 4)))
    assert [answer.cents.count(None) for answer in answers(sound, GUITAR)] == [0, 6]


@pytest.mark.parametrize("cents", [(20, -15, 0, 9), (0, 0, -120, -150)])
def test_a_short_strum_of_uneven_strings_gets_a_rough_answer(cents):
    ukulele, t = "G4 C4 E4 A4", times(0.8)
    partials = [
        tone(order * hz(name, offset + stray_cents), 0.8, (np.exp(-7 * t),))
        for name, offset in zip(ukulele.split(), cents, strict=True)
        for order, stray_cents in ((1, -6), (2, 4))
    ]
    (answer,) = answers(np.concatenate((silence(0.2), sum(partials))), ukulele)
    assert answer.is_rough
    assert answer.cents == pytest.approx(cents, abs=ROUGH_CENTS)


@pytest.mark.parametrize(
    "sound",
    [
        pytest.param(silence(0), id="nothing"),
        pytest.param(silence(1.5), id="silence"),
        pytest.param(noise(24000, -20, 0.5), id="noise"),
        pytest.param(strum("E2", [0]), id="one string"),
        pytest.param(strum(GUITAR, DETUNED, ringing_s=0.3), id="too soon"),
    ],
)
def test_other_sound_is_no_strum(sound: FloatArray) -> None:
    assert checked(sound, GUITAR) is None


def test_each_strum_has_one_answer_that_stays_until_the_next():
    sound = np.concatenate((strum(GUITAR, DETUNED), strum("A2", [30]), strum(GUITAR, [9] * 6)))
    first, second = answers(sound, GUITAR)
    assert (first.time_s, second.time_s) == pytest.approx((0.2, 3.6), abs=0.25)
    assert first.cents == pytest.approx(DETUNED, abs=2)
    assert second.cents[:4] == pytest.approx([9] * 4, abs=2)


def test_a_strum_that_is_cut_short_by_the_next_is_still_answered():
    first = strum(GUITAR, DETUNED, ringing_s=1.05)
    sound = np.concatenate((first, 2 * strum(GUITAR, [9] * 6, ringing_s=0.3)[len(times(0.2)) :]))
    assert checked(sound, GUITAR) == pytest.approx(DETUNED, abs=2)


def test_the_answer_goes_when_the_strings_change():
    analyzer = Analyzer(RATE_HZ, tuning=Tuning(strings=midis(GUITAR)), spectrum=None)
    assert analyzer.process(strum(GUITAR, DETUNED))[-1].strum
    analyzer.tuning = Tuning(strings=midis(GUITAR), a4_hz=442)
    assert analyzer.process(silence(0.1))[-1].strum is None
