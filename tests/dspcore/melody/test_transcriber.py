from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from dspcore import Analyzer, NoteTranscriber, Tuning, midi_to_hz
from dspcore.melody.transcriber import all_notes
from dspcore.synth import pluck
from tests.signals import noise, plucked
from tests.tunes import RATE, blown, rest, seconds, slurred, tune


def frames_of(sound, rate=RATE):
    return Analyzer(rate, spectrum=None, meters=False).process(sound)


def notes_of(sound, rate=RATE):
    return list(all_notes(frames_of(sound, rate), Tuning()))


def midis_of(events):
    return [event.midi for event in events]


def struck(midis, length_s):
    time_s = seconds(length_s)
    return 0.1 * sum(pluck(midi_to_hz(m), time_s, length_s=length_s, rate_hz=RATE) for m in midis)


def test_plucked_notes_are_dated_by_the_sound():
    events = notes_of(plucked([45, 64, 64], rate=RATE))
    assert [event.name for event in events] == ["A2", "E4", "E4"]
    assert_allclose([event.start_s for event in events], [0, 1, 2], atol=0.03)
    assert_allclose([event.end_s for event in events], [0.85, 1.85, 2.85], atol=0.05)
    assert_allclose([event.cents for event in events], 0, atol=0.3)


@pytest.mark.parametrize("each_s", [0.25, 1])
def test_every_note_of_a_chord_is_listed_each_time_it_is_struck(each_s):
    events = notes_of(tune(*[struck([60, 64, 67], each_s)] * 4))
    assert midis_of(events) == [60, 64, 67] * 4
    starts_s = np.repeat(0.3 + each_s * np.arange(4), 3)
    assert_allclose([event.start_s for event in events], starts_s, atol=0.03)


def test_a_string_that_rings_on_under_others_is_not_struck_again():
    upper = np.concatenate([rest(0.4), *(struck([midi], 0.4) for midi in (63, 68, 68, 65))])
    events = notes_of(tune(struck([50], 2) + 0.7 * upper))
    assert midis_of(events) == [50, 63, 68, 68, 65]


def test_a_note_that_is_held_under_others_is_one_event():
    upper = np.concatenate([rest(0.7), blown(64, 0.7), blown(69, 0.7)])
    events = notes_of(tune(0.5 * blown(54, 2.1) + upper))
    assert midis_of(events) == [54, 64, 69]
    assert_allclose([event.start_s for event in events], [0.3, 1.0, 1.7], atol=0.08)
    assert events[0].seconds > 1.9


def test_quick_notes_do_not_merge():
    midis = [57, 60, 62, 62, 64, 62, 60, 60, 57, 55]
    assert midis_of(notes_of(tune(*(struck([midi], 0.13) for midi in midis)))) == midis


def test_a_line_keeps_its_slurs_and_its_vibrato():
    events = notes_of(tune(slurred([60, 61, 63], 0.2), blown(67, 1.5, vibrato=(6, 90))))
    assert midis_of(events) == [60, 61, 63, 67]
    assert events[-1].vibrato_hz == pytest.approx(6, abs=0.2)


@pytest.mark.parametrize("levels_dbfs", [{57: -31}, {57: -14, 61: -22, 64: -18}])
def test_a_note_has_the_level_of_its_fundamental(levels_dbfs):
    time_s = seconds(1)
    sound = sum(
        10 ** (dbfs / 20) * np.sin(2 * np.pi * order * midi_to_hz(midi) * time_s) / order**2
        for midi, dbfs in levels_dbfs.items()
        for order in (1, 2, 3)
    )
    events = notes_of(tune(sound * np.minimum(1, np.minimum(time_s, 1 - time_s) / 0.02)))
    assert {e.midi: e.level_dbfs for e in events} == pytest.approx(levels_dbfs, abs=1)


def test_a_chord_is_pending_while_it_sounds():
    transcriber = NoteTranscriber()
    assert transcriber.process(frames_of(struck([60, 64, 67], 2)[:RATE])) == []
    assert sorted(midis_of(transcriber.pending)) == [60, 64, 67]


@pytest.mark.parametrize("sound", [np.zeros(RATE), noise(1, RATE), np.zeros(200), []])
def test_silence_and_noise_hold_no_notes(sound):
    assert notes_of(sound) == []


@pytest.mark.parametrize("rate", [1000, 11025, 192000])
def test_any_rate_serves(rate):
    (event,) = notes_of(0.3 * np.sin(2 * np.pi * 220 * np.arange(rate) / rate), rate)
    assert (event.name, event.start_s, event.end_s) == pytest.approx(("A3", 0, 1), abs=0.05)


strokes = st.tuples(st.sets(st.integers(40, 84), min_size=1, max_size=3), st.floats(0.05, 0.5))


@settings(max_examples=10)
@given(st.lists(strokes, min_size=1, max_size=5), st.integers(1, 40))
def test_any_playing_gives_the_same_ordered_notes_however_it_is_cut(played, count):
    frames = frames_of(tune(*(struck(*stroke) for stroke in played)))
    transcriber, events = NoteTranscriber(), []
    for first in range(0, len(frames), count):
        events += transcriber.process(frames[first : first + count])
    events = sorted(events + transcriber.flush(), key=lambda event: (event.start_s, event.midi))
    assert events == list(all_notes(frames, Tuning()))
    assert all(0 <= event.start_s < event.end_s for event in events)


def test_few_notes_wait_however_long_the_playing():
    frames, transcriber, sizes = frames_of(struck([60, 64, 67], 0.5)), NoteTranscriber(), []
    for turn in range(40):
        transcriber.process(replace(frame, time_s=frame.time_s + turn / 2) for frame in frames)
        sizes.append(len(transcriber.pending))
    assert 3 <= max(sizes) < 15
