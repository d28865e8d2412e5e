"""Finding an open file after it was moved, and a new folder for one that was deleted."""

import contextlib
import os
import sys
import tempfile
from pathlib import Path

# What file managers call the bin, and what network and FUSE drives call a deleted but open file.
_DELETED_PREFIXES = (".Trash", ".nfs", ".fuse_hidden", ".smbdelete")
_LONGEST_PATH_BYTES = 1024  # on macOS


def current_path(descriptor: int, opened_as: Path) -> Path | None:
    """Return where an open file is now, or None if it was deleted or put in the bin."""
    if sys.platform == "win32" or _leads_to(opened_as, descriptor):  # Windows lets nobody move it
        return opened_as
    with contextlib.suppress(OSError):
        path = _system_path(descriptor)
        if _leads_to(path, descriptor) and not _is_in_bin(path):
            return path
    return None


def rescue_folders(lost: Path) -> list[Path]:
    """Return the folders to try, best first. The one that the user removed is not made again."""
    home = Path(os.path.expanduser("~"))
    folders = (home / "Tonescope", home, Path(tempfile.gettempdir()))
    return [one for one in folders if os.path.isdir(one) or one != lost.absolute().parent]


def _leads_to(path: Path, descriptor: int) -> bool:
    try:
        return os.path.samestat(os.stat(path), os.fstat(descriptor))
    except OSError:
        return False


def _system_path(descriptor: int) -> Path:
    if sys.platform == "darwin":
        import fcntl

        name = fcntl.fcntl(descriptor, fcntl.F_GETPATH, bytes(_LONGEST_PATH_BYTES))
        return Path(os.fsdecode(name.partition(b"\0")[0]))
    return Path(os.readlink(f"/proc/self/fd/{descriptor}"))


def _is_in_bin(path: Path) -> bool:
    is_hidden_away = any(part.startswith(_DELETED_PREFIXES) for part in path.parts)
    return is_hidden_away or "/Trash/files/" in path.as_posix()
