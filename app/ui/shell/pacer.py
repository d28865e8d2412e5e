"""The clock by which the newest frame reaches the screen."""

from collections.abc import Callable

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

from app.session.diagnostics import Diagnostics
from app.session.inputs import Inputs
from app.session.quiet import Quiet
from app.session.screen import Screen
from app.ui.view import View
from app.worker import Display, Worker

_FRAME_MS = 17  # one frame of a 60 Hz screen
_RETRY_MS = 3  # on a busy machine a frame that is a little late is still painted, not skipped
_DOZING_MS, _DOZE_AFTER_TICKS = 68, 60  # for a frozen or hidden window in which nothing moves


class Pacer(QObject):
    began = Signal()  # a frame was painted, after none

    def __init__(
        self,
        window: QWidget,
        inputs: Inputs,
        screen: Screen,
        worker: Worker,
        diagnostics: Diagnostics,
        view: Callable[[], View],
    ) -> None:
        super().__init__(window)
        self._window, self._inputs, self._screen = window, inputs, screen
        self._worker, self._diagnostics, self._view = worker, diagnostics, view
        self._painted: Display | None = None
        self._still_ticks = 0
        self._quiet, self.resting = Quiet(), False
        self._beat = QTimer(self, interval=_FRAME_MS)
        self._retry = QTimer(self, interval=_RETRY_MS, singleShot=True)
        for timer, job in ((self._beat, self._tick), (self._retry, self._paint)):
            timer.setTimerType(Qt.TimerType.PreciseTimer)
            timer.timeout.connect(job)
        self._beat.start()

    def _tick(self) -> None:
        screen, window = self._screen, self._window
        is_exposed = window.isVisible() and window.windowHandle().isExposed()
        unseen = window.isMinimized() or not is_exposed
        is_still = screen.frozen or unseen
        self._retry.stop()
        self._set_still(self._still_ticks + 1 if is_still else 0)
        # Unpaced, the worker takes the sound in large batches, and there is little to paint.
        microphone = None if is_still else self._inputs.microphone
        self.resting = self._quiet.holds(microphone.ring if microphone else None, screen.shown)
        if is_still or self.resting:
            self._diagnostics.rest()
        if unseen:
            screen.advance()
            return
        # A paused file is paced too, because it still seeks.
        if self._inputs.player or not (screen.frozen or self.resting):
            self._worker.pace(_FRAME_MS / 1000)
        self._paint()

    def _set_still(self, ticks: int) -> None:
        dozed, self._still_ticks = self._still_ticks > _DOZE_AFTER_TICKS, ticks
        if dozed != (dozes := ticks > _DOZE_AFTER_TICKS):
            self._beat.setInterval(_DOZING_MS if dozes else _FRAME_MS)

    def _paint(self) -> None:
        display, view = self._screen.advance(), self._view()
        running = not (self._screen.frozen or self.resting)
        if view.is_stale:
            view.is_stale = False
            view.show_display(display)
        elif display and running:
            self._retry.start()
            return
        elif not view.animate():
            return
        self._set_still(0)
        QCoreApplication.sendPostedEvents(None, QEvent.Type.MetaCall)  # the plots' queued updates
        QCoreApplication.sendPostedEvents(self._window, QEvent.Type.UpdateRequest)  # paints, now
        before, self._painted = self._painted, display
        if display and display != before:
            self._diagnostics.painted(display, running=running)
            if before is None:
                self.began.emit()
