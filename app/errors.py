"""Failures that the user can act on."""

import contextlib
import errno
import os
import sys
from collections.abc import Iterator
from os import PathLike
from typing import TextIO

_REMEDIES = {
    errno.ENOSPC: "the disk is full; free some space or choose another folder",
    errno.EDQUOT: "the disk quota is used up; free some space or choose another folder",
    errno.EFBIG: "the disk allows no larger file; choose another disk",
    errno.EACCES: "permission denied; check the permissions or choose another place",
    errno.EPERM: "permission denied; check the permissions or choose another place",
    errno.EROFS: "the disk is read-only; choose another folder",
    errno.ENOENT: "no such file or folder; check the path",
    errno.ENOTDIR: "part of the path is not a folder; check the path",
    errno.EEXIST: "a file stands where a folder is needed; choose another path",
    errno.EISDIR: "it is a folder; name a file",
    errno.EBADF: "it is closed; send it to a file or a terminal",
    errno.EINVAL: "it is no valid name, or matches no file or several; check the path",
}
_SHARING_VIOLATION = 32


class UserError(Exception):
    """Its message is one line that names the cause and the remedy. It is shown as it stands."""


class UsageError(UserError):
    """The flags of a command do not go together."""


class NoSoundError(UserError):
    """What was asked for needs sound, and none has arrived yet."""


def file_error(path: str | PathLike[str], error: OSError) -> UserError:
    """Put an operating system's refusal into words."""
    if isinstance(error, PermissionError) and _is_in_use(path):
        return UserError(f"{path}: it is in use by another program; close it there and try again")
    return UserError(f"{path}: {_REMEDIES.get(error.errno or 0, error.strerror or error)}")


def _is_in_use(path: str | PathLike[str]) -> bool:
    """Windows calls a locked file forbidden. Asking to have it alone tells the two apart."""
    if sys.platform == "win32":
        import _winapi

        try:
            reading = (
                _winapi.GENERIC_READ,
                0,
                _winapi.NULL,
                _winapi.OPEN_EXISTING,
                0,
                _winapi.NULL,
            )
            _winapi.CloseHandle(_winapi.CreateFile(os.fspath(path), *reading))
        except OSError as error:
            return error.winerror == _SHARING_VIOLATION
    return False


def is_closed_pipe(error: OSError) -> bool:
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return on_windows or isinstance(error, BrokenPipeError)


def discard_output(stream: TextIO) -> None:
    """After a failed write. What is buffered can never be written, and exit must not try again."""
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def complaint(message: object) -> str:
    return " ".join(["tonescope:", *str(message).splitlines()]) + "\n"


def complain(message: object) -> None:
    """Print one line on stderr."""
    with contextlib.suppress(OSError):  # the terminal may be gone, and a take still to be finished
        print(complaint(message), end="", file=sys.stderr, flush=True)


@contextlib.contextmanager
def native_chatter_hidden() -> Iterator[None]:
    """Keep stderr for our own lines, unless TONESCOPE_DEBUG is set.

    ALSA, JACK, PortAudio and the MP3 decoder all print there, pages of it for one failure.
    """
    if sys.__stderr__ is None or os.environ.get("TONESCOPE_DEBUG"):
        yield
        return
    with open(os.dup(2), "w", buffering=1, errors="backslashreplace") as ours:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        try:
            with contextlib.redirect_stderr(ours):
                yield
        finally:
            os.dup2(ours.fileno(), 2)
