"""One line is heard through what else sounds in a practice room."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dspcore import Analyzer, Intonation, NoteSegmenter
from tests.signals import noise
from tests.tunes import RATE, blown, in_room, rest, seconds, slurred, tune, voice

LONG_NOTES = tune(blown(57, 1.4), rest(0.7), blown(64, 1.4))
TIME_S = np.arange(len(LONG_NOTES)) / RATE


def line_of(sound):
    segmenter = NoteSegmenter()
    frames = Analyzer(RATE, spectrum=None, meters=False).process(sound)
    return Intonation(segmenter.process(frames) + segmenter.flush()).events


def midis_of(sound):
    return [event.midi for event in line_of(sound)]


def test_a_breath_after_a_note_is_not_that_note_again():
    breath = noise(len(TIME_S) / RATE, RATE, 0.012) * (np.abs(TIME_S - 1.9) < 0.15)
    first, _ = line_of(LONG_NOTES + breath)
    assert first.end_s == pytest.approx(1.67, abs=0.05)


@pytest.mark.parametrize(
    "tick",
    [
        lambda since_s: 0.3 * np.sin(2 * np.pi * 1500 * since_s) * np.exp(-since_s / 0.008),
        lambda since_s: 0.15 * np.sin(2 * np.pi * 1000 * since_s) * (since_s < 0.06),
        lambda since_s: noise(len(since_s) / RATE, RATE, 0.2) * np.exp(-since_s / 0.004),
    ],
    ids=["click", "beep", "knock"],
)
def test_a_metronome_neither_cuts_notes_nor_adds_them(tick):
    assert midis_of(LONG_NOTES + tick(TIME_S % 0.47)) == [57, 64]


@pytest.mark.parametrize("lost_s", [0.01, 0.02, 0.04])
def test_lost_packets_do_not_cut_a_note(lost_s):
    assert midis_of(LONG_NOTES * (lost_s < TIME_S % 0.55)) == [57, 64]


def test_quick_high_notes_of_a_whistle_are_no_beeps():
    midis = [88, 90, 92, 93, 95, 93]
    hz = np.repeat(440 * 2 ** ((np.array(midis) - 69) / 12), round(0.11 * RATE))
    assert midis_of(tune(0.1 * np.sin(2 * np.pi * np.cumsum(hz) / RATE))) == midis


@pytest.mark.parametrize("drone_midis", [[48], [48, 55], [45]])
def test_a_tune_over_a_drone_has_its_own_notes_and_cents(drone_midis):
    midis = [60.2, 62, 64, 66.8, 72.1]
    sound = tune(*(part for midi in midis for part in (blown(midi, 0.45), rest(0.3))))
    drone = sum(voice(np.full(len(sound), float(midi))) for midi in drone_midis)
    events = line_of(sound + 0.1 * drone / len(drone_midis) ** 0.5)
    assert_allclose([event.midi + event.cents / 100 for event in events], midis, atol=0.03)


@pytest.mark.parametrize("seed", range(3))
def test_a_room_leaves_a_slurred_vibrato_whole(seed):
    swing = 0.4 * np.sin(2 * np.pi * 5.5 * seconds(3))
    events = line_of(in_room(tune(voice(np.repeat([60, 67], 1.5 * RATE) + swing)), 0.5, 3, seed))
    assert [event.midi for event in events] == [60, 67]
    assert_allclose([event.cents for event in events], 0, atol=8)
    assert_allclose([event.vibrato_hz for event in events], 5.5, atol=0.3)


def test_a_slow_slide_leaves_no_notes_on_its_way():
    midis = np.interp(seconds(2.6), [0.6, 1, 1.6, 2], [57, 64, 64, 59])
    assert midis_of(tune(voice(midis))) == [57, 64, 59]


def test_a_run_keeps_its_first_note():
    midis = [62, 64, 66, 67, 69, 71, 73, 74]
    assert midis_of(tune(slurred(midis, 0.1))) == midis


def test_a_soft_note_among_loud_ones_is_kept_with_its_level():
    events = line_of(tune(blown(60, 0.5), rest(0.1), 0.05 * blown(62, 0.5), blown(64, 0.5)))
    assert_allclose([event.level_dbfs for event in events], [-19.3, -45.3, -19.3], atol=0.3)


def test_the_notes_do_not_depend_on_where_the_frames_fall():
    """A live stream's frames fall anywhere in the sound, and a file's always in one place."""
    parts = [blown(midi, 0.7, vibrato=(6, 30)) for midi in (69, 69, 71, 74)]
    sound = in_room(tune(*parts, slurred([73, 71, 69], 0.2)), 0.4, 6, seed=0)
    first, *others = (line_of(np.pad(sound, (count, 0))) for count in (0, 53, 121, 240))
    assert len(first) == 7
    for events in others:
        assert_allclose([e.hz for e in events], [e.hz for e in first], rtol=0.002)
