"""The sound files that were last recorded or opened."""

import os
from functools import partial

from app.session.events import observe
from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs
from app.session.sound.takes import Takes
from app.text_format import printable
from app.ui.actions.action import Item, Pick

_MOST_FILES = 8


class RecentFiles:
    def __init__(self, preferences: Preferences, inputs: Inputs, takes: Takes) -> None:
        self._preferences = preferences
        self._inputs = inputs
        self._takes = takes
        self.pick = Pick("Open a recent file", self._items)
        observe(self._on_source_changed, inputs.source_changed)
        takes.last_saved_changed.connect(self._on_take_saved)

    @property
    def folder(self) -> str:
        """Where the newest one lies, or "" if there is none."""
        folders = map(os.path.dirname, self._preferences.settings.recent_files)
        return next(filter(os.path.isdir, folders), "")

    def _on_source_changed(self) -> None:
        if player := self._inputs.player:
            self._add(player.sound.path)

    def _on_take_saved(self) -> None:
        self._add(str(self._takes.last_saved))

    def _add(self, path: str) -> None:
        path = os.path.abspath(path)
        others = [one for one in self._preferences.settings.recent_files if one != path]
        self._preferences.change(recent_files=[path, *others][:_MOST_FILES])

    def _items(self) -> list[Item]:
        """Files of one name are told apart by their whole paths."""
        paths = [path for path in self._preferences.settings.recent_files if os.path.isfile(path)]
        names = [os.path.basename(path) for path in paths]
        return [
            Item(
                printable(name if names.count(name) == 1 else path),
                partial(self._inputs.open_file, path),
            )
            for name, path in zip(names, paths, strict=True)
        ]
