from app.audio.ring import RingBuffer
from app.session.melody.practice import Practice
from app.worker.melody import MelodyBlock
from dspcore import NoteEvent, Tuning
from dspcore.melody.pitch_line import KEPT_S


def block(start_s, end_s, *notes_s):
    events = [NoteEvent(*span_s, 442.0, Tuning().target(442.0)) for span_s in notes_s]
    return MelodyBlock(start_s, end_s, [(start_s, 442.0)], events)


def spans(practice):
    return [(event.start_s, event.end_s) for event in practice.events]


def test_hours_are_kept_and_what_is_older_is_forgotten():
    practice = Practice()
    for start_s in range(0, round(2 * KEPT_S), 60):
        practice.add(block(start_s, start_s + 60, (start_s, start_s + 1)))
    assert practice.events[0].start_s == practice.start_s == KEPT_S
    assert practice.line.between(0, 2 * KEPT_S)[0][0] > KEPT_S - 61


def test_a_new_stream_follows_on_and_only_its_own_notes_have_a_sound():
    practice, ring = Practice(), RingBuffer(10, 1)
    practice.add_live(block(100, 104, (99, 101), (102, 103)), RingBuffer(10, 1), is_muted=False)
    practice.add_live(block(0, 8, (1, 2), (6, 7)), ring, is_muted=False)
    assert spans(practice) == [(0, 1), (2, 3), (5, 6), (10, 11)]
    assert practice.sound_span(2, 3) is None
    assert practice.sound_span(10, 11) == (6, 7)


def test_notes_that_begin_while_it_is_muted_are_left_out_even_if_they_are_found_later():
    practice, ring = Practice(), RingBuffer(10, 1)
    practice.add_live(block(0, 2), ring, is_muted=False)
    practice.add_live(block(2, 3, (1, 2)), ring, is_muted=True)
    practice.add_live(block(3, 4), ring, is_muted=True)
    practice.add_live(block(4, 6, (2.5, 3.5), (4.5, 5)), ring, is_muted=False)
    assert spans(practice) == [(1, 2), (4.5, 5)]
