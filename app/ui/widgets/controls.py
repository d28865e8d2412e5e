"""Small widgets, and their binding to settings. Tab reaches each, and each has a name."""

import contextlib
import re
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QAction, QKeyEvent, QValidator, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QSlider,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from app.session.events import Event, observe
from app.session.settings.preferences import Preferences
from app.ui.actions.action import Choice, Item, Pick

GAP_PX = 6
_NUMBER = r"-?\d*[.,]?\d*"
_BROWSING_KEYS = (
    *(Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown),
    *(Qt.Key.Key_Home, Qt.Key.Key_End, Qt.Key.Key_Left, Qt.Key.Key_Right),
)


def label(text: str = "", style: str = "") -> QLabel:
    """Return a label that never reads its text as markup. `style` is a name in style.qss."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setObjectName(style)
    return widget


def button(action: QAction) -> QToolButton:
    widget = tool_button(action.iconText())
    widget.setDefaultAction(action)
    widget.setObjectName(action.objectName())  # a name in style.qss
    return widget


def tool_button(text: str) -> QToolButton:
    widget = QToolButton()
    widget.setText(text)  # which a screen reader takes as its name
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # after a click, Space still freezes
    return widget


class Combo(QComboBox):
    """A list that changes nothing until an item is chosen: keys browse it open."""

    def __init__(self, tip: str) -> None:
        super().__init__()
        _name(self, tip)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setMaxVisibleItems(24)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _BROWSING_KEYS or event.text().isalnum():
            self.showPopup()
            QApplication.sendEvent(self.view(), event)
        else:
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def showPopup(self) -> None:
        self.view().window().installEventFilter(self)
        super().showPopup()

    def eventFilter(self, _popup: QObject, event: QEvent) -> bool:
        """However the list closes, the keys go back to the window. A dialog keeps its own ways."""
        if event.type() == QEvent.Type.Hide and not isinstance(self.window(), QDialog):
            self.window().setFocus()
        return False


class Picker(Combo):
    """Shows a `Pick`, and keeps up with it."""

    def __init__(self, pick: Pick) -> None:
        super().__init__(pick.title)
        self._pick = pick
        self._items: Sequence[Item] = ()
        # `QTimer.singleShot` would never free this widget if it closed before the call.
        self._update_timer = QTimer(self, interval=0, singleShot=True)
        self._update_timer.timeout.connect(self.update_items)
        self.activated.connect(self._on_activated)
        observe(self.update_items, *pick.updated_by)

    def hidePopup(self) -> None:
        super().hidePopup()
        # An open list keeps its current item. Qt has yet to read which item was clicked.
        self._update_timer.start()

    def _on_activated(self, index: int) -> None:
        self._items[index].choose()
        self.update_items()  # an item such as "Open…" does not stay chosen

    def update_items(self) -> None:
        self._items = self._pick.items()
        chosen = next((index for index, item in enumerate(self._items) if item.chosen), 0)
        fill_combo(self, [item.title for item in self._items], chosen)


def combo(tip: str) -> QComboBox:
    return Combo(tip)


def fill_combo(widget: QComboBox, titles: Sequence[str], current: int) -> None:
    if [widget.itemText(i) for i in range(widget.count())] != list(titles):
        widget.clear()
        widget.addItems(list(titles))
        widget.view().setMinimumWidth(widget.view().sizeHintForColumn(0) + 4 * GAP_PX)
    if not widget.view().isVisible():
        widget.setCurrentIndex(current)


class Spin(QDoubleSpinBox):
    """Takes a comma for a point, and any number: one out of range is refused, not cut short."""

    def __init__(self) -> None:
        super().__init__()
        self.refusal = ""  # why the last number was not taken
        self.value_changed = Event()  # Qt's own signal cannot end a notification
        self.valueChanged.connect(lambda _value: self.value_changed.emit())

    def validate(self, text: str, position: int) -> Any:
        text = text.replace(",", ".").replace(".", self.locale().decimalPoint())
        verdict: Any = super().validate(text, position)
        if verdict[0] == QValidator.State.Invalid and re.fullmatch(_NUMBER, self._bare(text)):
            return QValidator.State.Intermediate, text, position
        return verdict

    def fixup(self, text: str) -> str:
        """Qt asks when typing ends on what it cannot take as it stands."""
        low, high = self.minimum(), self.maximum()
        with contextlib.suppress(ValueError):
            if low <= (value := float(self._bare(text).replace(",", "."))) <= high:
                return self.prefix() + self.textFromValue(value) + self.suffix()  # rounded
        self.refusal = f"{self.accessibleName()}: type a number from {low:g} to {high:g}."
        return text

    def _bare(self, text: str) -> str:
        return text.removeprefix(self.prefix()).removesuffix(self.suffix()).strip()


def spin(tip: str, limits: tuple[float, float], digits: int, suffix: str) -> QDoubleSpinBox:
    widget = Spin()
    _name(widget, tip)
    widget.setDecimals(digits)
    widget.setRange(*limits)
    widget.setSuffix(suffix)
    widget.setKeyboardTracking(False)
    widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    return widget


def slider(tip: str, moved: Callable[[int], None]) -> QSlider:
    widget = QSlider(Qt.Orientation.Horizontal)
    _name(widget, tip)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    widget.valueChanged.connect(moved)
    return widget


def set_quietly(widget: QDoubleSpinBox | QSlider, value: Any) -> None:
    if widget.value() != value:
        with QSignalBlocker(widget):
            widget.setValue(value)


def setting_combo(preferences: Preferences, choice: Choice) -> QComboBox:
    return Picker(choice.bound(preferences))


def setting_check_box(preferences: Preferences, key: str, title: str) -> QCheckBox:
    widget = QCheckBox(title)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    observe(lambda: widget.setChecked(getattr(preferences.settings, key)), preferences.changed(key))
    widget.clicked.connect(lambda checked: preferences.change(**{key: checked}))
    return widget


def setting_spin(preferences: Preferences, key: str, widget: QDoubleSpinBox) -> QDoubleSpinBox:
    observe(
        lambda: set_quietly(widget, getattr(preferences.settings, key)), preferences.changed(key)
    )
    widget.valueChanged.connect(lambda value: preferences.change(**{key: value}))
    return widget


def _name(widget: QWidget, name: str) -> None:
    widget.setToolTip(name)
    widget.setAccessibleName(name)


def row(*items: QWidget | tuple[QWidget, int] | None) -> QWidget:
    """Lay widgets side by side. A pair gives a stretch factor; None is empty space."""
    return _boxed(QHBoxLayout, items)


def column(*items: QWidget | tuple[QWidget, int] | None) -> QWidget:
    return _boxed(QVBoxLayout, items)


def layout_of(widget: QWidget) -> QLayout:
    layout = widget.layout()
    assert layout is not None
    return layout


def lay_out(layout: QBoxLayout, items: Sequence[QWidget | tuple[QWidget, int] | None]) -> None:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(GAP_PX)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, tuple):
            layout.addWidget(*item)
        else:
            layout.addWidget(item)


def _boxed(
    kind: type[QHBoxLayout | QVBoxLayout], items: Sequence[QWidget | tuple[QWidget, int] | None]
) -> QWidget:
    widget = QWidget()
    lay_out(kind(widget), items)
    return widget
