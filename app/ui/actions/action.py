"""One thing that the user can do, declared whole beside the feature that it serves."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence

from app.session.preferences import Preferences
from app.session.settings import Settings

Options = Sequence[tuple[Any, str]]  # values and their titles


def key_name(key: str | QKeySequence) -> str:
    """Write a key as this platform does: "Ctrl+T" is ⌘T on macOS."""
    return QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText)


class Action(QAction):
    """Listed in a `Section`, it gets its menu item, its keys and its line on the help sheet.

    `title` ends in an ellipsis if it opens a dialog, which a presentation forbids. `run` may raise
    UserError. `keys` are separated by spaces, and `mac_keys` replaces them on macOS. A view's keys
    work while that view shows, or `anywhere`. Actions with the same `hint` share one line of the
    help sheet. `short` is the text on a button. Only an action that `repeats` follows a held key.
    """

    def __init__(
        self,
        title: str,
        run: Callable[[], object],
        keys: str = "",
        *,
        mac_keys: str | None = None,
        checked: Callable[[], bool] | None = None,
        enabled: Callable[[], bool] = lambda: True,
        short: str = "",
        hint: str = "",
        in_toolbar: bool = False,
        anywhere: bool = False,
        repeats: bool = False,
    ) -> None:
        super().__init__(title.replace("&", "&&"))
        self.title, self.run, self.hint = title, run, hint or title.rstrip("…")
        self.in_toolbar, self.anywhere, self.repeats = in_toolbar, anywhere, repeats
        self._checked, self._enabled = checked, enabled
        self._usable = True
        if sys.platform == "darwin" and mac_keys is not None:
            keys = mac_keys
        self.setShortcuts([QKeySequence(key) for key in keys.split()])
        # The menu only shows the keys. `Registry` answers them, since two views may share one.
        self.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.key = key_name(self.shortcut())
        self.setCheckable(checked is not None)
        self.setIconText(short or title)
        self.setToolTip(f"{title} ({self.key})" if self.key else title)

    def refresh(self, *, presenting: bool) -> None:
        usable = self._enabled() and not (presenting and self.title.endswith("…"))
        if usable != self._usable:
            self._usable = usable
            self.setEnabled(usable)
        if self._checked:
            self.setChecked(self._checked())


def switch(preferences: Preferences, key: str, title: str, keys: str = "", **more: Any) -> Action:
    """Return the action that turns a true-or-false setting on and off."""

    def is_on() -> bool:
        return bool(getattr(preferences.settings, key))

    return Action(
        title, lambda: preferences.change(**{key: not is_on()}), keys, checked=is_on, **more
    )


@dataclass(frozen=True)
class Item:
    title: str
    choose: Callable[[], object]
    chosen: bool = False


@dataclass(frozen=True)
class Pick:
    """A list that is made anew each time it is shown, such as the inputs."""

    title: str
    items: Callable[[], Sequence[Item]]


@dataclass(frozen=True)
class Choice:
    """A setting with a few values. `options` may depend on the other settings."""

    key: str
    title: str
    options: Options | Callable[[Settings], Options]

    def bound(self, preferences: Preferences) -> Pick:
        def items() -> list[Item]:
            settings = preferences.settings
            options = self.options(settings) if callable(self.options) else self.options
            now = getattr(settings, self.key)
            return [
                Item(title, partial(preferences.change, **{self.key: value}), value == now)
                for value, title in options
            ]

        return Pick(self.title, items)


class Section:
    """Neighbours in the menu of this title, which is made if it is new.

    "Analysis/Markers" is a submenu, and "" is for keys alone.
    """

    def __init__(self, menu: str, *entries: Action | Choice | Pick) -> None:
        self.menu, self.entries = menu, entries
        self.actions = [entry for entry in entries if isinstance(entry, Action)]
