"""Keeping the screen on while the user's hands are elsewhere."""

import logging
import math
import threading
import time

from app.session.sound.takes import Takes
from dspcore import Frame

_AFTER_NOTE_S = 120.0  # long enough to change a string or find the next piece

log = logging.getLogger(__name__)


class KeepAwake:
    """Stops the screen saver in a presentation, during a take and while notes are played."""

    def __init__(self, takes: Takes) -> None:
        self.is_presenting = False
        self._takes = takes
        self._last_note_s = -math.inf
        self._release: threading.Event | None = None  # while the screen is kept on
        self._threads: list[threading.Thread] = []

    def process(self, frame: Frame) -> None:
        if frame.notes or frame.pitch_hz:
            self._last_note_s = time.perf_counter()

    def poll(self) -> None:
        is_playing = time.perf_counter() - self._last_note_s < _AFTER_NOTE_S
        if not (self.is_presenting or self._takes.active or is_playing):
            self.stop()
        elif self._release is None:
            self._release = threading.Event()
            thread = threading.Thread(target=_hold, args=[self._release], name="awake", daemon=True)
            self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
            thread.start()

    def stop(self) -> list[threading.Thread]:
        """Let the screen sleep, and return the threads that may still be telling the desktop so."""
        if self._release:
            self._release.set()
            self._release = None
        return self._threads


def _hold(release: threading.Event) -> None:
    """It has a thread of its own, since a desktop may take seconds to answer."""
    try:
        from wakepy import keep

        with keep.presenting(on_fail="pass"):  # a bare window manager has no service to ask
            release.wait()
    except Exception as error:
        log.warning("Keeping the screen on failed: %r", error)
