"""The labels of a scene. `.ci/run` runs the trainer itself, which needs much more installed."""

import numpy as np

from training.scenes.labels import EITHER, NO, YES, Track, label
from training.scenes.signals import STEPS

FLOOR = np.full(STEPS, 0.001)


def note(midi, first, last=STEPS, level=0.1, turn=0):
    levels = np.full(STEPS, 1e-12)
    levels[first:last] = level
    return Track(np.full(STEPS, float(midi)), levels, levels, turn)


def test_a_note_must_be_followed_from_80_ms_on_and_be_let_go_after_its_end():
    labels = label([note(69, 20, 80)], [], FLOOR)
    assert set(labels["bins"][:, 0]) == {3 * (69 - 20)}
    assert set(labels["sounds"][:20, 0]) == set(labels["sounds"][90:, 0]) == {NO}
    assert set(labels["sounds"][24:80, 0]) == {YES}
    assert set(labels["blank"][24:80]) == set(labels["leads"][90:, 0]) == {0}
    assert set(labels["blank"][:20]) == set(labels["blank"][90:]) == {1}


def test_the_newest_note_leads_unless_it_is_much_fainter():
    for level, leads in ((0.05, [0, 1]), (0.006, [1, 0])):
        labels = label([note(45, 0), note(57, 50, level=level, turn=1)], [], FLOOR)
        assert list(labels["leads"][100, :2]) == leads


def test_of_notes_played_together_the_loud_ones_lead_and_a_faint_one_is_not_scored():
    labels = label([note(48, 0), note(52, 0, level=0.09), note(55, 0, level=0.01)], [], FLOOR)
    assert list(labels["leads"][100, :3]) == [1, 1, 0]
    assert list(labels["sounds"][100, :3]) == [YES, YES, EITHER]


def test_talk_may_be_followed_only_while_nothing_is_played():
    labels = label([note(69, 50)], [np.full(STEPS, 50.0)], FLOOR)
    assert labels["leads"][20, 1] > 0
    assert (labels["leads"][100, 1], labels["sounds"][100, 1]) == (0, NO)
