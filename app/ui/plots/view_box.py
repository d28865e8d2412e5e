"""The part of a plot that answers the mouse."""

import math
import time
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtWidgets import QGraphicsWidget

X, Y = 0, 1  # as pyqtgraph numbers the axes
_WHEEL_PAUSE_S = 0.5  # turns of the wheel that follow sooner are one zoom

# pyqtgraph's clean-up at exit is for named view boxes, of which we have none.
# With PySide 6.8 it prints a warning.
pg.setConfigOption("exitCleanup", False)


class ViewBox(pg.ViewBox):  # type: ignore[misc]
    """Wheel and drag move `main_axis`, or the axis under the pointer.

    With a modifier key the wheel zooms the other axis, and a drag zooms to a box.
    """

    clicked = Signal(QPointF)  # in the plot's pixels
    zoom_started = Signal()  # the mouse is about to change the range

    # Qt asks for these several times a frame. Its own give the same rectangle without Python.
    boundingRect, shape = QGraphicsWidget.boundingRect, QGraphicsWidget.shape

    def __init__(self) -> None:
        super().__init__(enableMenu=False, enableMouse=False, defaultPadding=0)
        self.main_axis = X
        self.pans_both_axes = False
        self._wheel_s = -math.inf
        self.disableAutoRange()
        self.setFlag(self.GraphicsItemFlag.ItemHasNoContents)  # it has no border

    def prepare_drag(self, *, to_box: bool) -> None:
        to_box = to_box and all(self.mouseEnabled())
        self.setMouseMode(self.RectMode if to_box else self.PanMode)

    def mouseClickEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and not event.double():
            event.accept()
            self.clicked.emit(QPointF(event.scenePos()))

    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        if axis is None:
            axis = 1 - self.main_axis if event.modifiers() else self.main_axis
        if self.mouseEnabled()[axis]:
            self.on_wheel_turned()
        super().wheelEvent(event, axis)

    def on_wheel_turned(self) -> None:
        if time.perf_counter() - self._wheel_s > _WHEEL_PAUSE_S:
            self.zoom_started.emit()
        self._wheel_s = time.perf_counter()

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if event.isStart():
            self.zoom_started.emit()
        panning = self.getState(copy=False)["mouseMode"] == self.PanMode
        if axis is None and panning and not self.pans_both_axes:
            axis = self.main_axis
        super().mouseDragEvent(event, axis)
