"""The talk, given at the real window."""

import itertools
import weakref
from xml.etree import ElementTree

import numpy as np
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractButton, QComboBox, QSlider

from app.ui.explain.script import PATH, STEPS
from app.ui.explain.slide import SIZE_EM
from app.ui.explain.spectrogram_image import RANGE_HZ
from app.ui.paint.colours import note_colour
from tests.app.ui.explain.slides import STYLE, on_screen, see, strum
from tests.signals import rich, sine


def step_name(user):
    return STEPS[user.view("explain").place].name


def capture_a_triad(user):
    """No later frame can then replace the lesson, and with it the speaker's choices."""
    user.wait_for(lambda: (best := user.session.last_chord.best) and len(best.frame.notes) == 3)
    user.press("C")


def give_the_talk(user):
    """Go from the Analyzer to the end by PageDown alone."""
    seen = []
    for _ in range(17):
        user.press("PgDown")
        assert user.session.preferences.settings.view == "explain"
        seen.append(user.view("explain").place)
    assert seen == [*PATH, PATH[-1]]


def test_a_clicker_gives_the_talk_on_the_default_preset(user):
    user.press("G", "F11")
    user.see_labels("C4", "E4", "G4")
    give_the_talk(user)
    see(user, "C major", "C4", "E4", "G4")
    kinds = (QAbstractButton, QComboBox, QSlider)
    assert not [w for kind in kinds for w in user.window.findChildren(kind) if w.isVisible()]
    user.press(*["PgUp"] * len(PATH), "?")
    assert user.session.preferences.settings.view == "analyzer"
    assert user.window.help.isVisible()
    user.press("Esc")
    assert (user.window.help.isVisible(), user.window.presenting) == (False, True)
    user.press("Esc")
    user.wait_for(lambda: user.window.width() == 1280 and user.window.toolbar.isVisible())


def test_a_clicker_gives_the_talk_on_a_strum_that_has_died_away(user):
    user.open(strum([57, 60, 64]), loop=False)
    user.see_labels("A3", "C4", "E4")
    user.wait_for(lambda: user.session.inputs.player.ended and not user.labels)
    give_the_talk(user)
    see(user, "A minor", "A3", "C4", "E4")


def test_one_key_goes_deeper_and_the_clicker_comes_back(user):
    user.press("Ctrl+3", "4", "PgDown", "PgDown")
    names = [user.press(key) or step_name(user) for key in ("X", *["PgDown"] * 3, "PgUp", "5")]
    assert names == ["out of step", "two test waves", "arrow", "walks", "right guess", "mirror"]
    user.press("Ctrl+2", "PgDown")
    assert step_name(user) == "whistle"


def test_a_scene_key_opens_no_lecture_from_another_view(user):
    user.press("Ctrl+2", "6", "V")
    assert user.session.preferences.settings.view == "tuner"
    assert not user.window.toast.isVisible()


def test_with_no_microphone_a_clicker_gives_the_talk_on_a_built_in_chord(user):
    user.session.inputs.use_microphone()
    user.wait_for(lambda: user.banner)
    user.press("F11", "PgDown")
    see(user, "This is a picture of a sound", "No sound is arriving from the microphone.")
    headlines = set()
    for _ in PATH[1:]:
        user.press("PgDown")
        see(user, "No chord was heard, so this is a built-in one.")
        headlines.add(user.view("explain").canvas.slide.marks(SIZE_EM, STYLE)["headline"].words)
    assert len(headlines) == len(PATH) - 1
    assert {"How did it find these notes?", "A note brings faster waves with it"} <= headlines
    see(user, "G major")


def test_the_chords_picture_is_held_while_the_speaker_talks_on(user, mic):
    def heard():
        return [note.name for note in user.session.timeline.shown.frame.notes]

    mic.plug().play(rich(150, 60))
    user.session.inputs.use_microphone()
    user.press("PgDown", "PgDown")
    user.wait_for(lambda: user.session.last_chord.best)
    see(user, "Now play a chord")
    user.press("PgDown")
    see(user, "No chord was heard, so this is a built-in one.")  # a voice is no chord
    mic.hush()
    user.press("PgUp")
    mic.play(np.append(strum([57, 60, 64]), rich(150, 60)))
    see(user, "How did it find these notes?", "A3", "C4", "E4")
    user.wait_for(lambda: heard() == ["D3"])
    codes = user.view("explain").canvas.slide.state.spectrogram.level_codes
    rows_hz = np.geomspace(*RANGE_HZ, len(codes))[::-1]
    chord, voice = (codes[np.abs(rows_hz - hz).argmin(), -1] for hz in (220, 150))
    assert chord > voice
    see(user, "How did it find these notes?", "A3", "C4", "E4")


