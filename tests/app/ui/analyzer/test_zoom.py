"""Zooming with the mouse, going back, and the plots' own menus."""

import gc

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QApplication
from pytest import approx

from tests.app.ui.analyzer.hands import at, drag, open_to_its_end, right_click, wheel
from tests.signals import rich

WHOLE = (20, 24000), (-120, 0)


def ranges(plot):
    return approx(plot.range_hz), approx(plot.range_db)


def test_a_box_zooms_both_axes_and_each_zoom_is_undone_in_turn(user):
    view = open_to_its_end(user, rich(440, 0.6))
    plot = view.spectrum
    drag(user, at(plot, 300, -10), at(plot, 2000, -70), Qt.KeyboardModifier.ShiftModifier)
    assert (plot.range_hz, plot.range_db) == (
        approx((300, 2000), rel=0.02),
        approx((-70, -10), abs=1),
    )
    assert view.spectrogram.range_hz == plot.range_hz
    steps = [WHOLE, (plot.range_hz, plot.range_db)]
    for change in (lambda: user.press("+"), lambda: user.press("Ctrl+Up"), lambda: user.press("0")):
        change()
        assert ranges(plot) != steps[-1]
        steps.append((plot.range_hz, plot.range_db))
    user.press("-")  # at the limit, so there is nothing of it to undo
    for step in reversed(steps[:-1]):
        user.press("Ctrl+Z")
        assert ranges(plot) == step


def test_the_mouse_stops_at_the_limits(user):
    view = open_to_its_end(user, rich(440, 0.6))
    plot = view.spectrum
    wheel(user, at(plot, 440), -5)
    drag(user, at(plot, 440, -20), at(plot, 2000, -80))
    assert ranges(plot) == WHOLE
    wheel(user, at(plot, 440), 60)
    assert plot.range_hz[1] / plot.range_hz[0] == approx(1.02)
    user.press("0")
    wheel(user, at(view.spectrogram), 3, Qt.KeyboardModifier.ControlModifier)
    assert 20 < plot.range_hz[0] < plot.range_hz[1] < 24000
    wheel(user, at(plot), 60, Qt.KeyboardModifier.ControlModifier)
    assert user.session.preferences.settings.level_span_db == 2


@pytest.mark.parametrize("panel", ["waveform", "spectrum", "spectrogram"])
def test_a_right_click_copies_or_exports_that_plot(user, tmp_path, panel):
    view = open_to_its_end(user, rich(440, 0.6))
    plot = getattr(view, panel)
    right_click(user, at(plot), "Copy the picture")
    user.read("clipboard")
    for name in ("a.png", "a.svg"):
        right_click(user, at(plot), "Export as…")
        user.answer(tmp_path / name)
        user.read(name)
    assert QGuiApplication.clipboard().image() == QImage(str(tmp_path / "a.png"))
    words = {"waveform": "Amplitude", "spectrum": "440.00 Hz", "spectrogram": "reassigned"}
    svg = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert [name for name, word in words.items() if word in svg] == [panel]
    assert ("<image" in svg) == (panel == "spectrogram")


@pytest.mark.parametrize("panel", ["waveform", "spectrum", "spectrogram"])
def test_a_picture_leaves_no_widget_to_the_garbage_collector(user, panel):
    """It would delete them at any moment and on any thread, which crashes Qt."""
    plot = getattr(open_to_its_end(user, rich(440, 0.3)), panel)
    gc.disable()
    try:
        before = set(QApplication.topLevelWidgets())
        right_click(user, at(plot), "Copy the picture")
        user.read("clipboard")
        user.wait_for(lambda: set(QApplication.topLevelWidgets()) <= before)
    finally:
        gc.enable()
