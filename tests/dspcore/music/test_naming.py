"""One frame gives a note one name, and a chord is named as a whole."""

import numpy as np
import pytest

from dspcore import Analyzer, SpectrumSettings, Tuning
from dspcore.analyzer import reread
from dspcore.music.naming import common_offset_cents
from tests.dspcore.detect.sounds import RATE_HZ, chord, hz, times, tone

TUNING = Tuning()
TRIAD = ("A3", "C4", "E4")


def offset(cents, held=(None, None, None)):
    return common_offset_cents(TUNING, list(map(hz, TRIAD, cents)), held[: len(cents)])


def test_the_offset_is_what_the_notes_have_in_common():
    assert offset((44, 56, 40)) == pytest.approx(45, abs=2)
    assert offset((-30, 30)) == pytest.approx(0, abs=1e-6)
    assert offset((45,)) == 0


def test_a_chord_on_the_border_keeps_its_names():
    held = tuple(TUNING.nearest_note(hz(name)) for name in TRIAD)
    assert offset((53, 53, 53)) < 0 < offset((53, 53, 53), held)
    assert offset((65, 65, 65), held) < 0


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize("cents", [(44, 56, 40), (57, 41, 43), (38, 42, 58)])
def test_the_chord_of_an_instrument_nearly_a_quarter_tone_off(cents, sign):
    sound = sum(tone(hz(name, sign * off), 1) for name, off in zip(TRIAD, cents, strict=True))
    frames = Analyzer(RATE_HZ, spectrum=None).process(sound)[60:]
    assert {frame.chord for frame in frames} == {"Am"}
    assert {tuple(note.name for note in frame.notes) for frame in frames} == {TRIAD}
    assert {frame.note for frame in frames} <= set(TRIAD)


def test_a_note_has_one_name_all_the_way_across_a_border():
    cents = 30 + 40 * np.sin(np.pi * times(3) / 3)
    frames = Analyzer(RATE_HZ, spectrum=None).process(tone(440 * 2 ** (cents / 1200), 3))[20:]
    assert {frame.note for frame in frames} == {"A4", "A#4"}
    for frame in frames:
        assert [note.name for note in frame.notes] == [frame.note]
        again = reread(frame, Tuning(), SpectrumSettings())
        assert [note.name for note in again.notes] == [again.note]
        assert again.note == frame.note or abs(frame.cents) > 58


def test_a_frame_under_another_a4_is_renamed_whole():
    frame = Analyzer(RATE_HZ, spectrum=None).process(chord("C4 E4 G4", 0.8))[-1]
    again = reread(frame, Tuning(a4_hz=415.3), SpectrumSettings())
    assert ([note.name for note in again.notes], again.chord) == (["C#4", "F4", "G#4"], "C#")
    assert again.target.midi == frame.target.midi + 1
