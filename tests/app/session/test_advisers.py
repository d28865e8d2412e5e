"""Advice must never break a string, whatever is played."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.formats.piano import Key, Piano
from app.resource_tables import instruments
from app.session.tuning.advice import NoTargets, NotLocked, Tune, Which
from app.session.tuning.key_adviser import KeyAdviser
from app.session.tuning.reading import Reading, Verdict
from app.session.tuning.string_adviser import StringAdviser
from dspcore import Tuning, hz_to_midi, midi_to_hz
from dspcore.music.stretch import GUIDE_KEYS, derive_stretch, fit_curve
from tests.strings import piano_b

TUNINGS = st.sampled_from([strings for _, strings in instruments().values() if strings])
GUITAR, UKULELE = (instruments()[name][1] for name in ("guitar", "ukulele"))
many = settings(max_examples=200)


class Player:
    """Plucks pitches, given as MIDI numbers, a few seconds apart."""

    def __init__(self, strings):
        self.tuning = Tuning(strings=strings)
        self.adviser = StringAdviser(self.tuning)
        self.time_s = 0.0

    def lock(self, string):
        self.tuning = replace(self.tuning, locked_string=string)
        self.adviser.set_tuning(self.tuning)

    def pluck(self, midi):
        for step_s in (2.0, 0.1, 0.1):
            self.time_s += step_s
            advice = self.adviser.advise(midi_to_hz(midi), self.time_s)
        return advice

    def finish(self, midi):
        """Let a string ring in tune, and return whether that ends its lock."""
        target = self.pluck(midi).target
        reading = Reading(target, target.hz, 0.0, Verdict.IN_TUNE)
        return self.adviser.settle(reading, target.hz, self.time_s, 3.0)


def tightens(advice, midi):
    return isinstance(advice, Tune) and advice.target.midi > midi + 0.03


def is_plain(advice):
    return isinstance(advice, Tune) and not advice.is_conditional


@many
@given(TUNINGS, st.data())
def test_a_plain_tune_up_is_never_given_for_a_pitch_that_a_lower_string_may_have(strings, data):
    player, midi = Player(strings), float(strings[0])
    locks = st.none() | st.integers(0, len(strings) - 1)
    moves = st.floats(-1, 3) | st.floats(-20, 20)
    for lock, move in data.draw(st.lists(st.tuples(locks, moves), max_size=20)):
        player.lock(lock)
        midi = min(max(midi + move, 15), 110)
        advice = player.pluck(midi)
        if is_plain(advice) and tightens(advice, midi):
            assert all(midi > lower + 0.3 for lower in strings if lower < advice.target.midi)
            assert lock is not None or advice.target.midi - midi < 1.3


@many
@given(TUNINGS, st.data())
def test_a_string_that_is_about_in_tune_gets_no_advice_for_another(strings, data):
    player, each = Player(strings), st.integers(0, len(strings) - 1)
    for lock, string, off in data.draw(
        st.lists(st.tuples(st.none() | each, each, st.floats(-0.3, 0.3)), max_size=20)
    ):
        player.lock(lock)
        advice = player.pluck(strings[string] + off)
        own = player.tuning.string_targets[string]
        if lock in (None, string):
            assert advice == Tune(own)
        else:
            assert advice == NotLocked(player.tuning.locked_target, own)


@many
@given(TUNINGS, st.data())
def test_a_string_that_is_wound_past_its_pitch_is_never_plainly_told_to_go_on(strings, data):
    player, string = Player(strings), data.draw(st.integers(0, len(strings) - 1))
    player.lock(data.draw(st.sampled_from([None, string])))
    midi = strings[string]
    for step in [0, *data.draw(st.lists(st.floats(0.01, 0.6), max_size=20))]:
        midi += step
        advice = player.pluck(midi)
        assert not (is_plain(advice) and tightens(advice, midi))


@many
@given(TUNINGS, st.data())
def test_a_new_string_is_followed_up_to_its_pitch(strings, data):
    player, string = Player(strings), data.draw(st.integers(0, len(strings) - 1))
    player.lock(lock := data.draw(st.sampled_from([None, string])))
    start = midi = strings[string] - data.draw(st.floats(1.5, 12))
    has_been_far = False
    while midi < strings[string] - 0.05:
        advice = player.pluck(midi)
        has_been_far |= min(abs(midi - other) for other in strings) > 1.3
        if has_been_far and is_plain(advice):
            assert advice.target.midi >= midi
        if has_been_far and lock is not None and midi > start + 0.6:
            assert advice.target.string == string
        midi += data.draw(st.floats(0.2, 2))
    assert player.pluck(strings[string] - 0.05).target.string == string


@pytest.mark.parametrize(
    ("strings", "midi", "choices"),
    [
        (GUITAR, 42, (40, 45)),
        (GUITAR, 56, (55, 59)),
        (GUITAR, 61, (59, 64)),
        (UKULELE, 67.5, (67, 69)),
    ],
)
def test_a_slack_string_is_asked_about_and_the_answer_is_believed(strings, midi, choices):
    player = Player(strings)
    asked = player.pluck(midi)
    assert (asked.lower.midi, asked.upper.midi) == choices
    player.lock(asked.upper.string)
    assert player.pluck(midi) == Tune(asked.upper)


def test_a_lock_is_done_once_its_string_is_in_tune_but_not_while_it_is_stepped_past():
    player = Player(GUITAR)
    player.lock(4)
    for is_done in (False, True):
        assert player.finish(59) == is_done
        assert player.adviser.ticked == {4}


def test_a_string_that_was_in_tune_is_followed_past_its_pitch_but_the_next_is_not_taken_for_it():
    player = Player(GUITAR)
    player.finish(55)
    assert [player.pluck(midi).target.midi for midi in (55.7, 56.5, 57.5, 58.5)] == [55] * 4
    player.finish(40)
    assert isinstance(player.pluck(42), Which)
    assert player.pluck(43).target.midi == 45


STRETCH = derive_stretch(fit_curve({midi: piano_b(midi) for midi in GUIDE_KEYS}))
STRETCHED = Tuning(stretch=STRETCH)
A7 = 105


def flat_hz(midi, cents):
    return STRETCHED.note_hz(midi) * 2 ** (cents / 1200)


def test_a_key_between_two_targets_is_placed_by_the_keys_before_it_or_asked_about():
    hz = midi_to_hz(A7 - 0.3)
    assert STRETCHED.nearest_note(hz).midi == A7 - 1
    in_tune = Piano("", {midi: Key(flat_hz(midi, 0), None) for midi in GUIDE_KEYS}, STRETCH)
    asked = KeyAdviser().advise(hz, STRETCHED, in_tune)
    assert (asked.lower.midi, asked.upper.midi) == (A7 - 1, A7)
    flat = Piano("", {midi: Key(midi_to_hz(midi - 0.3), None) for midi in GUIDE_KEYS}, STRETCH)
    assert KeyAdviser().advise(hz, STRETCHED, flat).target.midi == A7


@many
@given(
    st.integers(22, 95), st.floats(-70, 10), st.lists(st.floats(-8, 8), min_size=12, max_size=12)
)
def test_a_flat_piano_is_tuned_key_by_key_with_few_questions(first, flat_cents, scatter):
    adviser, piano, questions = KeyAdviser(), Piano("", {}, STRETCH), 0
    for midi, off_cents in enumerate(scatter, first):
        found_cents = max(flat_cents + off_cents, -74)
        for share in (1, 0.8, 0.6, 0.4, 0.2, 0):
            hz = flat_hz(midi, share * found_cents)
            if isinstance(advice := adviser.advise(hz, STRETCHED, piano), Which):
                questions += 1
                assert advice.upper.midi == midi
                assert adviser.answer(advice.upper, hz)
                advice = adviser.advise(hz, STRETCHED, piano)
            assert advice.target.midi == midi
            adviser.settle(midi, hz)
            piano = replace(piano, keys={**piano.keys, midi: Key(hz, None)})
    assert questions <= 1


@many
@given(st.none() | st.integers(21, 108), st.lists(st.floats(15, 6000), max_size=10))
def test_no_key_is_plainly_pulled_up_by_a_semitone_nor_judged_without_targets(lock, pitches_hz):
    adviser = KeyAdviser()
    for hz in pitches_hz:
        advice = adviser.advise(hz, replace(STRETCHED, locked_key=lock), Piano("", {}, STRETCH))
        if is_plain(advice):
            assert hz_to_midi(advice.target.hz) - hz_to_midi(hz) < 0.8
        assert adviser.advise(hz, Tuning(), Piano("")) == NoTargets()
