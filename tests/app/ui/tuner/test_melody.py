import io
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas
import pytest
from scipy.signal import resample_poly

from tests.legible import flaws, written
from tests.tunes import RATE, blown, rest, sharp_tune, tune

KEYS = [69, 71, 73, 74, 73, 69, 67, 67]
SENTENCE = "You play at A = 442.4. Against that, C♯5 is 18 cents flat."


@pytest.fixture
def panel(user):
    user.press("Shift+M")
    return user.view("tuner").melody


def read_file(user, panel, sound):
    user.open(sound, RATE, loop=False)
    user.wait_for(lambda: user.session.melody.progress is None and panel.canvas.bars())


def shown_keys(panel):
    return [note.midi for note, _ in panel.canvas.bars()]


def click_note(user, panel, index):
    note, bar = panel.canvas.bars()[index]
    user.click(panel.canvas, bar.center().toPoint())
    return note


def test_a_file_is_shown_whole_and_read_anew_under_other_settings(user, panel):
    read_file(user, panel, sharp_tune())
    user.wait_for(lambda: panel.sentence.text() == SENTENCE and shown_keys(panel) == KEYS)
    assert written(panel.canvas).count("−8") == 2
    assert written(panel.summary)[10:15] == ["C♯5", "2", "−8", "±0", "−18"]
    assert not flaws(user.window)
    user.enter("A melody is in tune within", "20")
    user.wait_for(lambda: "within 20 cents" in panel.sentence.text())
    user.wait_for(lambda: user.saved.get("melody_tolerance_cents") == 20)
    assert user.saved["tolerance_cents"] == 3
    user.enter("Reference pitch", "443")
    user.wait_for(lambda: written(panel.canvas).count("−20") == 2)
    user.choose("Temperament", "Pythagorean")
    user.wait_for(lambda: "−20" not in written(panel.canvas))


def test_a_transposing_player_sees_both_names_whatever_instrument_was_tuned(user):
    user.restart(instrument="guitar", transpose=2, flats=True, view="tuner", show_melody=True)
    panel = user.view("tuner").melody
    read_file(user, panel, sharp_tune())
    user.wait_for(lambda: "E♭5 (concert D♭5) is 18 cents flat" in panel.sentence.text())
    assert "B4 (A4)" in written(panel.canvas)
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
        user.pick_file("Export the snapshot as…", tmp_path / name)
        user.read(name)
    assert (tmp_path / "tune.mid").read_bytes().startswith(b"MThd")
    assert SENTENCE in map(str.strip, ElementTree.parse(tmp_path / "tune.svg").getroot().itertext())


def test_a_long_file_scrolls_and_a_click_plays_a_note(user, panel, mic):
    mic.plug()
    user.press("G", "M")  # PortAudio finds the new server as the microphone opens
    user.wait_for(lambda: user.session.melody.practice.end_s)
    read_file(user, panel, tune(blown(60, 0.5), rest(33), blown(84, 2)))
    assert shown_keys(panel) == [60]
    panel.scroll_bar.setFocus()
    user.press("End", "Return")
    user.wait_for(lambda: shown_keys(panel) == [84])
    assert "C6" in written(panel.canvas)
    assert "C4" not in written(panel.canvas)
    note = click_note(user, panel, 0)
    assert user.session.melody.player.note == note
    assert user.session.screen.frozen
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
    assert np.isfinite(panel.canvas.lanes.line[1]).any()
    user.click("Pitch line")
    user.wait_for(lambda: panel.canvas.lanes.line is None)
    user.press("Space")
    click_note(user, panel, 0)
    user.wait_for_note("D4")
    user.wait_for(lambda: not melody.player.is_audible)
    quiet_s = melody.practice.end_s
    user.wait_for(lambda: melody.practice.end_s > quiet_s + 1.2)
    user.press("G", "M")
    assert melody.practice.events == notes
    user.wait_for(lambda: set(shown_keys(panel)) == {62, 66})
    user.click("Reset")
    user.wait_for(lambda: not shown_keys(panel) and "Sing or play" in panel.sentence.text())
