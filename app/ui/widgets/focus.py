"""Who has the keys: the window, or one control. It serves every control, whoever made it."""

from collections.abc import Iterator
from typing import Any

import shiboken6
from PySide6.QtCore import QEvent, QObject, QPoint, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLineEdit,
    QWidget,
)

from app.session.notifications import Notifications
from app.ui.widgets.controls import Spin

_Key, _Modifier = Qt.Key, Qt.KeyboardModifier
ENTER_KEYS = (_Key.Key_Return, _Key.Key_Enter)
_SLIDER_KEYS = (
    *(_Key.Key_Left, _Key.Key_Right, _Key.Key_Up, _Key.Key_Down),
    *(_Key.Key_Home, _Key.Key_End, _Key.Key_PageUp, _Key.Key_PageDown),
)
_COMMANDING = _Modifier.ControlModifier | _Modifier.AltModifier | _Modifier.MetaModifier
_FIELDS = (QAbstractSpinBox, QLineEdit, QComboBox, QAbstractItemView)
_GEOMETRY_EVENTS = (QEvent.Type.Move, QEvent.Type.Resize, QEvent.Type.Show, QEvent.Type.Hide)
_RING_PX = 2


def tab_stops(parent: QWidget) -> Iterator[QWidget]:
    """Yield the controls in reading order: panel by panel, and row by row within a panel."""
    children = [
        child
        for child in parent.children()
        if isinstance(child, QWidget)
        and child.isVisible()
        and child.isEnabled()
        and not child.isWindow()
    ]
    rows: list[list[QWidget]] = []
    for child in sorted(children, key=QWidget.y):
        if not rows or child.y() > min(other.geometry().bottom() for other in rows[-1]):
            rows.append([])
        rows[-1].append(child)
    for row in rows:
        for child in sorted(row, key=QWidget.x):
            if (child.focusProxy() or child).focusPolicy().value & Qt.FocusPolicy.TabFocus.value:
                yield child
            else:
                yield from tab_stops(child)


def _owns(control: QWidget, event: QKeyEvent) -> bool:
    """A control that is drawn by hand lists the keys that it wants in `own_keys`."""
    key = event.key()
    if event.modifiers() & _COMMANDING or _Key.Key_F1 <= key <= _Key.Key_F35:
        return False
    if isinstance(control, _FIELDS) or key in (*ENTER_KEYS, _Key.Key_Escape):
        return True
    if isinstance(control, QAbstractButton):
        return key == _Key.Key_Space
    if isinstance(control, QAbstractSlider):
        return key in _SLIDER_KEYS
    return key in getattr(control, "own_keys", ())


class _Ring(QWidget):
    """Outlines one control, and keeps to it when the layout moves it or any of its parents."""

    colour = "white"

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._watched: list[QWidget] = []  # the control, and then its parents
        self.hide()

    def surround(self, control: QWidget | None) -> None:
        for widget in filter(shiboken6.isValid, self._watched):
            widget.removeEventFilter(self)
        self._watched = []
        while control is not None and not control.isWindow():
            control.installEventFilter(self)
            self._watched.append(control)
            control = control.parentWidget()
        self._place()

    def eventFilter(self, _widget: QObject, event: QEvent) -> bool:
        if event.type() in _GEOMETRY_EVENTS:
            self._place()
        return False

    def _place(self) -> None:
        if not (self._watched and self._watched[0].isVisible()):
            self.hide()
            return
        control = self._watched[0]
        rect = QRect(control.mapTo(self.window(), QPoint()), control.size())
        self.setGeometry(rect.adjusted(-_RING_PX, -_RING_PX, _RING_PX, _RING_PX))
        self.show()
        self.raise_()

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(self.colour), _RING_PX))
            inset = _RING_PX / 2
            painter.drawRoundedRect(
                QRectF(self.rect()).adjusted(inset, inset, -inset, -inset), 6, 6
            )


class Focus(QObject):
    """Enter applies and Esc cancels, and both hand the keys back. Tab goes on from there."""

    def __init__(self, window: QWidget, notifications: Notifications) -> None:
        super().__init__(window)
        self._notifications = notifications
        self.ring = _Ring(window)
        self._window = window
        self._control: QWidget | None = None  # the last that had the keys
        self._before: Any = None  # its value when it got them
        window.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # a click on anything else ends typing
        window.setFocus()
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        self._connection = application.focusChanged.connect(self._on_focus_changed)

    def stop(self) -> None:
        """The focus changes once more while the window is being destroyed."""
        QObject.disconnect(self._connection)
        self.ring.surround(None)

    def move(self, *, forwards: bool) -> None:
        """Answer Tab. Qt also asks when a control vanishes, and then no other may take its keys."""
        stops, holder = list(tab_stops(self._window)), self._window.focusWidget()
        if not stops or (holder and not (holder.isVisible() and holder.isEnabled())):
            self._window.setFocus()
            return
        if self._control in stops:
            index = stops.index(self._control) + (1 if forwards else -1)
        else:
            index = 0 if forwards else -1
        stops[index % len(stops)].setFocus(Qt.FocusReason.TabFocusReason)

    def eventFilter(self, control: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and isinstance(control, QWidget)):
            return False
        if event.type() == QEvent.Type.ShortcutOverride and _owns(control, event):
            event.accept()
            return True
        if event.type() != QEvent.Type.KeyPress:
            return False
        if event.key() == _Key.Key_Escape:
            self._cancel(control)
        elif event.key() not in ENTER_KEYS:
            return False
        elif isinstance(control, QAbstractButton):
            control.click()
            return True
        elif not isinstance(control, QComboBox):
            control.event(event)
        self._window.setFocus()
        return True

    def _cancel(self, control: Any) -> None:
        if isinstance(control, QAbstractSpinBox | QAbstractSlider):
            control.setValue(self._before)  # type: ignore[union-attr] # it rewrites the text too
        elif isinstance(control, QLineEdit):
            control.setText(self._before)

    def _on_focus_changed(self, old: QWidget | None, new: Any) -> None:
        if old is not None:
            old.removeEventFilter(self)
        if isinstance(old, Spin) and old.refusal:
            self._notifications.warn(old.refusal, until=[old.value_changed])
            old.refusal = ""
        if new is not None and new is not self._window and new.window() is self._window:
            self._control = new
            new.installEventFilter(self)
            if isinstance(new, QAbstractSpinBox | QAbstractSlider):
                self._before = new.value()  # type: ignore[union-attr]
            elif isinstance(new, QLineEdit):
                self._before = new.text()
            if isinstance(new, QAbstractSpinBox) and QApplication.mouseButtons().value:
                QTimer.singleShot(0, new, new.selectAll)  # after the click; typing replaces it
        self.ring.surround(self._window.focusWidget())
