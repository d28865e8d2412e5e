"""The timer that fetches the newest frame and has the view paint it."""

import time
from collections.abc import Callable

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

from app.session.diagnostics import Diagnostics
from app.session.sound.inputs import Inputs
from app.session.sound.silence import SilenceDetector
from app.session.timeline.timeline import Position, Timeline
from app.ui.view import View
from app.worker import Display

_FRAME_MS = 17  # one frame of a 60 Hz screen
_HALF_RATE_FRAME_MS = 33
_RETRY_MS = 3  # on a busy machine a frame that is a little late is still painted, not skipped
_SLOW_FRAME_MS, _SLOW_AFTER_TICKS = 50, 60  # for a frozen or hidden window in which nothing moves
_POLL_S = 0.095  # for the news of other threads, and figures that people read
_QUEUED_CALL, _REPAINT = QEvent.Type.MetaCall, QEvent.Type.UpdateRequest


class FrameTimer(QObject):
    began = Signal()  # a frame was painted, after none
    poll_due = Signal()  # just before a frame, so that both share one wake-up and one repaint

    def __init__(
        self,
        window: QWidget,
        inputs: Inputs,
        timeline: Timeline,
        diagnostics: Diagnostics,
        view: Callable[[], View],
    ) -> None:
        super().__init__(window)
        self._window = window
        self._inputs = inputs
        self._timeline = timeline
        self._diagnostics = diagnostics
        self._view = view
        self._painted: Display | None = None
        self.frame_ms = _FRAME_MS
        self._still_ticks = 0
        self._polled_s = time.perf_counter()
        self._silence = SilenceDetector()
        self.is_idle = False
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._retry = QTimer(self, interval=_RETRY_MS, singleShot=True)
        for timer, job in ((self._timer, self._tick), (self._retry, self._paint)):
            timer.setTimerType(Qt.TimerType.PreciseTimer)
            timer.timeout.connect(job)
        self._timer.start()

    def set_half_rate(self, is_half: bool) -> None:
        self.frame_ms = _HALF_RATE_FRAME_MS if is_half else _FRAME_MS
        self._set_still(0)

    def _tick(self) -> None:
        timeline, window = self._timeline, self._window
        if (now_s := time.perf_counter()) - self._polled_s >= _POLL_S:
            self._polled_s = now_s
            self.poll_due.emit()
        is_exposed = window.isVisible() and window.windowHandle().isExposed()
        unseen = window.isMinimized() or not is_exposed
        is_still = timeline.position is not Position.FOLLOWING or unseen
        self._retry.stop()
        self._set_still(self._still_ticks + 1 if is_still else 0)
        # In silence `pace` is not called, so the worker delivers only ten frames a second.
        microphone = None if is_still or timeline.frozen else self._inputs.microphone
        self.is_idle = self._silence.is_silent(
            microphone.ring if microphone else None, timeline.shown
        )
        if is_still or self.is_idle:
            self._diagnostics.pause()
        if unseen:
            timeline.pace(None)
            timeline.advance()
            return
        if not self.is_idle:
            timeline.pace(self.frame_ms / 1000)
        self._paint()

    def _set_still(self, ticks: int) -> None:
        self._still_ticks = ticks
        interval_ms = _SLOW_FRAME_MS if ticks > _SLOW_AFTER_TICKS else self.frame_ms
        if interval_ms != self._timer.interval():  # setting it restarts the timer
            self._timer.setInterval(interval_ms)

    def _paint(self) -> None:
        display = self._timeline.advance()
        view = self._view()
        running = not (self._timeline.frozen or self.is_idle)
        if view.is_stale:
            view.is_stale = False
            view.show_display(display)
        elif display and running:
            self._retry.start()
            return
        elif not view.animate():
            return
        self._set_still(0)
        QCoreApplication.sendPostedEvents(None, _QUEUED_CALL)  # the plots' queued updates
        QCoreApplication.sendPostedEvents(self._window, _REPAINT)  # paints, now
        before, self._painted = self._painted, display
        if display and display != before:
            self._diagnostics.painted(display, running=running)
            if before is None:
                self.began.emit()
