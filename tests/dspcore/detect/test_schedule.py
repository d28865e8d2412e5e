"""The network rests while the sound is unchanged, and runs at once when it changes."""

import numpy as np
import pytest

from dspcore.detect.front_end import FrontEnd
from dspcore.detect.network import shipped_weights
from tests.dspcore.detect.sounds import RATE_HZ, hz, noise, read, times, tone

STEP = round(0.02 * RATE_HZ)
SECOND = 50  # in steps


def runs(sound):
    """Return whether the network ran at each step."""
    steps = FrontEnd(RATE_HZ, STEP, shipped_weights()).process(sound)
    return np.array([step.candidates is not None for step in steps])


def ringing(name, length_s):
    return tone(hz(name), length_s) * np.exp(-1.5 * times(length_s))


@pytest.mark.parametrize("name", ["E2", "G3", "A5"])
def test_a_ringing_note_gets_every_step_at_first_and_then_one_in_eight(name):
    ran = runs(ringing(name, 2))
    assert ran[:12].all()
    assert set(np.diff(np.flatnonzero(ran[SECOND // 2 :]))) == {8}


@pytest.mark.parametrize("delay_steps", range(0, 8, 3))
@pytest.mark.parametrize("second", ["G3", "G#3", "G4"], ids=["again", "semitone", "octave"])
def test_a_new_note_gets_every_step_at_once(second, delay_steps):
    start = SECOND + delay_steps
    ran = runs(np.concatenate((ringing("G3", 2)[: start * STEP], ringing(second, 1))))
    assert not ran[start - 4 : start].all()
    assert ran[start + 1 : start + 12].all()


def test_a_note_deep_in_noise_gets_every_step():
    sound = 0.1 * tone(hz("G3"), 2)
    assert runs(sound + noise(len(sound), -25, slope=0.5)).mean() > 0.95


@pytest.mark.parametrize("delay_s", [0.0, 0.02, 0.04, 0.06])
def test_a_peg_that_turns_after_a_rest_is_followed_within_a_fifth_of_a_second(delay_s):
    cents = 60 * np.clip(times(2.5) - 1.5 - delay_s, 0, 0.3)
    sound = tone(hz("A2") * 2 ** (cents / 1200), 2.5)
    readings = read(sound + noise(len(sound), -70))
    assert readings.during(1.0, 1.5).worst_cents(hz("A2")) < 0.2
    assert readings.during(2.0 + delay_s).worst_cents(hz("A2", 18)) < 1
