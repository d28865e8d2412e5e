"""The playhead and the selection, over a plot of a file."""

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGraphicsRectItem

from app.ui.paint.theme import faded
from app.ui.plots.plot import Plot, Range

_OPACITY = 0.2  # of the selection's tint


class TimeMarks:
    """They are placed in whole pixels, so a playhead that has not moved by one costs no repaint."""

    def __init__(self, plot: Plot) -> None:
        self._plot = plot
        self.selection, self.playhead = QGraphicsRectItem(plot.item), QGraphicsRectItem(plot.item)
        self.playhead.setPen(Qt.PenStyle.NoPen)

    def restyle(self) -> None:
        theme = self._plot.paint_style.theme
        self.playhead.setBrush(QColor(theme.text))
        self.selection.setBrush(QColor(faded(theme.accent, _OPACITY)))
        self.selection.setPen(pg.mkPen(theme.accent, width=2))

    def place(self, playhead_s: float, span_s: Range | None, y_range: Range | None) -> None:
        axes = self._plot.axes
        area, x = axes.rect, round(axes.x(playhead_s))
        _set_rect(self.playhead, QRectF(min(x, area.right() - 1), area.top(), 1, area.height()))
        self.playhead.setVisible(area.left() <= x <= area.right())
        rect = QRectF()
        if span_s:
            left, right = (round(axes.x(time_s)) for time_s in span_s)
            bottom, top = (round(axes.y(y)) for y in y_range or axes.y_range)
            rect = QRectF(left, top, max(right - left, 1), max(bottom - top, 1)).intersected(area)
        _set_rect(self.selection, rect)
        self.selection.setVisible(not rect.isEmpty())


def _set_rect(item: QGraphicsRectItem, rect: QRectF) -> None:
    if rect != item.rect():
        item.setRect(rect)
