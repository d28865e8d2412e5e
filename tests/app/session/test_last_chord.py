"""Which moment of what was played is the one to capture."""

from types import SimpleNamespace

import pytest

from app.session.talk.last_chord import LastChord
from dspcore.frame import Note

C, G, QUIET = (60, 64, 67), (55, 59, 62), ((), 1.0, -60)


def best_of(*segments, every_s=0.02):
    """Return the best's notes and time.

    Each segment is its notes, its length, its level, and perhaps a lower level for the notes.
    """
    last_chord, time_s = LastChord(), 0.0
    for midis, length_s, level_dbfs, *notes_dbfs in (QUIET, *segments):
        notes = [Note(midi, 0, 0, 10 ** (min([level_dbfs, *notes_dbfs]) / 20)) for midi in midis]
        for _ in range(round(length_s / every_s)):
            frame = SimpleNamespace(time_s=time_s, notes=notes, level_dbfs=level_dbfs)
            last_chord.process(SimpleNamespace(frame=frame))
            time_s += every_s
    frame = last_chord.best and last_chord.best.frame
    return frame and (tuple(note.midi for note in frame.notes), round(frame.time_s - 1, 1))


@pytest.mark.parametrize("every_s", [0.01, 0.05])
def test_it_is_the_whole_chord_once_it_has_settled(every_s):
    strum = ((60,), 0.05, -25), ((60, 64), 0.05, -22), (C, 1, -20)
    tail = ((60, 64), 3, -30), ((60, 64, 79), 1, -40), ((60,), 3, -45), QUIET
    midis, time_s = best_of(*strum, *tail, every_s=every_s)
    assert midis == C
    assert 0.45 < time_s < 0.65


def test_a_later_chord_wins_even_if_it_is_softer_or_the_same():
    assert best_of((C, 1, -10), QUIET, (G, 1, -35)) == (G, 2.4)
    assert best_of((C, 1, -10), (C, 1, -30), (C, 1, -15)) == (C, 2.4)


def test_a_chord_can_change_without_an_attack():
    assert best_of((C, 2, -20), (G, 1, -21)) == (G, 2.4)


def test_speech_does_not_replace_the_chord_but_a_note_much_later_does():
    speech = ((48,), 0.2, -15), ((48, 55), 0.1, -15), ((47,), 0.8, -15), QUIET
    assert best_of((C, 1, -20), QUIET, *speech) == (C, 0.4)
    assert best_of((C, 1, -20), ((), 30, -60), ((69,), 1, -20)) == ((69,), 31.4)


def test_talking_over_the_ringing_chord_does_not_replace_it_but_playing_it_softly_does():
    assert best_of((C, 1, -20), (C, 1, -30), ((60, 64), 1, -18, -34)) == (C, 0.4)
    assert best_of((C, 1, -20), QUIET, ((60, 64), 1, -34)) == ((60, 64), 2.4)


def test_passing_notes_are_no_moment():
    assert best_of(((48,), 0.2, -15), ((50,), 0.2, -15), (C, 0.1, -15), QUIET) is None
