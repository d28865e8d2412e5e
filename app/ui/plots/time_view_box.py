"""The mouse on a plot of a file, whose time axis a model holds."""

from typing import Any

from PySide6.QtCore import QPointF, Qt, Signal

from app.ui.plots.view_box import ViewBox, Y

_NOTCH = 120  # of a wheel, in Qt's units
_ZOOM_PER_NOTCH = 0.7
_PAN_PER_NOTCH = 0.1  # of the view


class TimeViewBox(ViewBox):
    """It reports what is asked of the time axis, and moves only the other one itself.

    The wheel zooms the time, pans it sideways or with Shift, and zooms the other axis with Ctrl.
    A drag selects, and with Shift selects a box. On an axis, or with the middle button, it pans.
    """

    zoomed = Signal(float, float)  # by which factor, and about which time
    panned = Signal(float)  # by how many seconds
    dragged = Signal(QPointF, QPointF, bool, bool)  # from and to which pixel; is a box; is over

    def __init__(self) -> None:
        super().__init__()
        self._is_box = False

    def prepare_drag(self, *, to_box: bool) -> None:
        self._is_box = to_box

    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        if axis == Y or event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event, Y)
            return
        event.accept()
        self.on_wheel_turned()
        notches, is_sideways = (
            event.delta() / _NOTCH,
            event.orientation() == Qt.Orientation.Horizontal,
        )
        if is_sideways or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.panned.emit(-notches * _PAN_PER_NOTCH * self.viewRect().width())
        else:
            self.zoomed.emit(_ZOOM_PER_NOTCH**notches, self.mapSceneToView(event.scenePos()).x())

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if axis == Y:
            super().mouseDragEvent(event, Y)
            return
        event.accept()
        if axis is None and event.button() == Qt.MouseButton.LeftButton:
            ends = QPointF(event.buttonDownScenePos()), QPointF(event.scenePos())
            self.dragged.emit(*ends, self._is_box, event.isFinish())
            return
        if event.isStart():
            self.zoom_started.emit()
        moved_px = event.scenePos().x() - event.lastScenePos().x()
        self.panned.emit(-moved_px * self.viewRect().width() / self.width())
