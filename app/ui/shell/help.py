"""The keys of the view that shows, laid over the window. Derived from the actions."""

import math

from PySide6.QtCore import QRectF
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QWidget

from app.session.events import Event, observe
from app.ui.actions.action import Action
from app.ui.actions.registry import Registry
from app.ui.paint.appearance import Appearance
from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import CENTRE, RIGHT, Painter

_MOST_KEYS = 4  # on one line; more are a run, written as its ends
_LINE_EM, _GAP_EM = 1.75, 1.0
_ARROWS = {"Left": "←", "Right": "→", "Up": "↑", "Down": "↓"}
Line = tuple[str, str]  # keys and their meaning


class KeyHelp(Canvas):
    def __init__(
        self, window: QWidget, registry: Registry, appearance: Appearance, view_changed: Event
    ) -> None:
        super().__init__(window)
        self.setAccessibleName("Keys")
        self._registry = registry
        self._visibility_changed = Event()
        self.action = Action(
            "Keys",
            lambda: self.setVisible(self.isHidden()),
            "? F1",
            checked=lambda: not self.isHidden(),
            updated_by=[self._visibility_changed],
            hint="These keys",
        )
        self.hide()
        observe(lambda: self.set_paint_style(appearance.style), appearance.style_changed)
        view_changed.connect(self.update)

    def setVisible(self, visible: bool) -> None:
        super().setVisible(visible)
        self._visibility_changed.emit()

    def lines(self) -> list[Line]:
        keys: dict[str, list[str]] = {}
        for _, action in self._registry.in_reach():
            # A key that this view has taken for itself is not listed twice.
            if action.key and self._registry.meaning(action.shortcut()) in (action, None):
                *modifiers, key = action.key.split("+")
                keys.setdefault(action.hint, []).append(
                    "+".join([*modifiers, _ARROWS.get(key, key)])
                )
        return [
            ("  ".join(row) if len(row) <= _MOST_KEYS else f"{row[0]} … {row[-1]}", hint)
            for hint, row in keys.items()
        ]

    def mousePressEvent(self, _event: QMouseEvent) -> None:
        self.hide()

    def draw(self, painter: Painter, rect: QRectF) -> None:
        lines = self.lines()

        def widths(column: list[Line]) -> tuple[float, float]:
            keys = (
                max(painter.width(keys, bold=True) for keys, _ in column) + 2 * _GAP_EM * painter.em
            )
            return keys, max(painter.width(hint) for _, hint in column) + 2 * _GAP_EM * painter.em

        def size_for(columns: list[list[Line]]) -> float:
            across = rect.width() / sum(sum(widths(column)) for column in columns)
            down = rect.height() / ((len(columns[0]) + 3) * _LINE_EM * painter.em)
            size_px = math.floor(min(across, down) * painter.em)  # fonts come in whole pixels
            return size_px / painter.em

        lengths = [math.ceil(len(lines) / count) for count in (1, 2, 3, 4)]
        layouts = [[lines[i : i + n] for i in range(0, len(lines), n)] for n in lengths]
        columns = max(layouts, key=size_for)
        size = size_for(columns)
        pitch = rect.height() / (len(columns[0]) + 3)
        painter.text(
            rect.center().x(), pitch, "Keys", painter.theme.text, 1.6 * size, CENTRE, bold=True
        )
        x = rect.center().x() - size * sum(sum(widths(column)) for column in columns) / 2
        for column in columns:
            before, after = (size * width for width in widths(column))
            for index, (keys, hint) in enumerate(column):
                y = (index + 2.6) * pitch
                painter.text(x + before, y, keys, painter.theme.accent, size, RIGHT, bold=True)
                painter.text(
                    x + before + _GAP_EM * size * painter.em, y, hint, painter.theme.text, size
                )
            x += before + after
