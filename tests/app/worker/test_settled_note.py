"""Which readings may tick a string or mark a key."""

from dataclasses import replace
from itertools import chain

import pytest

from app.worker.settled_note import SettledNote
from dspcore import hz_to_midi
from dspcore.frame import Note
from tests.frames import frames


def settled(*runs, delay_s=0.0):
    tracker, found = SettledNote(), []
    for frame in chain(*runs):
        tracker.update(frame, delay_s)
        found.append(tracker.hz)
    return {round(hz_to_midi(hz), 1) for hz in found if hz}


@pytest.mark.parametrize(("change_s", "marked"), [(0.35, set()), (1.5, {21})])
def test_a_dying_note_that_reads_as_its_overtone_marks_nothing_more(change_s, marked):
    assert settled(frames(0.1, change_s, 21), frames(change_s, 4, 48)) == marked


def test_a_misreading_in_the_attack_does_not_keep_the_note_from_settling():
    assert settled(frames(0.1, 0.2, 52), frames(0.2, 1, 40)) == {40}


def test_a_string_that_rings_on_under_a_new_one_is_not_measured_again():
    low_e = Note(40, 82.4, 0.0, 0.5)
    pulled = frames(1, 2, 64.1, onset_s=1, beside=[low_e])
    assert settled(frames(0.1, 1, 64), pulled) == {64}


def test_a_new_string_settles_though_the_old_one_was_read_for_a_while():
    old, new = frames(1, 1.3, 64, onset_s=1), frames(1.3, 2, 40, onset_s=1)
    assert settled(frames(0.1, 1, 64), old, new) == {64, 40}


def test_a_string_is_followed_through_a_turn_of_the_peg_and_a_gap_but_not_while_it_turns():
    turning = frames(1, 1.6, lambda s: 45.3 - 0.5 * (s - 1))
    assert settled(frames(0.1, 1, 45.3), turning, frames(2, 3, 45)) == {45.3, 45}


def test_a_bowed_note_needs_no_onset():
    assert settled(frames(3, 4.2, 62, fall_db_per_s=0)) == {62}


def test_a_string_that_dies_into_the_noise_is_not_taken_for_a_bowed_one():
    assert not settled(replace(frame, level_dbfs=-20) for frame in frames(3, 6, 62))


def test_a_top_key_settles_sooner():
    assert settled(frames(0.05, 0.35, 105)) == {105}
    assert not settled(frames(0.05, 0.35, 60))


def test_a_note_that_the_reference_tone_held_back_is_still_the_onsets():
    assert settled(frames(1.2, 2, 55), delay_s=1.1) == {55}
    assert not settled(frames(1.2, 2, 55))
