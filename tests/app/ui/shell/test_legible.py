"""No text is cut off or overlaps: in every view, step and switch, on a small screen and at 2x."""

import os
import subprocess
import sys
from itertools import chain

import pytest
from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QApplication, QDialog

from app.ui.paint.canvas import Canvas
from app.ui.widgets.controls import combo, label, row
from tests.legible import flaws
from tests.signals import rich
from tests.user import plain

SMALL = {"window_width": 1024, "window_height": 600}
UNUSUAL = {"transpose": 3, "a4_hz": 415.3, "temperament": "meantone", "language": "solfege"}


def tour(user):
    """Visit each step that a clicker reaches, and in each view all that its menus switch on."""
    window = user.window
    for number, view in enumerate(window.view_stack.views.values(), 1):
        user.press(f"Ctrl+{number}")
        assert window.view is view
        for which in ("essential", "other"):
            user.press("?")
            yield f"{view.name}'s {which} keys", window.help
        user.press("Esc")
        yield view.name, window
        entries = [entry for section in view.sections if section.menu for entry in section.entries]
        for entry in entries:
            if getattr(entry, "key", "") == "instrument":  # each may bring panels of its own
                menu = user.control("Instrument")
                for title in [menu.itemText(i) for i in range(menu.count())]:
                    if "," not in title or "7" in title:
                        user.pick(menu, title)
                        yield title, window
                user.pick(menu, "Guitar, half step down")
        for action in (a for section in view.sections if section.menu for a in section.actions):
            if action.isCheckable() and action.isEnabled() and not action.isChecked():
                user.choose(plain(action.text()))
                yield f"{view.name} with {action.title}", window
                if action.isChecked() and action.isEnabled():
                    user.choose(plain(action.text()))
        if view.name == "analyzer":
            for title in ("Density, per hertz", "Log axis from the first bin"):
                user.adjust(title)
                yield f"analyzer with {title}", window
                user.adjust(title)
        step = 0
        while window.view is view and view.step(1):
            step += 1
            user.press("End")  # words cross each other on their way from step to step
            yield f"{view.name}, step {step}", window


def beside_the_generator(user):
    """Its panel takes a quarter of the width."""
    user.press("G")
    for number, name in enumerate(user.window.view_stack.views, 1):
        user.press(f"Ctrl+{number}")
        yield f"{name} with the generator", user.window


@pytest.mark.parametrize(
    ("theme", "more"), [("dark", {}), ("light", UNUSUAL)], ids=["dark", "light"]
)
def test_all_text_is_whole(user, theme, more):
    user.restart(theme=theme, **SMALL, **more)
    if os.environ.get("QT_SCALE_FACTOR"):  # the screen is then 960 by 540
        assert (user.window.devicePixelRatio(), user.window.width()) == (2, 960)
    user.open(sum(rich(hz, 1) for hz in (196, 246.9, 293.7)) / 3, loop=False)
    user.wait_for(lambda: user.session.timeline.frozen and user.session.timeline.shown)
    user.wait_for(lambda: user.session.timeline.shown.time_s > 0.98)
    found = {}
    for place, widget in chain(tour(user), beside_the_generator(user)):
        for dialog in user.window.findChildren(QDialog):
            dialog.close()
        user.pause(0.12)
        QApplication.processEvents()
        for flaw in flaws(widget):
            found.setdefault(flaw, place)
    assert not found, "\n".join(f"{place}: {flaw}" for flaw, place in found.items())


def test_all_text_is_whole_at_twice_the_scale():
    command = [sys.executable, "-m", "pytest", "-q", "--tb=short", "--show-capture=no"]
    environment = {**os.environ, "QT_SCALE_FACTOR": "2"}
    done = subprocess.run(
        [*command, f"{__file__}::test_all_text_is_whole"],
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout


def test_the_check_sees_each_kind_of_flaw(application):
    class Careless(Canvas):
        def draw(self, painter, rect: QRectF):
            for x, y, words, size in ((-6, 20, "edge", 1), (9, 50, "one", 1), (19, 52, "two", 1)):
                painter.text(x, y, words, "white", size)
            painter.text(9, 80, "tiny", "white", 0.4)

    choices, name = combo("list"), label("a long label")
    choices.addItem("No average")
    for widget in (choices, name):
        widget.setFixedWidth(50)
    panel = row(choices, name, (Careless(), 1))
    panel.resize(300, 100)
    panel.show()
    found = flaws(panel)
    panel.close()
    assert found == [
        "'No average' is cut in its Combo",
        "'a long label' is cut in its QLabel",
        "'edge' is cut at the edge of Careless",
        "'tiny' is only 5 px high in Careless",
        "'one' overlaps 'two'",
    ]
