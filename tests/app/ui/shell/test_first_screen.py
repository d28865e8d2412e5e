"""What a new user sees, how messages go, and the way back to a take."""

from pathlib import Path

from PySide6.QtWidgets import QAbstractButton, QComboBox, QFileDialog, QLabel, QWidget

from tests.signals import rich
from tests.user import name_of, plain


def controls(window):
    widgets = window.findChildren(QWidget)
    return {
        name_of(w) for w in widgets if isinstance(w, QAbstractButton | QComboBox) and w.isVisible()
    }


def test_it_shows_few_controls_and_the_settings_on_request(user):
    user.press("D")
    user.wait_for(lambda: user.session.shown)
    first = {"Analyzer", "Tuner", "Explain", "Source", "● Record", "Snapshot", "Settings"}
    user.wait_for(lambda: controls(user.window) == first)
    menus = [plain(menu.text()) for menu in user.window.menuBar().actions()]
    assert menus == ["File", "Source", "View", "Analysis", "Tuner"]

    def shows_bin_width():
        return any(
            w.isVisible() and "Hz a bin" in w.text() for w in user.window.findChildren(QLabel)
        )

    assert not shows_bin_width()
    user.click("Settings")
    user.wait_for(shows_bin_width)
    assert {"FFT size", "Window", "Tilt", "Peak hold"} < controls(user.window)
    user.press("Ctrl+2")
    assert "Settings" not in controls(user.window)
    assert not shows_bin_width()


def test_a_refusal_goes_when_its_cause_does(user, mic, tmp_path):
    toast = user.window.toast
    user.session.use_microphone()
    user.press("S")
    user.read("no sound on screen")
    mic.plug()
    user.wait_for(lambda: user.session.shown)
    user.window.refresh()
    assert not toast.isVisible()
    user.drop(tmp_path / "missing.wav")
    user.read("missing.wav")
    user.open(rich(220, 1), loop=False)
    assert not toast.isVisible()


def test_a_take_is_a_recent_file_and_opening_starts_in_its_folder(user, tmp_path):
    older = user.open(rich(220, 1))
    user.press("G")
    user.hear("C4")
    user.press("R")
    user.wait_for(lambda: user.session.takes.current and user.session.takes.current.duration_s)
    user.press("R")
    user.read("Saved")
    (take,) = (tmp_path / "Tonescope").glob("take-*.wav")
    user.restart()
    user.press("Ctrl+O")
    assert isinstance(dialog := user.dialog(), QFileDialog)
    assert Path(dialog.directory().path()) == take.parent
    user.press("Esc")
    for path in (take, older):
        user.choose("Open a recent file", path.name)
        assert user.session.inputs.player.title == path.name
