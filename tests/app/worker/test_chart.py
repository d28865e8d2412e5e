import pytest

from app.session.timeline.chart import Events
from app.worker.chart import ChartQueue
from dspcore import Analyzer, ChordEvent, Tuning
from tests.progressions import GUITAR, RATE, progression


@pytest.mark.parametrize(("tuning", "strums"), [(None, 1), (Tuning(), 2)])
def test_a_chords_notes_stand_in_for_those_that_were_not_transcribed(tuning, strums):
    queue = ChartQueue()
    queue.process(Analyzer(RATE).process(progression("Am Am")), 100.0, tuning)
    assert not queue.chords
    assert [event.chord for event in queue.pending.chords] == ["Am"]
    queue.flush()
    (chord,) = queue.chords
    starts_s = [note.start_s for note in queue.notes if note.midi == GUITAR["Am"][0]]
    assert starts_s == pytest.approx([100.5, 101.5][:strums], abs=0.06)
    assert chord.start_s == pytest.approx(100.5, abs=0.06)
    assert not (queue.pending.chords or queue.pending.notes)


def test_the_oldest_events_are_dropped_and_a_long_one_is_found_from_its_middle():
    events = Events(most=3)
    for start_s, end_s in ((0, 1), (1, 50), (51, 52), (50, 51)):
        events.add(ChordEvent(start_s, end_s, "C", ()))
    assert events.has_dropped
    assert [event.start_s for event in events.during((0, 50.5))] == [1, 50]
    assert [event.start_s for event in events.during((40, 40))] == [1]
