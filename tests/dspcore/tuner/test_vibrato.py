"""A vibrato keeps one name and has a centre, while the pitch follows its swing."""

import numpy as np
import pytest

from dspcore import Analyzer
from dspcore.tuner.vibrato import Vibrato
from tests.dspcore.detect.sounds import RATE_HZ, hz, swinging, tone


@pytest.mark.parametrize(
    ("name", "depth_cents", "per_s"),
    [
        ("C3", 60, 4.5),
        ("G3", 100, 5),
        ("E4", 80, 6.5),
        ("D5", 100, 6),
        ("A5", 25, 7),
        ("A2", 95, 5.5),
        ("A3", 95, 6),
        ("A4", 95, 5),
        ("A5", 95, 6),
    ],
)
def test_the_name_and_the_verdict_hold_on_the_centre(name, depth_cents, per_s):
    sound = tone(swinging(hz(name, 12), depth_cents, per_s, 2), 2)
    frames = Analyzer(RATE_HZ, spectrum=None).process(sound)[60:]
    assert {frame.note for frame in frames} == {name}
    assert {tuple(note.name for note in frame.notes) for frame in frames} == {(name,)}
    assert [frame.centre_cents for frame in frames] == pytest.approx([12] * len(frames), abs=5)
    swing_cents = np.ptp([frame.cents for frame in frames]) / 2
    assert 0.7 * depth_cents < swing_cents < 1.15 * depth_cents


def centres(cents):
    vibrato = Vibrato(cents[0], 0.02)
    return np.array([vibrato.update(value) or vibrato.centre for value in cents])


STEPS = np.arange(100.0)


@pytest.mark.parametrize(
    "cents",
    [3 * STEPS, 100 * (STEPS // 5), 40 * np.sin(STEPS / 8), 3 * np.sin(STEPS)],
    ids=["a peg", "a scale", "a slow bend", "a waver"],
)
def test_other_movements_are_their_own_centre(cents):
    assert list(centres(cents)) == list(cents)


def test_the_centre_moves_with_the_tune_and_is_let_go_when_the_vibrato_stops():
    steps = np.arange(150)
    cents = 200 * (steps >= 50) + 70 * np.sin(2 * np.pi * steps / 9) * (steps < 100)
    found = centres(cents)
    assert np.abs(found[15:50]).max() < 2
    assert np.abs(found[70:100] - 200).max() < 2
    assert list(found[115:]) == list(cents[115:])
