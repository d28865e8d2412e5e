"""The talk, given at the real window."""

import itertools
from xml.etree import ElementTree

import numpy as np
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractButton, QComboBox, QSlider

from app.ui.explain.slide import PLACES
from app.ui.explain.spectra import probe_in
from app.ui.paint.colours import note_colour
from tests.app.ui.explain.slides import on_screen, see, strum


def give_the_talk(user, names, harmonics):
    """Go from the Analyzer to the end by PageDown alone."""
    view, seen = user.view("explain"), []
    user.press("PgDown")
    assert user.session.preferences.settings.view == "tuner"
    for _ in PLACES:
        user.press("PgDown")
        see(user, *names)
        seen.append(PLACES[view.place])
        shot = view.stage.slide.shot
        assert [note.name for note in shot.story.notes] == names
        if seen[-1][0] == 3:
            excerpt = probe_in(shot).excerpt
            lengths = np.abs(np.fft.rfft(excerpt.samples))
            own = [round(note.hz / excerpt.bin_hz) for note in shot.story.notes]
            owned = {round(n * x.hz / excerpt.bin_hz) for x in shot.story.notes for n in harmonics}
            assert min(lengths[own]) > max(x for k, x in enumerate(lengths) if k not in owned)
    assert seen == list(PLACES)
    assert {scene for scene, _ in seen} == set(range(8))
    user.press("PgDown")
    return on_screen(user)


def test_a_clicker_gives_the_talk_on_the_default_preset(user):
    user.press("G", "F11")
    user.see_labels("C4", "E4", "G4")
    last = give_the_talk(user, ["C4", "E4", "G4"], [1])
    assert "The answer: C4, E4 and G4 make C major" in last
    kinds = (QAbstractButton, QComboBox, QSlider)
    assert not [w for kind in kinds for w in user.window.findChildren(kind) if w.isVisible()]
    user.press(*["PgUp"] * len(PLACES), "?")
    assert (user.session.preferences.settings.view, user.window.help.isVisible()) == ("tuner", True)
    user.press("Esc")
    assert (user.window.help.isVisible(), user.window.presenting) == (False, True)
    user.press("Esc")
    user.wait_for(lambda: user.window.width() == 1280 and user.window.toolbar.isVisible())


def test_a_clicker_gives_the_talk_on_a_strum_that_has_died_away(user):
    user.open(strum([57, 60, 64]), loop=False)
    user.see_labels("A3", "C4", "E4")
    user.wait_for(lambda: user.session.inputs.player.ended and not user.labels)
    last = give_the_talk(user, ["A3", "C4", "E4"], range(1, 10))
    assert "The answer: A3, C4 and E4 make A minor" in last


def test_a_note_has_one_colour_in_the_analyzer_and_the_talk(user):
    def colours(widget):
        image = widget.grab().toImage()
        spots = ((x, y) for x in range(0, image.width(), 4) for y in range(0, image.height(), 4))
        return {QColor(image.pixel(x, y)).name() for x, y in spots}

    user.press("G")
    user.see_labels("C4", "E4", "G4")
    wanted = {
        note_colour(user.view("explain").stage.paint_style.theme, midi) for midi in (60, 64, 67)
    }
    assert len(wanted) == 3
    assert wanted <= colours(user.view("analyzer").spectrum)
    user.press("5")
    see(user, "C4", "E4", "G4")
    assert wanted <= colours(user.view("explain").stage)


def test_the_textbook_preset_reads_as_the_textbook_does(user):
    user.press("G", "N", "N", "8", "PgDown", "PgDown")
    see(user, "523", "659", "× 8000 ÷ 16000 =", "261.5 Hz", "329.5 Hz", "C4", "E4", "2.0", "1.0")
    user.press("1", "PgDown")
    see(user, "0.00", "0.66", "1.29")


def test_the_small_presets_can_be_checked_by_hand(user, tmp_path):
    user.press("G", "N", "N", "N", "4", "PgDown", "PgDown")
    see(user, "total 5.00", "2.00")
    user.wait_for(
        lambda: user.session.screen.shown.time_s > 1.5 and "total 5.00" in on_screen(user)
    )
    user.press("Right", "Right")  # from bin 2, past bin 3
    see(user, "total 0.00")
    user.press("N", *["PgDown"] * 5)
    paths = (tmp_path / f"probe-{number}.svg" for number in itertools.count())

    def exported():  # the knob starts afresh when the new preset's sound arrives
        user.wait_for(lambda: user.press(*["Right"] * 5, "Left") or _says(user, "phase 1.00"))
        user.pick_file("Export the snapshot as…", path := next(paths))
        user.session.notifications.finish_jobs()
        return " ".join(ElementTree.parse(path).getroot().itertext())

    user.wait_for(lambda: "Test wave 4: length 5.00, phase 1.00, so amplitude 1.000." in exported())
    user.press("N", "4")
    see(user, "The samples add up to −1.00; times themselves, to 7.00.")


def _says(user, words):
    return any(words in text for text in on_screen(user))


def test_the_header_follows_the_sweep_and_peaks_are_named_as_it_reaches_them(user):
    user.press("G", "4", *["PgDown"] * 7)
    see(user, "Now try them all. 262 Hz: C4!")
    user.press("Right")
    see(user, "Now try them all. 295 Hz: a short arrow")


def test_the_speakers_own_n_lasts_into_the_answer(user):
    user.press("G", "4")
    see(user, "C4", "E4", "G4")
    user.press(*["Down"] * 20, "8", "PgDown", "PgDown")
    see(user, "× 2000 ÷ 7 =", "These bins are too wide to give every key. More samples would.")


def test_listening_plays_the_real_sound_and_then_the_rebuilt_one(user, mic):
    mic.plug()
    user.press("G", "G")  # so that the sound system has found the new server
    user.wait_for(lambda: user.session.inputs.source.ring)
    user.press("G", "7")
    see(user, "C4", "E4", "G4")
    user.press("PgDown", *["Left"] * 20)
    real, rebuilt = np.split(user.session.inputs.cue._clip, 2)

    real, rebuilt = (np.abs(np.fft.rfft(half))[[262, 330, 392]] for half in (real, rebuilt))
    assert real.min() > 0.5 * real.max()
    assert np.count_nonzero(rebuilt > 0.05 * rebuilt.max()) == 1  # one bin, so one note
    see(user, "♪ the rebuilt sound")
    user.press("Return")
    assert user.session.inputs.cue is None
    user.press("Return")
    see(user, "♪ the real sound")
    user.press("PgDown")
    assert user.session.inputs.cue is None
