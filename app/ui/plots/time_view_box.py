"""The mouse on a plot whose x is time."""

from typing import Any

from PySide6.QtCore import QPointF, Qt, Signal

from app.ui.plots.view_box import ViewBox, X, Y

_NOTCH = 120  # of a wheel, in Qt's units
_WHEEL_SCALE = -0.15  # in pyqtgraph's terms; a notch then leaves 0.7 of the span
_PAN_PER_NOTCH = 0.1  # of the view


class TimeViewBox(ViewBox):
    """The wheel zooms the time, pans it sideways or with Shift, and zooms y with Ctrl.

    A drag selects, and with Shift selects a box. On an axis, or with the middle button, it pans.
    """

    span_changed = Signal(float, float)  # the user has zoomed or panned the time to this
    dragged = Signal(QPointF, QPointF, bool, bool)  # from and to which pixel; is a box; is over

    def __init__(self) -> None:
        super().__init__()
        self.state["wheelScaleFactor"] = _WHEEL_SCALE  # pyqtgraph has no setter for it
        self.setMouseEnabled(x=True)
        self._is_box = False

    def prepare_drag(self, *, to_box: bool) -> None:
        self._is_box = to_box

    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        held = event.modifiers()
        if axis == Y or held & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event, Y)
            return
        is_sideways = event.orientation() == Qt.Orientation.Horizontal
        if is_sideways or held & Qt.KeyboardModifier.ShiftModifier:
            event.accept()
            self.on_wheel_turned()
            self.translateBy(x=-event.delta() / _NOTCH * _PAN_PER_NOTCH * self.viewRect().width())
        else:
            super().wheelEvent(event, X)
        self.span_changed.emit(*self.viewRange()[X])

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if axis == Y:
            super().mouseDragEvent(event, Y)
        elif axis is None and event.button() == Qt.MouseButton.LeftButton:
            event.accept()
            ends = QPointF(event.buttonDownScenePos()), QPointF(event.scenePos())
            self.dragged.emit(*ends, self._is_box, event.isFinish())
        else:
            super().mouseDragEvent(event, X)
            self.span_changed.emit(*self.viewRange()[X])
