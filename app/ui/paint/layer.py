"""A picture that is kept between frames, for what is dear to draw and seldom changes."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QWidget

from app.ui.paint.change_detector import ChangeDetector
from app.ui.paint.painter import Painter
from app.ui.paint.theme import Style


class Layer:
    """As large as its widget, and clear wherever nothing was drawn."""

    def __init__(self, widget: QWidget) -> None:
        self._widget = widget
        self._pixmap = QPixmap()
        self._made_for = ChangeDetector()

    def renew(self, style: Style, state: object, colour: str | None = None) -> bool:
        """Start afresh, and return True, if the widget's size, the style or `state` has changed."""
        size = self._widget.size()
        ratio = self._widget.devicePixelRatioF()
        if not self._made_for.has_changed(size, ratio, style, state):
            return False
        self._pixmap = QPixmap(size * ratio)
        self._pixmap.setDevicePixelRatio(ratio)
        self._pixmap.fill(colour or Qt.GlobalColor.transparent)
        return True

    def add(self, style: Style, draw: Callable[[Painter], object]) -> None:
        with QPainter(self._pixmap) as qpainter:
            draw(Painter(qpainter, style))

    def show(self, painter: Painter) -> None:
        painter.qpainter.drawPixmap(0, 0, self._pixmap)
