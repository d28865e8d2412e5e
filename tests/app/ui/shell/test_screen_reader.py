"""What Qt hands to a screen reader."""

from unittest import mock

import numpy as np
import pytest
from PySide6.QtGui import QAccessible
from PySide6.QtWidgets import QWidget

from app.ui.paint import announcer
from app.ui.paint.canvas import Canvas
from app.ui.plots.plot import Plot
from tests.signals import rich


def description(user, name):
    interface = QAccessible.queryAccessibleInterface(user.control(name))
    return interface.text(QAccessible.Text.Description)


@pytest.fixture
def spoken(monkeypatch):
    """The announcements that a running screen reader would get."""
    words = []
    reader = mock.Mock(updateAccessibility=lambda event: words.append(event.message()))
    monkeypatch.setattr(announcer, "QAccessible", reader)
    return words


@pytest.mark.parametrize("key", ["Ctrl+1", "Ctrl+2"])
def test_all_that_is_painted_has_a_name(user, key):
    user.press(key)
    user.open(rich(220, 1))
    painted = [w for w in user.window.findChildren(QWidget) if isinstance(w, Canvas | Plot)]
    assert [type(w).__name__ for w in painted if w.isVisible() and not w.accessibleName()] == []


@pytest.mark.parametrize(("key", "name"), [("Ctrl+1", "Current note"), ("Ctrl+2", "Tuner dial")])
def test_a_note_is_spoken_once_with_its_verdict(user, spoken, key, name):
    user.press(key)
    user.open(rich(220 * 2 ** (-20 / 1200), 30))
    user.wait_for(lambda: any(words.startswith("A3, FLAT") for words in spoken))
    user.wait_for(lambda: "−20.0 cents" in description(user, name))
    assert sum("FLAT" in words for words in spoken) == 1


def test_the_meter_gives_its_level_or_silence_and_speaks_of_clipping(user, spoken):
    user.open(np.zeros(48000))
    user.wait_for(lambda: description(user, "Input level") == "silence")
    user.open(np.clip(20 * rich(220, 2), -1, 1))
    user.wait_for(lambda: "The input clips" in spoken)
    assert description(user, "Input level").endswith(" dBFS")


def test_a_message_is_spoken(user, spoken, tmp_path):
    user.drop(tmp_path / "missing.wav")
    user.wait_for(lambda: any("missing.wav" in words for words in spoken))
