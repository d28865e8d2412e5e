"""Small widgets, and their binding to settings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QDoubleSpinBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QSlider,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from app.session.preferences import Preferences
from app.session.settings import Settings

Options = Sequence[tuple[Any, str]]  # values and their titles
GAP_PX = 6


@dataclass(frozen=True)
class Choice:
    """A setting with a few values."""

    key: str
    title: str
    options: Callable[[Settings], Options]


def label(text: str = "", style: str = "") -> QLabel:
    """Return a label that never reads its text as markup. `style` is a name in style.qss."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setObjectName(style)
    return widget


def button(action: QAction) -> QToolButton:
    widget = tool_button("")
    widget.setDefaultAction(action)
    return widget


def tool_button(text: str) -> QToolButton:
    widget = QToolButton()
    widget.setText(text)
    widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # Space belongs to Freeze; menus serve the keys
    return widget


def combo(tip: str) -> QComboBox:
    widget = QComboBox()
    prepare_combo(widget, tip)
    return widget


def prepare_combo(widget: QComboBox, tip: str) -> None:
    widget.setToolTip(tip)
    widget.setAccessibleName(tip)
    widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    widget.setMaxVisibleItems(24)
    widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)


def fill_combo(widget: QComboBox, titles: Sequence[str], current: int) -> None:
    if [widget.itemText(i) for i in range(widget.count())] != list(titles):
        widget.clear()
        widget.addItems(list(titles))
        widget.view().setMinimumWidth(widget.view().sizeHintForColumn(0) + 4 * GAP_PX)
    if not widget.view().isVisible():
        widget.setCurrentIndex(current)


def spin(tip: str, limits: tuple[float, float], digits: int, suffix: str) -> QDoubleSpinBox:
    widget = QDoubleSpinBox()
    widget.setToolTip(tip)
    widget.setAccessibleName(tip)
    widget.setDecimals(digits)
    widget.setRange(*limits)
    widget.setSuffix(suffix)
    widget.setKeyboardTracking(False)
    widget.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
    widget.editingFinished.connect(widget.clearFocus)  # gives the letter keys back to the window
    return widget


def slider(tip: str, moved: Callable[[int], None]) -> QSlider:
    widget = QSlider(Qt.Orientation.Horizontal)
    widget.setToolTip(tip)
    widget.setAccessibleName(tip)
    widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    widget.valueChanged.connect(moved)
    return widget


def set_quietly(widget: QDoubleSpinBox | QSlider, value: Any) -> None:
    if widget.value() != value:
        with QSignalBlocker(widget):
            widget.setValue(value)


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


def _follow(preferences: Preferences, show: Callable[[], None]) -> None:
    preferences.listeners.append(show)
    show()


def setting_combo(preferences: Preferences, choice: Choice) -> QComboBox:
    widget = combo(choice.title.replace("&", ""))

    def show() -> None:
        values, titles = zip(*choice.options(preferences.settings), strict=True)
        value = getattr(preferences.settings, choice.key)
        fill_combo(widget, titles, values.index(value) if value in values else 0)

    def choose(index: int) -> None:
        preferences.change(**{choice.key: choice.options(preferences.settings)[index][0]})

    widget.activated.connect(choose)
    _follow(preferences, show)
    return widget


def setting_spin(preferences: Preferences, key: str, widget: QDoubleSpinBox) -> QDoubleSpinBox:
    _follow(preferences, lambda: set_quietly(widget, getattr(preferences.settings, key)))
    widget.valueChanged.connect(lambda value: preferences.change(**{key: value}))
    return widget


def setting_action(preferences: Preferences, key: str, action: QAction) -> QAction:
    action.setCheckable(True)
    _follow(preferences, lambda: action.setChecked(getattr(preferences.settings, key)))
    action.triggered.connect(lambda checked: preferences.change(**{key: checked}))
    return action


def setting_menu(preferences: Preferences, choice: Choice, parent: QMenu) -> None:
    """Add a submenu that is filled each time it opens."""
    menu = QMenu(choice.title, parent)
    group = QActionGroup(menu)

    def fill() -> None:
        menu.clear()
        for value, title in choice.options(preferences.settings):
            action = menu.addAction(title.replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(value == getattr(preferences.settings, choice.key))
            action.triggered.connect(lambda _=False, v=value: preferences.change(**{choice.key: v}))
            group.addAction(action)

    menu.aboutToShow.connect(fill)
    parent.addMenu(menu)
