"""The clock by which the newest frame reaches the screen."""

from collections.abc import Callable

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

from app.session.quiet import Quiet
from app.session.session import Session
from app.ui.view import View
from app.worker import Display

_FRAME_MS = 17  # one frame of a 60 Hz screen
_RETRY_MS = 3  # on a busy machine a frame that is a little late is still painted, not skipped
_DOZING_MS, _DOZE_AFTER_TICKS = 68, 60  # for a frozen or hidden window in which nothing moves


class Pacer(QObject):
    began = Signal()  # a frame was painted, after none

    def __init__(self, window: QWidget, session: Session, view: Callable[[], View]) -> None:
        super().__init__(window)
        self._window, self._session, self._view = window, session, view
        self._drawn: tuple[Display | None, object] | None = None
        self._still_ticks = 0
        self._quiet, self.resting = Quiet(), False
        self._beat = QTimer(self, interval=_FRAME_MS)
        self._retry = QTimer(self, interval=_RETRY_MS, singleShot=True)
        for timer, job in ((self._beat, self._tick), (self._retry, self._paint)):
            timer.setTimerType(Qt.TimerType.PreciseTimer)
            timer.timeout.connect(job)
        self._beat.start()

    def redraw(self) -> None:
        """Give the view its frame again, even if it is the same one."""
        self._drawn = (self._drawn[0], None) if self._drawn else None

    def _tick(self) -> None:
        session, window = self._session, self._window
        unseen = window.isMinimized() or not (
            window.isVisible() and window.windowHandle().isExposed()
        )
        self._retry.stop()
        self._set_still(self._still_ticks + 1 if session.frozen or unseen else 0)
        # Unpaced, the worker takes the sound in large batches, and there is little to paint.
        heard = None if session.frozen or unseen else session.inputs.microphone
        self.resting = self._quiet.holds(heard.ring if heard else None, session.shown)
        if session.frozen or unseen or self.resting:
            session.diagnostics.rest()
        if unseen:
            session.advance()
            return
        if session.inputs.player or not (
            session.frozen or self.resting
        ):  # a paused file still seeks
            session.worker.pace(_FRAME_MS / 1000)
        self._paint()

    def _set_still(self, ticks: int) -> None:
        dozed, self._still_ticks = self._still_ticks > _DOZE_AFTER_TICKS, ticks
        if dozed != (dozes := ticks > _DOZE_AFTER_TICKS):
            self._beat.setInterval(_DOZING_MS if dozes else _FRAME_MS)

    def _paint(self) -> None:
        session = self._session
        display, running = session.advance(), not (session.frozen or self.resting)
        before = self._drawn[0] if self._drawn else None
        state = (display, (session.config, session.reference, session.frozen))
        if self._drawn != state:
            self._drawn = state
            self._view().show_display(display)
        elif display and running:
            self._retry.start()
            return
        elif not self._view().animate():
            return
        self._set_still(0)
        QCoreApplication.sendPostedEvents(None, QEvent.Type.MetaCall)  # the plots' queued updates
        QCoreApplication.sendPostedEvents(self._window, QEvent.Type.UpdateRequest)  # paints, now
        if display and display is not before:
            session.diagnostics.painted(display, running=running)
            if before is None:
                self.began.emit()
