"""The playhead, the spectrum's window and the selection, over a plot whose x is time."""

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGraphicsRectItem

from app.ui.paint.theme import faded
from app.ui.plots.plot import Plot, Range

_OPACITY = 0.2  # of a tint


class TimeMarks:
    """The marks lie on whole pixels, so a playhead that has moved by less costs no repaint."""

    def __init__(self, plot: Plot) -> None:
        self._plot = plot
        self.window, self.selection, self.playhead = (
            QGraphicsRectItem(plot.item) for _ in range(3)
        )
        for item in (self.window, self.playhead):
            item.setPen(Qt.PenStyle.NoPen)

    def restyle(self) -> None:
        theme = self._plot.paint_style.theme
        self.playhead.setBrush(QColor(theme.text))
        self.window.setBrush(QColor(faded(theme.text, _OPACITY)))
        self.selection.setPen(pg.mkPen(theme.accent, width=2))  # a tint would falsify the colours

    def set_playhead(self, time_s: float | None) -> None:
        if time_s is None:
            self.playhead.hide()
            return
        area = self._plot.axes.rect
        x = round(self._plot.axes.x(time_s))
        _set_rect(self.playhead, QRectF(min(x, area.right() - 1), area.top(), 1, area.height()))
        self.playhead.setVisible(area.left() <= x <= area.right())

    def set_selection(self, span_s: Range | None, y_range: Range | None = None) -> None:
        self._place(self.selection, span_s, y_range)

    def set_window(self, span_s: Range | None) -> None:
        """Mark the sound that the spectrum shows."""
        self._place(self.window, span_s, None)

    def _place(self, item: QGraphicsRectItem, span_s: Range | None, y_range: Range | None) -> None:
        axes, rect = self._plot.axes, QRectF()
        if span_s:
            left, right = (round(axes.x(time_s)) for time_s in span_s)
            bottom, top = (round(axes.y(y)) for y in y_range or axes.y_range)
            rect = QRectF(left, top, max(right - left, 1), max(bottom - top, 1)) & axes.rect
        _set_rect(item, rect)
        item.setVisible(not rect.isEmpty())


def _set_rect(item: QGraphicsRectItem, rect: QRectF) -> None:
    if rect != item.rect():
        item.setRect(rect)
