"""Whatever the pitch and the level do, and however the frames arrive, the notes are well formed."""

import math
from dataclasses import replace
from itertools import cycle, islice, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dspcore import Analyzer, Intonation, NoteSegmenter, midi_to_hz
from dspcore.melody.contour import STEP_S
from dspcore.melody.partials import PITCH_LAG_S
from tests.tunes import RATE, seconds, tune, voice

SILENT_FRAME = Analyzer(RATE, spectrum=None, meters=False).process(np.zeros(RATE // 10))[-1]
HISTORY = RATE // 2


@st.composite
def pieces(draw):
    """A note, a slide, a vibrato or a trill that may come to rest, at any level or as a rest."""
    time_s = seconds(draw(st.floats(0.01, 1.5)))
    midi = draw(st.one_of(st.floats(21, 100), st.sampled_from([64.0, 65.0])))
    moving_s = np.minimum(time_s, draw(st.floats(0, 1.5)))
    swing = np.sin(2 * np.pi * draw(st.floats(2, 12)) * moving_s)
    swing = np.clip(draw(st.sampled_from([1, 20])) * swing, -1, 1) * draw(st.floats(0, 2))
    slide = draw(st.sampled_from([0, 0, 0.5, -7])) * time_s
    gain = draw(st.sampled_from([1, 1, 1, 0.1, 1e-6, 0, 30]))
    is_heard = draw(st.sampled_from([True, True, True, False]))
    return np.array(np.broadcast_arrays(midi + swing + slide, gain, is_heard))


def frames_along(midis, gains, is_heard):
    """Frames that report the pitch even where it is silent, as a reading that is held does."""
    sound = np.pad(gains * voice(midis), (HISTORY, 0))
    hop, lag = round(STEP_S * RATE), round(PITCH_LAG_S * RATE)
    for end in range(hop, len(midis), hop):
        then = max(end - lag, 0)
        pitch_hz = float(midi_to_hz(midis[then])) if is_heard[then] else None
        samples = sound[end : end + HISTORY]
        yield replace(SILENT_FRAME, time_s=(end - 1) / RATE, pitch_hz=pitch_hz, samples=samples)


def events_in_blocks(frames, sizes):
    segmenter, stream, events = NoteSegmenter(), iter(frames), []
    for size in cycle(sizes):
        if not (block := list(islice(stream, size))):
            return events + segmenter.flush()
        events += segmenter.process(block)


@given(st.lists(pieces(), min_size=1, max_size=6), st.lists(st.integers(1, 90), min_size=1))
def test_any_contour_gives_ordered_notes_whatever_the_blocks(parts, sizes):
    contour = np.concatenate(parts, axis=1)
    frames = list(frames_along(*contour))
    events = events_in_blocks(frames, sizes)
    assert events == events_in_blocks(frames, [10_000])
    assert all(0 <= e.start_s < e.end_s <= contour.shape[1] / RATE + STEP_S for e in events)
    assert all(a.end_s <= b.start_s + STEP_S / 2 for a, b in pairwise(events))
    assert all(math.isfinite(event.cents) for event in Intonation(events).events)


@pytest.mark.parametrize(("rate_hz", "cycles", "rest_s"), [(5, 5.25, 0.6), (6.5, 3.75, 1.2)])
def test_a_vibrato_that_rests_at_the_end_of_a_swing_is_one_note(rate_hz, cycles, rest_s):
    time_s, stop_s = seconds(3), cycles / rate_hz
    bend = 0.3 * np.sin(2 * np.pi * rate_hz * np.minimum(time_s, stop_s))
    side = np.sign(bend[-1])
    bend -= 0.03 * side * np.clip((time_s - stop_s) / 0.05, 0, 1)
    sound = tune(voice(64 + np.where(time_s < stop_s + rest_s, bend, -2 * side)))
    frames = Analyzer(RATE, spectrum=None, meters=False).process(sound)
    assert [event.midi for event in events_in_blocks(frames, [7])] == [64, 64 - 2 * side]
