"""Every action of one window, and which of them a key means now."""

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from app.ui.actions.action import Action, Section
from app.ui.actions.menus import Runner


class Registry:
    def __init__(self, window: QWidget, run: Runner, shown: Callable[[], QWidget]) -> None:
        self.sections: list[tuple[Section, QWidget | None]] = []  # each with the view that owns it
        self._window = window
        self._run = run
        self._shown = shown
        self._shortcuts: dict[str, QShortcut] = {}

    @property
    def actions(self) -> list[Action]:
        return [action for section, _ in self.sections for action in section.actions]

    def add(self, sections: list[Section], view: QWidget | None = None) -> None:
        for section in sections:
            self.sections.append((section, view))
            for action in section.actions:
                action.setParent(self._window)
                action.triggered.connect(partial(self._on_triggered, action))
                action.update_state()
                for key in action.keys:
                    self._add_shortcut(key, repeats=action.repeats)

    def set_presenting(self, presenting: bool) -> None:
        for action in self.actions:
            action.set_presenting(presenting)

    def in_reach(self) -> Iterator[tuple[Section, Action]]:
        """Yield the actions whose keys work in the view that shows."""
        for section, view in self.sections:
            for action in section.actions:
                if view is None or view is self._shown() or action.anywhere:
                    yield section, action

    def is_foreign(self, section: Section) -> bool:
        """Whether it belongs to a view that does not show."""
        return dict(self.sections)[section] not in (None, self._shown())

    def meaning(self, key: QKeySequence) -> Action | None:
        """Of the enabled actions with this key, the shown view's own comes first."""
        for _, action in self._own_first():
            if key in action.keys and action.isEnabled():
                return action
        return None

    def show_keys(self) -> None:
        """Leave in the menus only the keys that work in the view that shows.

        macOS itself answers any key that stands in a menu, whatever its shortcut context.
        """
        for action in self.actions:
            action.setShortcuts([])
        taken: list[QKeySequence] = []
        for _, action in self._own_first():
            action.setShortcuts([key for key in action.keys if key not in taken])
            taken += action.keys

    def _own_first(self) -> list[tuple[Section, Action]]:
        own = [section for section, view in self.sections if view is self._shown()]
        return sorted(self.in_reach(), key=lambda pair: pair[0] not in own)

    def _on_triggered(self, action: Action, _checked: bool = False) -> None:
        self._run(action.run)
        action.update_state()  # Qt has toggled its check mark, even if it was refused

    def _add_shortcut(self, key: QKeySequence, *, repeats: bool) -> None:
        if (name := key.toString()) not in self._shortcuts:
            self._shortcuts[name] = QShortcut(key, self._window)
            self._shortcuts[name].activated.connect(partial(self._on_key, key))
            # A held key must not write dozens of files or flick a switch to and fro.
            self._shortcuts[name].setAutoRepeat(False)
        if repeats:
            self._shortcuts[name].setAutoRepeat(True)

    def _on_key(self, key: QKeySequence) -> None:
        if action := self.meaning(key):
            action.trigger()
