"""Writing files so that nothing is lost, and reading text as people really save it."""

import codecs
import contextlib
import itertools
import os
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from app.errors import UserError, file_error

_LOCK_PATIENCE_S = 2.0  # another process holds the lock for milliseconds, unless it is stopped
# Word processors turn a minus into any of these: hyphens, dashes and Unicode's own minus signs.
_TO_MINUS = str.maketrans(dict.fromkeys("‐‑‒–—―−\u00ad˗⁻₋﹣－", "-"))
_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's, so it is tried first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def config_folder() -> Path:
    """Return the folder of the settings and the log. XDG_CONFIG_HOME counts on every system."""
    import platformdirs  # the commands on files do not need it

    if chosen := os.environ.get("XDG_CONFIG_HOME"):
        return Path(chosen) / "tonescope"
    return platformdirs.user_config_path("tonescope", appauthor=False, roaming=True)


def write_atomically(path: Path, data: bytes) -> None:
    """Leave either the whole new file at `path` or whatever was there before."""
    try:
        if path.exists() and not path.is_file():  # a pipe or device cannot be swapped
            path.write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".tonescope-{os.urandom(4).hex()}.part")
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise file_error(path, error) from None


@contextlib.contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keep other processes out while `path` is read, changed and written. Raises OSError too."""
    import filelock  # slow to load, and most runs save nothing

    try:
        with filelock.FileLock(path.with_name(f"{path.name}.lock"), timeout=_LOCK_PATIENCE_S):
            yield
    except filelock.Timeout:
        raise UserError(f"{path}: another Tonescope is holding it; close that one") from None


def numbered(path: Path) -> Iterator[Path]:
    """Yield take.wav, take-2.wav, take-3.wav and so on."""
    yield path
    for number in itertools.count(2):
        yield path.with_stem(f"{path.stem}-{number}")


def dated_stem(kind: str) -> str:
    """Return a name that sorts by time and is legal on every system."""
    return f"{kind}-{datetime.now():%Y-%m-%d-%H%M%S}"


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise file_error(folder, error) from None


def read_text(path: Path, *, limit_bytes: int) -> str:
    """Decode UTF-8, UTF-16 and UTF-32, marked or not; take anything else as Windows Latin-1."""
    try:
        if path.exists() and not (path.is_file() or path.is_dir()):  # a pipe would wait for ever
            raise UserError(f"{path}: it is not a regular file; choose another")
        with path.open("rb") as file:
            data = file.read(limit_bytes + 1)
    except OSError as error:
        raise file_error(path, error) from None
    if len(data) > limit_bytes:
        raise UserError(
            f"{path}: it is over the limit of {limit_bytes >> 20} MiB; is it the right file?"
        )
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) // 4:  # mostly ASCII in two bytes a letter
        return data.decode("utf-16-be" if even > odd else "utf-16-le", errors="replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def with_plain_minus(text: str) -> str:
    return text.translate(_TO_MINUS)
