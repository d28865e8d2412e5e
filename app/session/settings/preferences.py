"""The settings in force, and their way to and from the disk."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from app.errors import UserError, file_error
from app.session.events import Event
from app.session.notifications import Notifications
from app.session.settings.values import Settings, keep_copy, load_settings, save_settings
from app.storage import locked, make_folder


def _merged(theirs: dict[str, Any], before: dict[str, Any], ours: dict[str, Any]) -> dict[str, Any]:
    """Return `theirs` with our changes since `before`, entry by entry at every depth."""
    merged = {key: value for key, value in theirs.items() if key in ours or key not in before}
    for key, value in ours.items():
        if all(isinstance(side.get(key), dict) for side in (theirs, before, ours)):
            merged[key] = _merged(theirs[key], before[key], value)
        elif key not in before or value != before[key]:
            merged[key] = value
    return merged


class Preferences:
    def __init__(self, path: Path, notifications: Notifications) -> None:
        self.settings, problem = load_settings(path)
        self.edited = Event()  # there may be something to `save`
        self._events: list[tuple[tuple[str, ...], Event]] = []
        self._path: Path | None = path
        self._notifications = notifications
        self._saved = self._tried = self.settings
        self._overridden: dict[str, Any] = {}  # the stored values of settings set by flags
        if problem:
            try:
                notifications.warn(f"{problem} The old file is kept as {keep_copy(path)}.")
            except (OSError, UserError) as error:
                reason = file_error(path, error) if isinstance(error, OSError) else error
                notifications.warn(
                    f"{problem} It is left alone, and changes are not saved ({reason})."
                )
                self._path = None

    def changed(self, *names: str) -> Event:
        """Return an event that is emitted once whenever any of these gets another value.

        A name is a field of `Settings`, or a property that is derived from them, as "tuning" is.
        """
        for name in names:
            getattr(self.settings, name)  # a misspelt name fails here, rather than stay silent
        event = Event()
        self._events.append((names, event))
        return event

    def change(self, **values: Any) -> None:
        for key in values:
            self._overridden.pop(key, None)
        self._apply(replace(self.settings, **values))
        self.edited.emit()

    def override(self, **values: Any) -> None:
        """Change settings for this run only."""
        self._overridden = {key: getattr(self.settings, key) for key in values} | self._overridden
        self._apply(replace(self.settings, **values))

    def save(self, *, again: bool = False) -> None:
        """Write what this window has changed, and leave the rest as other windows have saved it.

        What failed is tried `again` only on request, or with the next change.
        """
        settings = replace(self.settings, **self._overridden)
        if self._path is None or settings == (self._saved if again else self._tried):
            return
        self._tried = settings
        try:
            make_folder(self._path.parent)
            with locked(self._path):
                stored, problem = load_settings(self._path)
                if problem:
                    keep_copy(self._path)
                merged = _merged(vars(stored), vars(self._saved), vars(settings))
                save_settings(Settings(**merged), self._path)
            self._saved = settings
        except (OSError, UserError) as error:
            reason = file_error(self._path, error) if isinstance(error, OSError) else error
            self._notifications.warn(f"The settings were not saved: {reason}.")

    def _apply(self, settings: Settings) -> None:
        if settings == self.settings:
            return
        old, self.settings = self.settings, settings
        watched = {name for names, _ in self._events for name in names}
        changed = {name for name in watched if getattr(old, name) != getattr(settings, name)}
        for names, event in tuple(self._events):
            if not changed.isdisjoint(names):
                event.emit()
