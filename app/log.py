"""The log file, which takes the tracebacks that the user is spared."""

import contextlib
import io
import logging
import platform
from logging.handlers import RotatingFileHandler
from pathlib import Path

from app import __version__
from app.storage import config_folder

_LOG_BYTES = 1 << 20

log = logging.getLogger(__name__)


class _LogFile(RotatingFileHandler):
    """It is made at the first entry. What a run writes begins with the version and platform."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, "a", _LOG_BYTES, 1, "utf-8", delay=True, errors="replace")
        self.setFormatter(logging.Formatter("%(asctime)s %(name)s: %(message)s"))
        self.failed = False

    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk must not turn an entry into a traceback."""
        self.failed = True

    def _open(self) -> io.TextIOWrapper:
        Path(self.baseFilename).parent.mkdir(parents=True, exist_ok=True)
        file = super()._open()
        python = platform.python_version()
        file.write(f"Tonescope {__version__}, Python {python}, {platform.platform()}\n")
        return file


def start_log() -> _LogFile:
    """Send the warnings of every logger to the file, from now on."""
    path = (config_folder() / "tonescope.log").absolute()
    root = logging.getLogger()
    for handler in root.handlers:
        if isinstance(handler, _LogFile) and handler.baseFilename == str(path):
            return handler
    file = _LogFile(path)
    root.addHandler(file)
    return file


def log_fault(error: BaseException) -> str:
    """Log a fault of Tonescope's own, and return one line about it for the user."""
    details = "The details could not be written to the log"
    with contextlib.suppress(RuntimeError):  # there is no home folder
        file = start_log()
        log.error("Unexpected fault", exc_info=error)
        if not file.failed:
            details = f"The details are in {file.baseFilename}"
    return f"Something went wrong in Tonescope ({error!r}). {details}."
