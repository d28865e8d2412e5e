"""One thing that the user can do, declared whole beside the feature that it serves."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence

from app.session.events import Event, connect
from app.session.settings.preferences import Preferences
from app.session.settings.values import Settings

Options = Sequence[tuple[Any, str]]  # values and their titles


def key_name(key: str | QKeySequence) -> str:
    """Write a key as this platform does: "Ctrl+T" is ⌘T on macOS."""
    return QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText)


class Action(QAction):
    """Listed in a `Section`, it gets its menu item, its keys and its line on the help sheet.

    `run` may raise UserError. `checked` and `enabled` are read again after each event in
    `updated_by`. A presentation disables an action that `opens_dialog`.

    `keys` are separated by spaces, and `mac_keys` replaces them on macOS. A view's keys work while
    that view shows, or `anywhere`. Only an action that `repeats` runs again while its key is held.
    Actions with the same `hint` share one line of the help sheet. `short` is the text on a button.
    The sheet begins with the `essential` ones alone, about a dozen in each view.
    """

    def __init__(
        self,
        title: str,
        run: Callable[[], object],
        keys: str = "",
        *,
        mac_keys: str | None = None,
        checked: Callable[[], bool] | None = None,
        enabled: Callable[[], bool] | None = None,
        updated_by: Sequence[Event] = (),
        opens_dialog: bool = False,
        short: str = "",
        hint: str = "",
        essential: bool = False,
        in_toolbar: bool = False,
        anywhere: bool = False,
        repeats: bool = False,
    ) -> None:
        super().__init__(title.replace("&", "&&"))
        self.title = title
        self.run = run
        self.hint = hint or title.rstrip("…")
        self.essential = essential
        self.in_toolbar = in_toolbar
        self.anywhere = anywhere
        self.repeats = repeats
        if (checked or enabled) and not updated_by:
            raise TypeError(f"{title!r} needs the events that change its state, in `updated_by`")
        self.opens_dialog = opens_dialog
        self._checked = checked
        self._enabled = enabled
        self._presenting = False
        if sys.platform == "darwin" and mac_keys is not None:
            keys = mac_keys
        self.keys = [QKeySequence(key) for key in keys.split()]
        self.key = key_name(self.keys[0]) if self.keys else ""
        # The menu only shows the keys. `Registry` answers them, since two views may share one.
        self.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        # On macOS, Qt would move a title such as "Settings panel" to the application's menu.
        self.setMenuRole(QAction.MenuRole.NoRole)
        self.setCheckable(checked is not None)
        self.setIconText(short or title)
        self.setToolTip(f"{title} ({self.key})" if self.key else title)
        connect(self.update_state, *updated_by)

    def set_presenting(self, presenting: bool) -> None:
        self._presenting = presenting
        self.update_state()

    def update_state(self) -> None:
        is_barred = self._presenting and self.opens_dialog
        self.setEnabled(not is_barred and (self._enabled is None or self._enabled()))
        if self._checked:
            self.setChecked(self._checked())


def switch(preferences: Preferences, key: str, title: str, keys: str = "", **more: Any) -> Action:
    """Return the action that turns a true-or-false setting on and off."""

    def is_on() -> bool:
        return bool(getattr(preferences.settings, key))

    return Action(
        title,
        lambda: preferences.change(**{key: not is_on()}),
        keys,
        checked=is_on,
        updated_by=[preferences.changed(key)],
        **more,
    )


@dataclass(frozen=True)
class Item:
    title: str
    choose: Callable[[], object]
    chosen: bool = False


@dataclass(frozen=True)
class Pick:
    """A list that changes, such as the inputs.

    A menu reads `items` whenever it opens, and a `Picker` after each event in `updated_by`.
    """

    title: str
    items: Callable[[], Sequence[Item]]
    updated_by: Sequence[Event] = ()


@dataclass(frozen=True)
class Choice:
    """A setting with a few values. `options` may be made from the settings in `depends_on`."""

    key: str
    title: str
    options: Options | Callable[[Settings], Options]
    depends_on: tuple[str, ...] = ()

    def bound(self, preferences: Preferences) -> Pick:
        def items() -> list[Item]:
            settings = preferences.settings
            options = self.options(settings) if callable(self.options) else self.options
            now = getattr(settings, self.key)
            return [
                Item(title, partial(preferences.change, **{self.key: value}), value == now)
                for value, title in options
            ]

        return Pick(self.title, items, [preferences.changed(self.key, *self.depends_on)])


class Section:
    """Neighbours in the menu of this title, which is made if it is new.

    "Analysis/Markers" is a submenu, and "" is for keys alone.
    """

    def __init__(self, menu: str, *entries: Action | Choice | Pick) -> None:
        self.menu = menu
        self.entries = entries
        self.actions = [entry for entry in entries if isinstance(entry, Action)]
