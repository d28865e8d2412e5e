import gc
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dspcore import Analyzer, Intonation, NoteEvent, NoteSegmenter, Tuning, midi_to_hz
from dspcore.melody.pitch_line import KEPT_S, PitchLine
from dspcore.synth import pluck
from tests.signals import noise
from tests.tunes import RATE, blown, rest, seconds, slurred, tune, voice


def frames_of(sound, rate=RATE):
    return Analyzer(rate, spectrum=None, meters=False).process(sound)


def events_of(sound, rate=RATE):
    segmenter = NoteSegmenter()
    return segmenter.process(frames_of(sound, rate)) + segmenter.flush()


def midis_of(events):
    return [event.midi for event in events]


def struck(midis, length_s):
    time_s = seconds(length_s)
    return 0.1 * sum(pluck(midi_to_hz(m), time_s, length_s=length_s, rate_hz=RATE) for m in midis)


@pytest.mark.parametrize("seed", range(4))
def test_a_random_tune_is_cut_dated_and_measured(seed):
    rng = np.random.default_rng(seed)
    keys = np.repeat(rng.integers(50, 80) + rng.integers(0, 8, 6), rng.integers(1, 3, 6))
    cents, lengths_s = rng.uniform(-35, 35, len(keys)), rng.uniform(0.22, 0.6, len(keys))
    rests_s = rng.choice([0, 0, 0.4], len(keys))
    notes = zip(keys + cents / 100, lengths_s, rests_s, strict=True)
    events = events_of(tune(*(part for m, s, r in notes for part in (blown(m, s), rest(r)))))
    ends_s = 0.3 + np.cumsum(lengths_s + rests_s) - rests_s
    assert midis_of(events) == keys.tolist()
    assert_allclose([event.start_s for event in events], ends_s - lengths_s, atol=0.03)
    assert_allclose([event.end_s for event in events], ends_s - 0.03, atol=0.04)
    assert_allclose([event.cents for event in events], cents, atol=2)
    assert not any(event.vibrato_hz or event.in_chord for event in events)


def test_slurred_notes_are_cut_at_their_steps():
    events = events_of(tune(slurred([60, 61, 63, 62, 67, 65], 0.2)))
    assert midis_of(events) == [60, 61, 63, 62, 67, 65]
    assert_allclose([event.start_s for event in events], 0.3 + 0.2 * np.arange(6), atol=0.04)


def test_a_long_scoop_and_a_fall_belong_to_their_note():
    midis = np.interp(seconds(1), [0, 0.15, 0.88, 1], [57.5, 60.1, 60.1, 58.5])
    (event,) = events_of(tune(voice(midis)))
    assert (event.start_s, event.cents) == (pytest.approx(0.3, abs=0.03), pytest.approx(10, abs=1))


def test_a_note_that_drifts_across_a_border_stays_one():
    assert len(events_of(tune(voice(np.linspace(60.3, 60.7, 2 * RATE))))) == 1


@pytest.mark.parametrize("midi", [55, 74])
@pytest.mark.parametrize("vibrato", [(4, 50), (5.5, 15), (7, 40), (6, 100)])
def test_a_vibrato_is_one_note_with_a_rate_and_an_extent(midi, vibrato):
    (event,) = events_of(tune(blown(midi + 0.1, 1.5, vibrato=vibrato)))
    assert (event.midi, event.cents) == (midi, pytest.approx(10, abs=4))
    assert event.vibrato_hz == pytest.approx(vibrato[0], abs=0.2)
    assert event.vibrato_cents == pytest.approx(vibrato[1], rel=0.1)


@pytest.mark.parametrize(("low", "high", "each_s"), [(69, 70, 0.09), (57, 59, 0.1), (74, 76, 0.07)])
def test_a_trill_is_two_notes(low, high, each_s):
    events = events_of(tune(slurred([low, high] * 8, each_s)))
    assert set(midis_of(events)) == {low, high}
    assert len(events) >= 13
    assert not any(event.vibrato_hz for event in events)
    assert_allclose([event.cents for event in events], 0, atol=6)


def test_a_tremolo_does_not_cut_a_note():
    level = 1 + 0.3 * np.sin(2 * np.pi * 5 * seconds(2))
    assert len(events_of(tune(level * blown(72, 2)))) == 1


@pytest.mark.parametrize("sound", [np.zeros(RATE), noise(1, RATE), np.zeros(200), []])
def test_silence_and_noise_hold_no_notes(sound):
    assert events_of(sound) == []


@pytest.mark.parametrize("rate", [1000, 11025, 192000])
def test_any_rate_serves(rate):
    (event,) = events_of(0.3 * np.sin(2 * np.pi * 220 * np.arange(rate) / rate), rate)
    assert (event.name, event.start_s, event.end_s) == pytest.approx(("A3", 0, 1), abs=0.05)


def test_events_come_soon_and_do_not_depend_on_the_batches():
    sound = tune(blown(64, 0.5), slurred([62, 60], 0.4), blown(67, 1.5, vibrato=(5, 30)), rest(1))
    segmenter, events = NoteSegmenter(), []
    for frame in frames_of(sound):
        for event in segmenter.process([frame]):
            assert frame.time_s - event.end_s < 1.1
            events.append(event)
    assert len(events) == 4
    assert events == events_of(sound)


@pytest.mark.slow
def test_a_note_of_any_length_takes_bounded_memory():
    frame, segmenter, sizes = frames_of(voice(np.full(RATE, 69.0)))[-1], NoteSegmenter(), []
    tracemalloc.start()
    for first in (0, 2200):
        segmenter.process(replace(frame, time_s=1 + n / 100) for n in range(first, first + 2200))
        gc.collect()
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    (event,) = segmenter.flush()
    assert sizes[1] < 1.4 * sizes[0]
    assert event.seconds == pytest.approx(44, abs=0.1)


def test_struck_chords_are_known_as_such():
    sound = tune(struck([60, 64, 67], 1), struck([60, 64, 67], 1))
    assert Intonation(events_of(sound)).is_mostly_chords


@pytest.mark.parametrize("offset_cents", [-45, -12, 0, 30, 47])
def test_the_played_a4_holds_even_where_notes_take_their_neighbours_names(offset_cents):
    pitches_hz = midi_to_hz(np.arange(60, 65) + (offset_cents + np.array([-8, -4, 0, 4, 8])) / 100)
    events = [NoteEvent(n, n + 1, hz, Tuning().target(hz)) for n, hz in enumerate(pitches_hz)]
    assert Intonation(events).played_a4_hz == pytest.approx(440 * 2 ** (offset_cents / 1200))


def test_the_pitch_line_keeps_gaps_and_forgets_only_what_is_hours_old():
    line = PitchLine()
    line.extend([(1.0, 440), (1.02, 441), (1.06, 442)])
    assert_allclose(line.between(0.99, 9), [[1, 1.02, 1.04, 1.06], [440, 441, np.nan, 442]])
    line.extend([(KEPT_S + 1.02, 220)])
    assert_allclose(line.between(0, 1.07), [[1.04, 1.06], [np.nan, 442]])
