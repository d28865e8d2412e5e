"""A seeded random walk over every control, source and view during capture."""

import random

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QMenu,
    QSlider,
    QToolButton,
)

from app.ui.paint.canvas import Canvas
from tests.signals import plucked


@pytest.mark.parametrize("seed", range(3))
def test_nothing_breaks(user, mic, caplog, seed):
    dice, window = random.Random(seed), user.window
    mic.plug().play(plucked([40, 57, 64, 76] * 10))
    user.session.use_microphone()
    user.change(picture_width=400, picture_height=300)
    actions = sorted(window.actions_by_name.keys() - {"quit", "open_folder"})

    def on_visible(kind, act):
        widgets = [widget for widget in window.findChildren(kind) if widget.isVisible()]
        return lambda: widgets and act(dice.choice(widgets))

    def pick_from_menu():
        menu = dice.choice([m for m in window.findChildren(QMenu) if isinstance(m.parent(), QMenu)])
        menu.aboutToShow.emit()
        dice.choice(menu.actions()).trigger()

    for _ in range(350):
        moves = [
            *[lambda: user.choose(dice.choice(actions))] * 8,
            *[pick_from_menu] * 3,
            on_visible(QComboBox, lambda w: w.activated.emit(dice.randrange(w.count()))),
            on_visible(
                QDoubleSpinBox, lambda w: w.setValue(dice.uniform(w.minimum(), w.maximum()))
            ),
            on_visible(QSlider, lambda w: w.setValue(dice.randint(w.minimum(), w.maximum()))),
            on_visible(QToolButton, QToolButton.click),
            on_visible(Canvas, lambda w: user.click(w, QPoint(dice.randrange(1, 900), 9))),
            lambda: window.resize(dice.randint(200, 1920), dice.randint(200, 1080)),
            lambda: user.open(plucked([50], rate=22050), 22050, loop=dice.random() < 0.5),
        ]
        dice.choice(moves)()
        for dialog in window.findChildren(QDialog):
            dialog.close()
        user.pause(dice.choice([0, 0, 0.02, 0.05]))

    assert not [record for record in caplog.records if record.exc_info]
    mic.hush()
    mic.play(plucked([69] * 30))
    user.change(view="analyzer", a4_hz=440.0, temperament="equal")
    user.session.use_microphone()
    user.hear("A4")
