"""The settings in force, and their way to and from the disk."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from app.errors import UserError, file_error
from app.session.notices import Notices
from app.session.settings import Settings, keep_copy, load_settings, save_settings


class Preferences:
    def __init__(self, path: Path, notices: Notices) -> None:
        self.settings, problem = load_settings(path)
        self.listeners: list[Callable[[], None]] = []
        self._path: Path | None = path
        self._notices = notices
        self._saved = self.settings
        self._overridden: dict[str, Any] = {}  # the stored values of settings set by flags
        if problem:
            try:
                notices.warn(f"{problem} The old file is kept as {keep_copy(path)}.")
            except (OSError, UserError) as error:
                reason = file_error(path, error) if isinstance(error, OSError) else error
                notices.warn(f"{problem} It is left alone, and changes are not saved ({reason}).")
                self._path = None

    def follow(self, listener: Callable[[], None]) -> None:
        """Call `listener` now, and after every change."""
        self.listeners.append(listener)
        listener()

    def change(self, **values: Any) -> None:
        for key in values:
            self._overridden.pop(key, None)
        self._apply(replace(self.settings, **values))

    def override(self, **values: Any) -> None:
        """Change settings for this run only."""
        self._overridden = {key: getattr(self.settings, key) for key in values} | self._overridden
        self._apply(replace(self.settings, **values))

    def save(self) -> None:
        """Write the file, if anything has changed."""
        settings = replace(self.settings, **self._overridden)
        if self._path is None or settings == self._saved:
            return
        self._saved = settings
        try:
            save_settings(settings, self._path)
        except UserError as error:
            self._notices.warn(f"The settings were not saved: {error}.")

    def _apply(self, settings: Settings) -> None:
        if settings != self.settings:
            self.settings = settings
            for listener in self.listeners:
                listener()
