"""What belongs on screen: the newest frame or a held one, and the history behind it."""

import time
from collections import deque

from app.audio.microphone import STALL_S
from app.session.inputs import Inputs
from app.session.lookback import LookBack
from app.session.notifications import Notifications
from app.worker import Column, Display, Worker
from app.worker.thread import HISTORY_COLUMNS, Analysis


class Screen:
    def __init__(self, inputs: Inputs, worker: Worker, notifications: Notifications) -> None:
        self.shown: Display | None = None
        self.analysis: Analysis | None = None  # that it comes from
        self.columns: deque[Column] = deque(maxlen=HISTORY_COLUMNS)
        self.column_count = 0  # ever received: a view tells from it how many are new
        self.past: LookBack | None = None  # while frozen
        self._inputs, self._worker, self._notifications = inputs, worker, notifications
        self._held = False
        self._newest: Display | None = None

    @property
    def frozen(self) -> bool:
        """For a file, frozen and paused are one thing."""
        return player.paused if (player := self._inputs.player) else self._held

    def set_frozen(self, frozen: bool) -> None:
        """A file that is let go with a stretch selected repeats that stretch."""
        if not (player := self._inputs.player):
            self._held = frozen and self.shown is not None
            return
        if not frozen and self.past and self.shown and (span_s := self.shown.span_s):
            if self.past.wraps:
                self._notifications.notify(
                    "To loop a selection, make it within one pass of the file."
                )
            else:
                player.loop_span(span_s)
        player.set_paused(frozen)
        self._held &= frozen

    def hold(self, display: Display) -> None:
        """Freeze on a display other than the newest."""
        self.set_frozen(True)
        self._keep_past()
        if self.past and not self.past.find(display.position):
            self.past = None
        self.shown, self._held, self._newest = display, True, None

    def release(self) -> None:
        """Let go of what is held, as for a new source."""
        self._held = False

    def look_back(self, place: int, other_end: int | None = None) -> None:
        """Show a moment of `past`, or the average of a stretch of it."""
        if self.past:
            if other_end is None:
                self.past.go_to(place)
            else:
                self.past.select(place, other_end)
            self.shown = self.past.display(self._worker.config)

    def advance(self, analysis: Analysis | None) -> None:
        """Bring `shown` up to date. `analysis` is the present stream's, once that has results."""
        ring, config = self._inputs.source.ring, self._worker.config
        if self._inputs.player and self.analysis and self.analysis.ring is not ring:
            self._held = False  # a seek
        if not self._held:
            if analysis:
                self._follow(analysis)
            elif not self.frozen:  # a seek while paused keeps the old picture until the new one
                self.analysis = self._newest = self.shown = None
            if self._newest and not self.frozen and self._has_stalled():
                self.shown = None
            if self.shown is None and self.columns:  # or old sound would stand at "now"
                self._clear_history()
        self._keep_past()
        if self.shown and self.frozen and self.shown.config is not config:
            self.shown = self.shown.under(config)

    def _follow(self, analysis: Analysis) -> None:
        if analysis is not self.analysis:
            self.analysis, wanted = analysis, self._worker.config.channel or 0
            if wanted > analysis.ring.channels and self._inputs.microphone:
                self._notifications.warn(
                    f"This input has no channel {wanted}, so its loudest is used.",
                    until=lambda: (
                        self.analysis is not analysis or self._worker.config.channel != wanted
                    ),
                )
            self._clear_history()
        for _ in range(len(analysis.columns)):
            self.columns.append(analysis.columns.popleft())
            self.column_count += 1
        if (latest := analysis.latest) is not self._newest:
            self._newest = self.shown = latest

    def _keep_past(self) -> None:
        newest, analysis = self._newest, self.analysis
        if not (self.frozen and self.shown and analysis and self.columns):
            self.past = None
        elif newest and not (self.past and self.past.newest is newest):
            past = LookBack(newest, self.columns, analysis.ring)
            self.past = past if past.columns else None

    def _clear_history(self) -> None:
        self.columns.clear()
        self.column_count += HISTORY_COLUMNS  # so that views redraw all of theirs

    def _has_stalled(self) -> bool:
        """A worker that is merely late on a busy machine must not cost the look back."""
        ring = microphone.ring if (microphone := self._inputs.microphone) else None
        return ring is not None and time.monotonic() - ring.arrival_s(ring.written - 1) > STALL_S
