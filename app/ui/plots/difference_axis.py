"""The scale of a spectrum's difference curve: a zero line, and levels along the right edge."""

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGraphicsLineItem

from app.text_format import number
from app.ui.paint.axes import Ticks
from app.ui.paint.colours import mixed
from app.ui.plots.items import TextItem
from app.ui.plots.plot import Plot

WIDTH_EM = 2.8


class DifferenceAxis:
    """It shares the grid of the level axis, with zero on the line nearest the middle."""

    def __init__(self, plot: Plot) -> None:
        self.zero_db = 0.0  # on the level axis
        self._plot = plot
        self._line = QGraphicsLineItem(plot.item)
        self._labels: list[TextItem] = []

    def hide(self) -> None:
        self._line.hide()
        for label in self._labels:
            label.set_text("")

    def show(self, level_ticks: Ticks, colour: str) -> None:
        axes, style = self._plot.axes, self._plot.paint_style
        middle_db, rect = sum(axes.y_range) / 2, axes.rect
        levels = [level_db for level_db, _ in level_ticks]
        self.zero_db = min(levels, key=lambda db: abs(db - middle_db), default=middle_db)
        self.hide()
        pen = pg.mkPen(mixed(colour, style.theme.panel, 0.5), style=Qt.PenStyle.DashLine)
        y = round(axes.y(self.zero_db)) + 0.5
        self._line.setPen(pen)
        self._line.setLine(rect.left(), y, rect.right(), y)
        self._line.show()
        reach_px = rect.height() / 2 - style.em / 2
        inside = [db for db in levels if abs(axes.y(db) - rect.center().y()) < reach_px]
        self._labels += [self._plot.add_text((1, 0.5)) for _ in inside[len(self._labels) :]]
        digits = 0 if all(float(db).is_integer() for db in levels) else 1
        for label, level_db in zip(self._labels, inside, strict=False):
            words = number(level_db - self.zero_db, digits, signed=True)
            label.set_text(words, colour, 0.85 * style.em)
            label.setPos(round(rect.right() - 0.2 * style.em), round(axes.y(level_db)))
