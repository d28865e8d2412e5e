"""The keys of the view that shows, laid over the window. Derived from the actions."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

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
_MOST_COLUMNS = 4
_LINE_EM = 1.7
_GAP_EM = 1.0
_LARGEST_SIZE = 1.4  # of the text, against the window's own
_FOOT_LINES = 2.5
_ARROWS = {"Left": "←", "Right": "→", "Up": "↑", "Down": "↓"}


class Line(NamedTuple):
    """Keys and their meaning. A line without keys is a heading, or blank."""

    keys: str
    words: str


class KeyHelp(Canvas):
    """The first press of its key shows the essential keys, and the second shows them all."""

    def __init__(
        self, window: QWidget, registry: Registry, appearance: Appearance, view_changed: Event
    ) -> None:
        super().__init__(window)
        self.setAccessibleName("Keys")
        self._registry = registry
        self._shows_all = False
        self.action = Action("Keys", self._advance, "? F1", hint="These keys")
        self.hide()
        observe(lambda: self.set_paint_style(appearance.style), appearance.style_changed)
        view_changed.connect(self._refresh)

    def groups(self) -> list[list[Line]]:
        """Return the lines menu by menu, each under its heading."""
        keys: dict[str, dict[str, list[str]]] = {}  # by heading and by hint
        for heading, action in self._listed_actions():
            *modifiers, key = action.key.split("+")
            written = "+".join([*modifiers, _ARROWS.get(key, key)])
            keys.setdefault(heading, {}).setdefault(action.hint, []).append(written)
        return [
            [Line("", heading), *(Line(_joined(row), hint) for hint, row in rows.items())]
            for heading, rows in keys.items()
        ]

    def mousePressEvent(self, _event: QMouseEvent) -> None:
        self.hide()

    def draw(self, painter: Painter, rect: QRectF) -> None:
        theme, groups = painter.theme, self.groups()
        width = cache(painter.width)

        def column_widths(column: list[Line]) -> list[float]:
            """Return the room for the keys and for the words, with their gaps."""
            before = max(width(keys, bold=True) for keys, _ in column)
            after = max(width(words, bold=not keys) for keys, words in column)
            return [side + 2 * _GAP_EM * painter.em for side in (before, after)]

        def size_for(columns: list[list[Line]]) -> float:
            across = rect.width() / sum(sum(column_widths(column)) for column in columns)
            lines = max(map(len, columns)) + _FOOT_LINES + 1
            return min(across, rect.height() / (lines * _LINE_EM * painter.em), _LARGEST_SIZE)

        columns = max(_arrangements(groups), key=lambda one: (size_for(one), -max(map(len, one))))
        size_px = math.floor(size_for(columns) * painter.em)
        size = size_px / painter.em  # fonts come in whole pixels
        pitch = _LINE_EM * size_px
        height = (max(map(len, columns)) + _FOOT_LINES - 1) * pitch
        top = rect.center().y() - height / 2
        x = rect.center().x() - size * sum(sum(column_widths(column)) for column in columns) / 2
        for column in columns:
            before, after = (size * side for side in column_widths(column))
            for index, (keys, words) in enumerate(column):
                y = top + index * pitch
                colour = theme.text if keys else theme.note
                painter.text(x + before, y, keys, theme.accent, size, RIGHT, bold=True)
                painter.text(x + before + _GAP_EM * size_px, y, words, colour, size, bold=not keys)
            x += before + after
        foot = "Esc closes this." if self._shows_all else "Press ? again for all keys. Esc closes."
        painter.text(rect.center().x(), top + height, foot, theme.muted, size, CENTRE)

    def _listed_actions(self) -> Iterator[tuple[str, Action]]:
        """Yield each action with its heading. One without a menu joins the menu before it."""
        registry, menu = self._registry, ""
        for section, action in registry.in_reach():
            menu = section.menu.partition("/")[0] or menu
            is_wanted = self._shows_all or (action.essential and not registry.is_foreign(section))
            # A key that this view has taken for itself is not listed twice.
            if is_wanted and action.keys and registry.meaning(action.keys[0]) in (action, None):
                yield section.menu.rpartition("/")[2] or menu, action

    def _advance(self) -> None:
        is_short = not (self.isHidden() or self._shows_all)
        self.setVisible(self.isHidden() or is_short)
        self._shows_all = is_short
        self._refresh()

    def _refresh(self) -> None:
        lines = (f"{keys} {words}".strip() for group in self.groups() for keys, words in group)
        self.setAccessibleDescription("\n".join(lines))
        self.update()


def _joined(keys: list[str]) -> str:
    return "  ".join(keys) if len(keys) <= _MOST_KEYS else f"{keys[0]} … {keys[-1]}"


def _arrangements(groups: list[list[Line]]) -> Iterator[list[list[Line]]]:
    """Yield every way to deal whole groups, in their order, into columns."""
    for count in range(_MOST_COLUMNS):
        for cuts in combinations(range(1, len(groups)), count):
            yield [
                [line for group in groups[first:end] for line in (Line("", ""), *group)][1:]
                for first, end in pairwise((0, *cuts, len(groups)))
            ]
