"""What a new user sees, how messages go, and the way back to a take."""

from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QSize
from PySide6.QtTest import QSignalSpy
from PySide6.QtWidgets import QAbstractButton, QComboBox, QFileDialog, QLabel, QWidget

from app.session.settings.values import Settings
from app.ui.shell import messages
from tests.legible import written
from tests.signals import rich
from tests.user import name_of, plain


def controls(window):
    widgets = window.findChildren(QWidget)
    return {
        name_of(w) for w in widgets if isinstance(w, QAbstractButton | QComboBox) and w.isVisible()
    }


def test_it_shows_few_controls_and_the_settings_on_request(user):
    user.press("D")
    user.wait_for(lambda: user.session.timeline.shown)
    first = {"Analyzer", "Tuner", "Explain", "Source", "● Record", "Snapshot", "Settings", "Freeze"}
    user.wait_for(lambda: controls(user.window) == first)
    menus = [plain(menu.text()) for menu in user.window.menuBar().actions()]
    assert menus == ["File", "Source", "View", "Analysis", "Tuner", "Explain"]

    def shows_bin_width():
        return any(
            w.isVisible() and "Hz a bin" in w.text() for w in user.window.findChildren(QLabel)
        )

    assert not shows_bin_width()
    user.click("Settings")
    user.wait_for(shows_bin_width)
    assert {"FFT size", "Window", "Tilt", "Peak hold"} < controls(user.window)
    rare = {"Overlap", "Zero-padding", "Interpolate between bins", "Log axis from the first bin"}
    assert not rare & controls(user.window)
    user.view("analyzer").settings_panel.ensureWidgetVisible(user.control("More"))
    user.click("More")
    user.wait_for(lambda: rare < controls(user.window))
    user.press("Ctrl+2")
    assert "Settings" not in controls(user.window)
    assert not shows_bin_width()


def test_a_refusal_goes_when_its_cause_does(user, mic, tmp_path):
    toast = user.window.toast
    user.session.inputs.use_microphone()
    user.press("S")
    user.read("no sound on screen")
    mic.plug()
    user.wait_for(lambda: user.session.timeline.shown)
    user.session.poll()
    assert not (toast.isVisible() and "no sound on screen" in toast.text())
    user.drop(tmp_path / "missing.wav")
    user.read("missing.wav")
    user.open(rich(220, 1), loop=False)
    assert not toast.isVisible()


def test_a_refusal_outlasts_what_does_not_answer_it(user, mic, tmp_path):
    user.session.inputs.use_microphone()
    user.drop(tmp_path / "missing.wav")
    user.read("missing.wav")
    painted = QSignalSpy(user.window.frame_timer.began)
    mic.plug()
    user.wait_for(painted.count)
    assert "missing.wav" in user.window.toast.text()

    def has_grown():
        user.window.resize(user.window.size() + QSize(1, 0))
        user.window.placement.check()
        return user.session.preferences.settings.window_width > Settings.window_width

    user.wait_for(has_grown)
    assert "missing.wav" in user.window.toast.text()


def test_news_goes_by_itself_and_does_not_move_a_frozen_overview(user, monkeypatch):
    toast, overview = user.window.toast, user.window.transport.overview
    user.press("G")
    user.wait_for(lambda: user.session.timeline.shown)
    user.press("Space")
    user.pause()
    width = overview.width()
    user.session.notifications.notify("News of the usual length takes two lines in the bottom row.")
    user.pause()
    assert toast.isVisible() and overview.width() == width
    monkeypatch.setattr(messages, "_TOAST_MS", 1)
    user.session.notifications.notify("Brief news.")
    user.wait_for(toast.isHidden)
    assert user.window.status.badge.text() == "FROZEN: Space goes on"


def test_a_take_is_a_recent_file_and_opening_starts_in_its_folder(user, tmp_path):
    older = user.open(rich(220, 1))
    user.press("G")
    user.wait_for(lambda: user.session.timeline.shown)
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


@pytest.mark.parametrize(("key", "part"), [("Ctrl+1", "readout"), ("Ctrl+2", "dial")])
def test_a_new_source_clears_the_old_note(user, key, part):
    user.press(key)
    widget = getattr(user.window.view, part)
    user.open(np.append(rich(220, 1.5), np.zeros(24000)), loop=False)
    user.wait_for(lambda: user.session.timeline.frozen and user.session.timeline.shown.time_s > 1.9)
    assert "A" in written(widget)
    user.open(np.zeros(24000), loop=False)
    user.wait_for(lambda: "Play a note" in written(widget))


def test_a_missing_microphone_is_named_once_and_no_clip_light_shows(user, mic):
    mic.plug()
    user.session.inputs.use_microphone()
    user.wait_for(lambda: "No microphone was found" in user.banner)
    assert not user.window.toast.isVisible()
    assert written(user.control("Input level")) == ["silence"]


@pytest.mark.parametrize(("channels", "has_picker"), [(2, False), (3, True)])
def test_only_more_channels_than_stereo_has_get_a_picker(user, channels, has_picker):
    user.open(np.column_stack([rich(220, 1)] * channels))
    user.wait_for(lambda: user.session.inputs.channels == channels)
    assert user.window.toolbar.channel.isVisible() == has_picker