def test_the_opening_draws_a_whistle_where_it_belongs_also_when_frozen(user):
    def brightest_hz():
        rows = user.view("explain").canvas.slide.state.spectrogram.level_codes[:, -20:].mean(axis=1)
        return np.geomspace(*RANGE_HZ, len(rows))[::-1][np.flatnonzero(rows == rows.max())].mean()

    user.restart(show_spectrogram=False)
    user.open(sine(1500, 3))
    user.press("PgDown")
    see(user, "Whistle, and see yourself!")
    user.wait_for(lambda: abs(brightest_hz() - 1500) < 30)
    user.press("PgDown")
    see(user, "How did it find this note?", "F♯6")
    user.press("C", "PgUp")
    see(user, "This is a picture of a sound")
    user.wait_for(lambda: abs(brightest_hz() - 1500) < 30)


def test_leaving_the_talk_frees_its_arrays(user):
    user.press("G", "Ctrl+3", "8", "PgDown")
    see(user, "C4", "E4", "G4")
    lesson = weakref.ref(user.view("explain").canvas.slide.state.lesson)
    user.press("Ctrl+1")
    user.wait_for(lambda: lesson() is None)


def test_a_note_has_one_colour_in_the_analyzer_and_the_talk(user):
    def colours(widget):
        image = widget.grab().toImage()
        spots = ((x, y) for x in range(0, image.width(), 4) for y in range(0, image.height(), 4))
        return {QColor(image.pixel(x, y)).name() for x, y in spots}

    user.press("G")
    user.see_labels("C4", "E4", "G4")
    wanted = {
        note_colour(user.view("explain").canvas.paint_style.theme, midi) for midi in (60, 64, 67)
    }
    assert len(wanted) == 3
    assert wanted <= colours(user.view("analyzer").spectrum)
    user.press("Ctrl+3", "8", "PgDown")
    see(user, "C4", "E4", "G4")
    user.wait_for(lambda: wanted <= colours(user.view("explain").canvas))


def test_the_textbook_preset_reads_as_the_textbook_does(user):
    user.press("Ctrl+3", "G", "N", "N", "8", "X")
    line = "Each bar, or bin, adds 0.5 Hz. Wave heights: 2.0 and 1.0."
    see(user, "bar 523: 261.5 Hz", "bar 659: 329.5 Hz", line)
    user.press("1", "PgDown")
    see(user, "0.00", "0.66", "1.29")


def test_the_small_presets_can_be_checked_by_hand(user, tmp_path):
    def after(keys, *words):  # a parameter starts afresh when a new preset's sound arrives
        user.wait_for(lambda: user.press(*keys) or set(words) <= set(on_screen(user)))

    user.press("Ctrl+3", "G", "N", "N", "N", "4", "PgDown", "PgDown")
    after([*["Right"] * 5, *["Left"] * 3, "End"], "total 5.00", "2.00", "1600 Hz")
    after([*["Right"] * 5, "Left", "End"], "total 0.00", "3200 Hz")
    user.press("5")
    mirrors = {f"With just 10 samples, bar {10 - index} repeats bar {index}." for index in (2, 3)}
    user.wait_for(lambda: mirrors & set(on_screen(user)))
    user.press("N", "PgUp")
    paths = (tmp_path / f"probe-{number}.svg" for number in itertools.count())
    line = "Test wave 4: total 5.00, phase 1.00, amplitude 1.000."

    def exported():
        after([*["Right"] * 5, "Left"], line)
        user.save("Export the snapshot as…", path := next(paths))
        return " ".join(ElementTree.parse(path).getroot().itertext())

    user.wait_for(lambda: line in exported())
    user.press("N", "4")
    see(user, "The samples add up to −1.00; times themselves, to 7.00.")


def test_the_words_follow_the_speakers_own_guess_and_length(user):
    user.press("G")
    capture_a_triad(user)
    user.press("Ctrl+3", "4", "PgDown", "PgDown")
    see(user, "A right guess piles up", "262 Hz")
    user.press(*["Right"] * 30)
    see(user, "A wrong guess cancels out")
    user.press("6", *["Left"] * 30, "8", "PgDown")
    see(user, "The notes have no peaks here")


def test_listening_plays_the_real_sound_and_then_the_rebuilt_one(user, mic):
    mic.plug()
    user.press("G", "G")  # so that the sound system has found the new server
    user.wait_for(lambda: user.session.inputs.source.ring)
    user.open(strum([57, 60, 64]), loop=False)
    capture_a_triad(user)
    user.press("Ctrl+3", "7", "PgDown", *["Left"] * 20)
    real, rebuilt = np.split(user.session.inputs.cue._clip, 2)
    real, rebuilt = (np.abs(np.fft.rfft(half))[[220, 440]] for half in (real, rebuilt))
    assert real[1] > 0.2 * real[0]
    assert rebuilt[1] < 0.02 * rebuilt[0]  # no overtone is kept
    see(user, "♪ our copy")
    user.press("Return")
    assert user.session.inputs.cue is None
    user.press("Return")
    see(user, "♪ the sound")
    user.press("PgDown")
    assert user.session.inputs.cue is None
