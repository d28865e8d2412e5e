"""A seeded random walk of keys and clicks over every control, source and view during capture."""

import random

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QDialog

from app.ui.paint.canvas import Canvas
from app.ui.plots.plot import Plot
from app.ui.widgets.controls import Picker
from app.ui.widgets.focus import tab_stops
from tests.signals import plucked
from tests.user import menu_of, plain

BARRED = {"Quit", "Open that folder…"}


def test_the_actions_that_open_a_dialog_are_those_with_an_ellipsis(user):
    for action in user.window.registry.actions:
        assert action.opens_dialog == action.title.endswith("…"), action.title


@pytest.mark.parametrize("seed", range(2))
def test_nothing_breaks(user, mic, caplog, seed):
    user.restart(picture_width=400, picture_height=300)
    dice, window = random.Random(seed), user.window
    mic.plug().play(plucked([40, 57, 64, 76] * 10))
    user.session.inputs.use_microphone()
    actions = [a for a in window.registry.actions if a.keys and a.title not in BARRED]
    keys = sorted({action.keys[0].toString() for action in actions})

    def click_one(widgets):
        if widgets := [widget for widget in widgets if widget.isVisible() and widget.width()]:
            widget = dice.choice(widgets)
            user.click(widget, QPoint(dice.randrange(widget.width()), widget.height() // 2))
            user.press(*dice.choices(["Up", "Down", "4", "End", "Tab"], k=2), "Return")

    def pick_from_menu():
        menu = menu_of(dice.choice(window.menuBar().actions()))
        item = dice.choice(menu.actions())
        title = plain(item.text())
        in_reach = not window.presenting and window.help.isHidden() and window.width() > 640
        if in_reach and item.isEnabled() and title not in {"", *BARRED}:
            user.choose(title)
            if menu_of(item):
                user.press(*["Down"] * dice.randint(1, 6), "Return")

    def stale_controls():
        """Name the actions and lists that have missed an event: reading again changes them."""
        stale = []
        for action in window.registry.actions:
            before = action.isEnabled(), action.isChecked()
            action.update_state()
            stale += [action.title] * (before != (action.isEnabled(), action.isChecked()))
        for picker in filter(Picker.isVisible, window.findChildren(Picker)):
            before = picker.count(), picker.currentText()
            picker.update_items()
            stale += [picker.toolTip()] * (before != (picker.count(), picker.currentText()))
        return stale

    for _ in range(120):
        moves = [
            *[lambda: user.press(dice.choice(keys))] * 8,
            *[pick_from_menu] * 3,
            *[lambda: click_one(tab_stops(window))] * 3,
            lambda: click_one(window.findChildren(Canvas) + window.findChildren(Plot)),
            lambda: window.resize(dice.randint(200, 1920), dice.randint(200, 1080)),
            lambda: user.open(plucked([50], rate=22050), 22050, loop=dice.random() < 0.5),
        ]
        dice.choice(moves)()
        while popup := QApplication.activePopupWidget():
            popup.close()
        for dialog in window.findChildren(QDialog):
            dialog.close()
        user.pause(dice.choice([0, 0, 0.02, 0.05]))
        user.session.timeline.advance()  # a file may have ended since the last frame
        assert not stale_controls()

    assert not [record for record in caplog.records if record.exc_info]
    mic.hush()
    mic.play(plucked([57] * 30))
    user.press("Esc", "Esc", "Esc", "Ctrl+1", "D", "M")
    user.wait_for(
        lambda: (shown := user.session.timeline.shown) and 219 < (shown.frame.pitch_hz or 0) < 221
    )
