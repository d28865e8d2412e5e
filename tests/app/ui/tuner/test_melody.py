import io
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas
import pytest
from PySide6.QtWidgets import QToolButton
from scipy.signal import resample_poly

from tests.app.ui.analyzer.hands import wheel
from tests.legible import flaws, written
from tests.tunes import RATE, blown, rest, sharp_tune, tune

KEYS = [69, 71, 73, 74, 73, 69, 67, 67]
SENTENCE = "25% of your notes were in tune. You were 9 cents sharp overall."


@pytest.fixture
def panel(user):
    user.press("Shift+M")
    return user.view("tuner").melody


def read_file(user, panel, sound):
    user.open(sound, RATE, loop=False)
    user.wait_for(lambda: user.session.melody.progress is None and panel.plot.bars())


def shown_keys(panel):
    return [note.midi for note, _ in panel.plot.bars()]


def click_note(user, panel, index):
    note, bar = panel.plot.bars()[index]
    user.click(panel.plot.viewport(), bar.center().toPoint())
    return note


def test_a_file_is_shown_whole_and_read_anew_under_other_settings(user, panel):
    read_file(user, panel, sharp_tune())
    user.wait_for(lambda: panel.sentence.text().startswith(SENTENCE) and shown_keys(panel) == KEYS)
    assert written(panel.plot).count("−8") == 2
    assert written(panel.summary)[8:12] == ["C♯5", "2", "−8", "±0"]
    assert not flaws(user.window)
    user.enter("A melody is in tune within", "20")
    user.wait_for(lambda: panel.sentence.text().startswith("100%"))
    user.wait_for(lambda: user.saved.get("melody_tolerance_cents") == 20)
    assert user.saved["tolerance_cents"] == 3
    user.enter("Reference pitch", "443")
    user.wait_for(lambda: written(panel.plot).count("−20") == 2)
    user.choose("Temperament", "Pythagorean")
    user.wait_for(lambda: "−20" not in written(panel.plot))


def test_a_transposing_player_sees_both_names_whatever_instrument_was_tuned(user):
    user.restart(instrument="guitar", transpose=2, flats=True, view="tuner", show_melody=True)
    panel = user.view("tuner").melody
    read_file(user, panel, sharp_tune())
    user.choose("A melody's key", "No key")
    user.wait_for(lambda: "E♭5 (D♭5)" in written(panel.plot))
    assert "B4 (A4)" in written(panel.plot)
    assert {"Written", "Concert", "E♭5", "D♭5"} <= set(written(panel.summary))
    user.press("U")
    user.wait_for(user.view("tuner").board.isVisible)
    user.press("Shift+M")
    user.wait_for(panel.isVisible)


def test_it_is_saved_as_a_picture_as_csv_and_as_midi(user, panel, tmp_path):
    user.press("S")
    user.read("no melody")
    read_file(user, panel, sharp_tune())
    user.press("S")
    user.read("Saved")
    (picture,) = (Path.home() / "Tonescope").glob("*.png")
    assert list(pandas.read_csv(io.StringIO(picture.with_suffix(".csv").read_text())).midi) == KEYS
    for name in ("tune.mid", "tune.svg"):
        user.save("Export the snapshot as…", tmp_path / name)
    assert (tmp_path / "tune.mid").read_bytes().startswith(b"MThd")
    assert SENTENCE in "".join(ElementTree.parse(tmp_path / "tune.svg").getroot().itertext())


def test_a_long_file_is_zoomed_and_panned_and_a_click_plays_a_note(user, panel, mic):
    mic.plug()
    user.press("G", "M")  # PortAudio finds the new server as the microphone opens
    user.wait_for(lambda: user.session.melody.practice.end_s)
    read_file(user, panel, tune(blown(60, 0.5), rest(33), blown(84, 2)))
    assert shown_keys(panel) == [60]
    user.press("Space", "Shift+Z", "Shift+Z")
    user.wait_for(lambda: shown_keys(panel) == [60, 84])
    user.press("Z", "Z", *["Alt+Right"] * 6)
    user.wait_for(lambda: panel.plot.axes.x_range == pytest.approx(panel.viewport.span_s))
    assert shown_keys(panel) == [84]
    assert "C6" in written(panel.plot)
    assert "C4" not in written(panel.plot)
    note = click_note(user, panel, 0)
    assert user.session.melody.player.note == note
    assert user.session.timeline.frozen
    user.wait_for(lambda: user.session.inputs.cue.is_audible)
    user.wait_for(lambda: not user.session.inputs.cue)


def test_a_live_practice_is_kept_until_reset_and_a_replayed_note_is_not_counted(user, panel, mic):
    melody = user.session.melody
    mic.plug()  # its room is also the default output
    user.press("G", "M")
    user.wait_for(lambda: melody.practice.end_s)
    assert "Sing or play" in panel.sentence.text()
    mic.play(resample_poly(tune(blown(62.2, 0.8), blown(66, 0.8)), 48000, RATE))
    user.wait_for(lambda: set(shown_keys(panel)) == {62, 66})
    user.press("Space")
    notes = list(melody.practice.events)
    assert notes[0].cents == pytest.approx(20, abs=2)
    assert np.isfinite(panel.plot.lanes.line[1]).any()
    user.click("Pitch line")
    user.wait_for(lambda: panel.plot.lanes.line is None)
    user.press("Space")
    click_note(user, panel, 0)
    user.wait_for_note("D4")
    user.wait_for(lambda: not melody.player.is_audible)
    quiet_s = melody.practice.end_s
    user.wait_for(lambda: melody.practice.end_s > quiet_s + 1.2)
    user.press("G", "M")
    assert melody.practice.events == notes
    assert melody.now_s < quiet_s + 1.1  # the lanes wait for the next note
    user.wait_for(lambda: set(shown_keys(panel)) == {62, 66})
    user.click("Reset")
    user.wait_for(lambda: not shown_keys(panel) and "Sing or play" in panel.sentence.text())


def test_the_key_spells_the_notes_and_a_vibrato_has_its_figures(user, panel):
    notes = [blown(midi, 0.25) for midi in (65, 67, 69, 70, 72, 69, 65, 70, 74, 72, 70, 64, 67)]
    read_file(user, panel, tune(*notes, blown(65, 2, vibrato=(5, 30))))
    assert panel.figures.text().startswith("F major")
    assert {"B♭4", "5.0 Hz ±30"} <= set(written(panel.plot)) & set(written(panel.summary))
    user.wait_for(lambda: not flaws(user.window))
    user.press("T")
    assert user.session.tone.target.midi == 53
    user.choose("A melody's key", "No key")
    user.wait_for(lambda: "A♯4" in written(panel.plot))


def test_the_wheel_zooms_the_lanes(user, panel):
    read_file(user, panel, sharp_tune())
    wheel(user, panel.plot.mapTo(user.window, panel.plot.axes.rect.center().toPoint()), 1)
    assert panel.viewport.length_s == pytest.approx(7, abs=0.1)
    assert panel.plot.axes.x_range == pytest.approx(panel.viewport.span_s)


def test_the_melody_button_keeps_its_place(user):
    user.restart(instrument="guitar", view="tuner")
    (button,) = (b for b in user.window.findChildren(QToolButton) if b.text() == "Melody")
    place = button.geometry()
    user.click("Melody")
    user.wait_for(user.view("tuner").melody.isVisible)
    assert button.geometry() == place
