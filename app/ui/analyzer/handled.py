"""A plot that answers the mouse."""

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from app.ui.paint.plot import Plot

_Type = QEvent.Type
_NOTCH = 120  # of a wheel, in Qt's eighths of a degree
_STEPS_A_NOTCH = 0.5


class HandledPlot(Plot):
    """Points are in the face's pixels; on the left axis, x is negative."""

    double_clicked = Signal()
    menu_wanted = Signal(QPoint)

    def __init__(self) -> None:
        super().__init__()
        self.pointer: QPointF | None = None  # while it hovers over the face
        self._pressed: QPointF | None = None
        self._dragged: QPointF | None = None
        self.graph.viewport().installEventFilter(self)

    def hover(self) -> None:
        """Follow `pointer`."""

    def click(self, point: QPointF) -> None:
        """Answer a click on the face."""

    def undo_click(self) -> None:
        """It was the first half of a double click."""

    def drag(self, start: QPointF, before: QPointF, now: QPointF, *, done: bool) -> None:
        """Answer each step of a drag."""

    def wheel(self, point: QPointF, steps: float, *, modified: bool) -> None:
        """Answer the wheel, in steps of zoom."""

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() == _Type.Leave:
            self._point_at(None)
        elif isinstance(event, QContextMenuEvent):
            self.menu_wanted.emit(event.globalPos())
            return True
        elif isinstance(event, QMouseEvent | QWheelEvent):
            point = event.position() - QPointF(self.face.pos())
            # What lies right of the face, such as a colour bar, is pyqtgraph's own.
            beyond = point.x() >= self.face.width() or self.graph.scene().dragButtons
            if self._pressed is None and beyond:
                self._point_at(None)
                return False
            if isinstance(event, QMouseEvent):
                self._follow(event, point)
            else:
                turn = (event.angleDelta().y() or event.angleDelta().x()) / _NOTCH
                modified = event.modifiers() != Qt.KeyboardModifier.NoModifier
                self.wheel(point, turn * _STEPS_A_NOTCH, modified=modified)
            return True
        return False

    def _follow(self, event: QMouseEvent, point: QPointF) -> None:
        start, left = self._pressed, event.button() == Qt.MouseButton.LeftButton
        if event.type() == _Type.MouseButtonPress and left:
            self._pressed, self._dragged = point, None
        elif event.type() == _Type.MouseButtonDblClick and left:
            self.undo_click()
            self.double_clicked.emit()
        elif event.type() == _Type.MouseButtonRelease and left and start is not None:
            self._pressed = None
            if self._dragged is not None:
                self.drag(start, self._dragged, point, done=True)
            elif self.axes.rect.contains(point):
                self.click(point)
        elif event.type() == _Type.MouseMove and start is not None:
            far = (point - start).manhattanLength() >= QApplication.startDragDistance() / 2
            if far or self._dragged is not None:
                before, self._dragged = start if self._dragged is None else self._dragged, point
                self.drag(start, before, point, done=False)
        self._point_at(point if self.axes.rect.contains(point) else None)

    def _point_at(self, point: QPointF | None) -> None:
        if point is not None or self.pointer is not None:
            self.pointer = point
            self.hover()
