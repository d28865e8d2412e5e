import gc
import itertools
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dspcore import Analyzer, ChordEvent, ChordSegmenter, midi_to_hz
from dspcore.harmony.events import chart_key
from dspcore.harmony.viterbi import FixedLagViterbi
from dspcore.music.chords import TEMPLATES
from tests.progressions import GUITAR, RATE, piece, progression, strum
from tests.signals import noise, plucked, rich

SONG = "C G Am F Em D"
KINDS = {template.kind: template.intervals for template in reversed(TEMPLATES)}


def frames_of(sound, rate=RATE):
    return Analyzer(rate, spectrum=None, meters=False).process(sound)


def chart(sound, rate=RATE):
    segmenter = ChordSegmenter()
    return segmenter.process(frames_of(sound, rate)) + segmenter.flush()


def names(sound):
    return [event.chord for event in chart(sound)]


@pytest.fixture(scope="module")
def song():
    return frames_of(progression(SONG))


@pytest.mark.parametrize("rate", [8000, 44100])
def test_each_chord_is_named_and_dated(rate):
    events = chart(progression(SONG, 0.8, rate), rate)
    assert [event.chord for event in events] == SONG.split()
    starts_s = 0.5 + 0.8 * np.arange(6)
    assert [event.start_s for event in events] == pytest.approx(starts_s, abs=0.06)
    assert [event.end_s for event in events] == pytest.approx(starts_s + 0.8, abs=0.15)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_is_named(kind):
    midis = [50 + step + 12 * (step == 2 and "9" in kind) for step in KINDS[kind]]
    assert names(piece(strum(midis))) == ["D" + kind]


def test_a_chord_that_is_strummed_again_is_one_chord():
    assert names(progression("C C C C G G G G", 0.4)) == ["C", "G"]


def test_a_short_fill_belongs_to_the_chord_before_it():
    fill = [strum([midi], 0.3) for midi in (45, 46, 47)]
    first, second = chart(piece(strum(GUITAR["G"]), *fill, strum(GUITAR["C"])))
    assert (first.chord, second.chord, first.end_s) == ("G", "C", second.start_s)


def test_an_arpeggio_begins_at_its_first_note():
    events = chart(piece(*(strum(GUITAR[name][:4], 1.2, gap_s=0.12) for name in ("C", "Dm"))))
    assert [event.chord for event in events] == ["C", "Dm"]
    assert [event.start_s for event in events] == pytest.approx([0.5, 1.7], abs=0.1)


def test_a_long_rest_is_not_charted():
    first, second = chart(piece(strum(GUITAR["C"]), np.zeros(2 * RATE), strum(GUITAR["C"])))
    assert (first.end_s, second.start_s) == pytest.approx((1.5, 3.5), abs=0.15)


@pytest.mark.parametrize("cents", [-35, 35])
def test_an_instrument_may_be_mistuned_as_a_whole(cents):
    strums = (strum(np.add(GUITAR[name], cents / 100)) for name in SONG.split())
    assert names(piece(*strums)) == SONG.split()


def test_notes_have_their_own_levels_and_not_the_neighbours():
    def held(levels):
        voices = ((midi_to_hz(midi), 10 ** (db / 20)) for midi, db in levels.items())
        return sum(rich(hz, 1.5, RATE, (a, a / 4, a / 9)) for hz, a in voices)

    played = [{57: -14, 60: -30, 64: -26}, {60: -20, 64: -18, 67: -22}, {53: -20, 57: -24, 60: -14}]
    for event, levels in zip(chart(piece(*map(held, played))), played, strict=True):
        assert dict(event.notes) == pytest.approx(levels, abs=1)


@pytest.mark.parametrize("midis", [(60, 62), (48, 55), (60, 64), (60, 61, 66, 67)])
def test_notes_that_make_no_chord_are_listed_without_a_name(midis):
    (event,) = chart(piece(strum(midis, 2.0)))
    assert (event.chord, tuple(note.midi for note in event.notes)) == (None, midis)


def test_a_bare_fifth_takes_the_third_of_the_key():
    strums = (strum(midis, 1.5) for midis in (GUITAR["C"], GUITAR["G"], GUITAR["F"], (50, 57)))
    assert names(piece(*strums)) == ["C", "G", "F", "Dm"]


def test_a_melody_and_noise_have_no_chords():
    assert not chart(plucked([60, 64, 67, 72, 67, 64] * 2, 0.3, RATE))
    assert not chart(noise(3, RATE))


def test_the_key_is_given_only_when_it_is_sure():
    assert str(chart_key(chart(progression("F A# C Dm A# C F"))).sure_key) == "F major"
    assert chart_key(chart(progression("C"))).sure_key is None


@pytest.mark.parametrize(
    ("chords", "key"),
    [("E7 E7 A7 E7 B7 A7 E7", "E major"), ("Am Dm E7 Am", "A minor"), ("Am F C G " * 8, "None")],
)
def test_the_key_of_a_blues_a_cadence_and_a_loop_that_has_two_readings(chords, key):
    events = [ChordEvent(2 * n, 2 * n + 2, name, ()) for n, name in enumerate(chords.split())]
    assert str(chart_key(events).sure_key) == key


def test_the_newest_chords_are_pending_until_they_are_returned(song):
    segmenter = ChordSegmenter()
    returned = segmenter.process(song[:550])
    assert [event.chord for event in returned] == ["C"]
    assert [event.chord for event in segmenter.pending()] == ["G", "Am", "F", "Em"]


@pytest.mark.slow
@settings(max_examples=8)
@given(cuts=st.lists(st.integers(0, 700), max_size=8))
def test_the_chart_does_not_depend_on_the_cuts_or_on_looking(song, cuts):
    segmenter, events = ChordSegmenter(), []
    whole = segmenter.process(song) + segmenter.flush()
    for start, end in itertools.pairwise([0, *sorted(cuts), None]):
        events += segmenter.process(song[start:end])
        segmenter.pending()
    assert events + segmenter.flush() == whole


@given(
    st.lists(
        st.tuples(
            st.lists(st.floats(21, 106), max_size=5), st.floats(0.01, 0.6), st.floats(0, 1e3)
        ),
        max_size=4,
    )
)
def test_any_stream_gives_chords_in_order(parts):
    sounds = (gain * strum([*midis, 60], seconds, 0, 8000) for midis, seconds, gain in parts)
    events = chart(np.concatenate([[], *sounds]), 8000)
    times_s = [0, *(time_s for event in events for time_s in (event.start_s, event.end_s))]
    assert times_s == sorted(times_s)
    assert all(np.isfinite([*dict(event.notes).values()]).all() for event in events)


def test_memory_does_not_grow_through_an_endless_chord(song):
    segmenter, held = ChordSegmenter(), []
    tracemalloc.start()
    for _ in range(2):
        for _ in range(20):
            segmenter.process(song[100:125] * 2)
        gc.collect()
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[1] - held[0] < 20_000


@given(st.integers(0, 2**32))
def test_the_decoder_finds_the_best_path(seed):
    rng = np.random.default_rng(seed)
    scores, costs, decoder = rng.random((6, 3)), rng.random(6), FixedLagViterbi(3, lag=6)
    for step in zip(scores, costs, strict=True):
        decoder.update(*step)

    def total(path):
        return scores[range(6), path].sum() - costs[1:] @ (np.diff(path) != 0)

    assert tuple(decoder.undecided) == max(itertools.product(range(3), repeat=6), key=total)
