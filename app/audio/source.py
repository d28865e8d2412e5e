"""What every source of sound has in common."""

import logging
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable

from app.audio.ring import RingBuffer

_RESTART_S = 0.5  # so that a repeating fault does not make a busy loop

log = logging.getLogger(__name__)


class Source(ABC):
    """Fills a ring from a thread of its own. No method blocks, so the GUI thread may call any.

    A new `ring` is a new stream: another format, or another place in a file.
    """

    def __init__(self, title: str) -> None:
        self.title = title
        self.ring: RingBuffer | None = None
        self.problem: str | None = None  # why no sound is arriving
        # Its thread tells of a problem, or of other news, through these.
        self.warn: Callable[[str], object] = log.warning
        self.notify: Callable[[str], object] = log.info
        self.saves_power = False  # it may then deliver larger blocks, less often
        self._stopping = threading.Event()
        self.thread = threading.Thread(target=self._keep_running, name="source", daemon=True)

    def start(self) -> None:
        self.thread.start()

    def release(self) -> None:  # noqa: B027 - most sources are never held
        """Start delivering, if the source was created `held` until the window is built."""

    def stop(self) -> None:
        self._stopping.set()

    @abstractmethod
    def _run(self) -> None:
        """Deliver sound until `_stopping` is set."""

    def _keep_running(self) -> None:
        while not self._stopping.is_set():
            try:
                self._run()
            except Exception as error:
                log.exception("The source failed")
                self.warn(f"The input hit a fault and was restarted ({error!r}).")
                self._stopping.wait(_RESTART_S)
