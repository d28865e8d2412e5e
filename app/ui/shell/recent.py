"""The sound files that were last recorded or opened."""

import os
from functools import partial

from app.session.session import Session
from app.text_format import printable
from app.ui.actions.action import Item, Pick

_MOST_FILES = 8


class RecentFiles:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._seen: dict[str, object] = {}  # the take and the file that were last added
        self.pick = Pick("Open a recent file", self._items)

    @property
    def folder(self) -> str:
        """Where the newest one lies, or "" if there is none."""
        folders = map(os.path.dirname, self._session.settings.recent_files)
        return next(filter(os.path.isdir, folders), "")

    def update(self) -> None:
        """Add a take that has just been saved, or a file that has just been opened."""
        player, take = self._session.inputs.player, self._session.takes.last_saved
        if player and player is not self._seen.get("file"):
            self._add(player.sound.path)
        if take and take != self._seen.get("take"):
            self._add(str(take))
        self._seen = {"file": player, "take": take}

    def _add(self, path: str) -> None:
        path = os.path.abspath(path)
        others = [one for one in self._session.settings.recent_files if one != path]
        self._session.preferences.change(recent_files=[path, *others][:_MOST_FILES])

    def _items(self) -> list[Item]:
        """Files of one name are told apart by their whole paths."""
        paths = [path for path in self._session.settings.recent_files if os.path.isfile(path)]
        names = [os.path.basename(path) for path in paths]
        return [
            Item(
                printable(name if names.count(name) == 1 else path),
                partial(self._session.open_file, path),
            )
            for name, path in zip(names, paths, strict=True)
        ]
