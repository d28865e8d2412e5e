"""The filter averages a still pitch, and keeps up with a moving one."""

import numpy as np
import pytest

from dspcore.tuner.pitch_filter import Measurement, Motion, PitchFilter

STEP_S = 0.02
TIMES_S = np.arange(150) * STEP_S


def filtered(cents, error_cents=1.0, seed=0):
    measured = cents + np.random.default_rng(seed).normal(0, error_cents, len(cents))
    pitch = PitchFilter(Measurement(measured[0], error_cents), STEP_S, Motion())
    return np.array([pitch.update([Measurement(c, error_cents)]) or pitch.cents for c in measured])


@pytest.mark.parametrize("seed", range(5))
def test_a_still_pitch_is_averaged(seed):
    assert filtered(0 * TIMES_S, seed=seed)[25:].std() < 0.45


@pytest.mark.parametrize(
    ("cents", "within_cents"),
    [(40 * TIMES_S, 3.5), (60 * np.sin(2 * np.pi * 6 * TIMES_S), 5), (200.0 * (TIMES_S > 1), 4)],
    ids=["a peg", "a vibrato", "a leap"],
)
def test_a_moving_pitch_is_followed(cents, within_cents):
    assert np.abs(filtered(cents) - cents).max() < within_cents


def test_vague_measurements_and_none_leave_a_still_reading_alone():
    pitch = PitchFilter(Measurement(0, 0.3), STEP_S, Motion())
    for _ in range(50):
        pitch.update([Measurement(0, 0.3)])
    assert pitch.stillness > 0.99
    for measurements in ([Measurement(20, 60)], [], [Measurement(-30, 80)], []):
        pitch.update(measurements)
        assert abs(pitch.cents) < 0.1


def test_an_old_measurement_counts_for_a_still_pitch_and_not_for_a_moving_one():
    still, moving = (PitchFilter(Measurement(0, 2), STEP_S, Motion()) for _ in range(2))
    for step in range(50):
        still.update([Measurement(1.5, 2), Measurement(0, 0.1, age_s=0.1)])
        moving.update([Measurement(15 * step, 2), Measurement(15 * (step - 5), 0.1, age_s=0.1)])
    assert abs(still.cents) < 0.3
    assert moving.cents == pytest.approx(15 * 49, abs=1)
    assert moving.stillness < 0.1
