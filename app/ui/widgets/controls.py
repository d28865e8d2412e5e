"""Small widgets, and their binding to settings. Tab reaches each, and each has a name."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction, QKeyEvent, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QComboBox,
    QDoubleSpinBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QSlider,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from app.session.preferences import Preferences
from app.ui.actions.action import Choice, Item, Pick

GAP_PX = 6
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

    def hidePopup(self) -> None:
        was_open = self.view().isVisible()
        super().hidePopup()
        if was_open and self.window().focusPolicy() != Qt.FocusPolicy.NoFocus:
            self.window().setFocus()


class Picker(Combo):
    """Shows a `Pick` as it is at each `refresh`."""

    def __init__(self, pick: Pick) -> None:
        super().__init__(pick.title)
        self._pick = pick
        self._items: Sequence[Item] = ()
        self.activated.connect(lambda index: self._items[index].choose())

    def refresh(self) -> None:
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


def spin(tip: str, limits: tuple[float, float], digits: int, suffix: str) -> QDoubleSpinBox:
    widget = QDoubleSpinBox()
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
    widget = Picker(choice.bound(preferences))
    preferences.follow(widget.refresh)
    return widget


def setting_spin(preferences: Preferences, key: str, widget: QDoubleSpinBox) -> QDoubleSpinBox:
    preferences.follow(lambda: set_quietly(widget, getattr(preferences.settings, key)))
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
