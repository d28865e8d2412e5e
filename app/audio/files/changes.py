"""Noticing that an open file was exported again or deleted."""

import os
import time
from typing import NamedTuple

from app.errors import UserError

_TAIL_BYTES = 4096  # of a file's end, to tell a file that grew from one that was written anew
_SETTLE_S = 0.5  # a file that stays the same for this long is taken as finished


class FileChangedError(UserError):
    """The file no longer holds the sound that was opened."""


class FileState(NamedTuple):
    inode: int
    size_bytes: int
    modified_ns: int


def file_state(path: str) -> FileState | None:
    """Return None if there is no such file."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return FileState(status.st_ino, status.st_size, status.st_mtime_ns)


class FileWatch:
    """Remembers a file as it was when it was opened. Raises OSError if it cannot be read."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._opened = file_state(path)
        self._tail = self._read_tail()
        self._seen = self._opened
        self._reported = self._opened
        self._seen_s = time.perf_counter()

    def check(self, *, must_exist: bool) -> None:
        """Raise unless what was opened is still there. A recording or download may have grown."""
        state = file_state(self._path)
        if state is None:
            if must_exist:
                raise self.deleted_error()
        elif state != self._opened and not self._has_only_grown(state):
            raise self.changed_error()

    def changed_error(self) -> FileChangedError:
        return FileChangedError(f"{self._path}: it changed while it was being read; try again")

    def deleted_error(self) -> UserError:
        return UserError(f"{self._path}: it was deleted or moved; put it back, or open it again")

    def poll(self) -> bool:
        """Return True, once for each change, when the file has changed and come to rest."""
        now_s = time.perf_counter()
        if now_s - self._seen_s < _SETTLE_S:
            return False
        earlier = self._seen
        self._seen = file_state(self._path)
        self._seen_s = now_s
        if self._seen != earlier or self._seen == self._reported:
            return False
        self._reported = self._seen
        return True

    def _has_only_grown(self, state: FileState) -> bool:
        opened = self._opened
        if not opened or state.inode != opened.inode or state.size_bytes <= opened.size_bytes:
            return False
        try:
            return self._read_tail() == self._tail
        except OSError:
            return False

    def _read_tail(self) -> bytes:
        """Return the bytes that were the file's last when it was opened."""
        end = self._opened.size_bytes if self._opened else 0
        with open(self._path, "rb") as file:
            file.seek(max(end - _TAIL_BYTES, end // 2))  # a header changes as its file grows
            return file.read(end - file.tell())
