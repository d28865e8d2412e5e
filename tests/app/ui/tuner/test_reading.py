"""The one value behind the needle, the digits and the words, and sounds that have none."""

import math
from itertools import chain, pairwise

import pytest

from app.session.tuning.reading import ReadingTracker, Verdict, judge
from app.ui.tuner.face import DialFace, advice
from app.ui.tuner.unread import UnreadSound
from tests.frames import frames


def readings(*runs):
    tracker = ReadingTracker()
    for frame in chain(*runs):
        tracker.update(frame, 3.0, frozen=False)
        yield frame, tracker.reading


def test_needle_digits_and_words_show_one_value_that_keeps_up_with_a_peg():
    shown = [
        pair for pair in readings(frames(0, 3, lambda s: 44.7 + 0.2 * s)) if pair[0].time_s > 0.5
    ]
    assert {reading.verdict for _, reading in shown} == set(Verdict)
    for frame, reading in shown:
        assert DialFace(reading).needle_cents == reading.cents
        assert reading.cents == pytest.approx(frame.cents, abs=0.5)
        assert reading.verdict is judge(reading.cents, 3.0)


def test_a_pitch_on_the_edge_of_the_tolerance_does_not_flip_the_verdict():
    shown = [r for _, r in readings(frames(0, 3, lambda s: 45.0305 + 0.001 * math.sin(9 * s)))]
    assert all(a.verdict is b.verdict for a, b in pairwise(shown[15:]))


def test_the_swing_of_an_attack_is_no_verdict_on_a_first_pluck_or_a_second():
    def pluck(start_s):
        return lambda s: 45 + 0.4 * math.exp(-30 * (s - start_s))

    shown = [r for _, r in readings(frames(0, 1, pluck(0)), frames(1, 2, pluck(1), onset_s=1))]
    assert {advice(r) for r in shown} == {"listening…", "IN TUNE"}
    assert DialFace(shown[0]).needle_cents is None
    assert not any(reading.in_attack for reading in shown[25:])


def test_a_pitch_that_never_holds_still_is_shown_all_the_same():
    *_, (_, last) = readings(frames(0, 0.5, lambda s: 57 + 0.3 * math.sin(30 * s)))
    assert not last.in_attack


def unread_s(*after):
    """Return when a sound counts as unread, after a quiet room and a note that ends at 2 s."""
    before = (room(0, 1, None), frames(1, 2, 45, onset_s=1))
    unread = UnreadSound()
    return [f.time_s for f in chain(*before, *after) if unread.update(f, is_read=bool(f.target))]


def room(start_s, end_s, onset_s):
    return frames(start_s, end_s, None, onset_s=onset_s, level_dbfs=-60, fall_db_per_s=0)


def test_neither_a_notes_tail_nor_its_damping_is_an_unread_sound():
    assert not unread_s(frames(2, 4, None, onset_s=1, level_dbfs=-29))
    assert not unread_s(frames(2, 2.15, None, onset_s=2), room(2.15, 4, 2))


@pytest.mark.parametrize("onset_s", [2, 3])
def test_a_short_stroke_that_is_not_read_is_reported_for_a_while(onset_s):
    stroke = frames(onset_s, onset_s + 0.15, None, onset_s=onset_s, level_dbfs=-10)
    times_s = unread_s(room(2, onset_s, 1), stroke, room(onset_s + 0.15, 8, onset_s))
    assert times_s[0] < onset_s + 0.45 and 1 < times_s[-1] - onset_s < 2
