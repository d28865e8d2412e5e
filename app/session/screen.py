"""What belongs on screen: the newest frame or a held one, and the history behind it."""

import threading
import time
from collections import deque
from collections.abc import Sequence

from app.audio.microphone import STALL_S
from app.session.inputs import Inputs
from app.session.lookback import LookBack
from app.session.notifications import Notifications
from app.session.open_file import OpenFile
from app.worker import Column, Config, Display, Worker
from app.worker.column_writer import ColumnWriter
from app.worker.thread import HISTORY_COLUMNS, Analysis
from dspcore.arrays import FloatArray


class Screen:
    def __init__(self, inputs: Inputs, worker: Worker, notifications: Notifications) -> None:
        self.shown: Display | None = None
        self.analysis: Analysis | None = None  # that it comes from
        self.columns: deque[Column] = deque(maxlen=HISTORY_COLUMNS)
        self.column_count = 0  # ever received: a view tells from it how many are new
        self.past: LookBack | None = None  # while frozen
        self.selected: Display | None = None  # a file's selection, which stands in front of `shown`
        self.unfinished_columns = 0  # how many of the newest may still change
        self.rewrites = 0  # counts the times that a frozen history was computed anew
        self._written_as: object = None  # the spectrogram's settings in the history
        self._rewriting = threading.Lock()
        self._file: OpenFile | None = None
        self._inputs, self._worker, self._notifications = inputs, worker, notifications
        self._held = False
        self._newest: Display | None = None

    @property
    def frozen(self) -> bool:
        """For a file, frozen and paused are one thing."""
        return player.paused if (player := self._inputs.player) else self._held

    @property
    def file(self) -> OpenFile | None:
        player = self._inputs.player
        if (self._file.player if self._file else None) is not player:
            self.close_file()
            self._file = OpenFile(player, self._notifications) if player else None
        return self._file

    def close_file(self) -> list[threading.Thread]:
        self.selected = None
        return [self._file.close()] if self._file else []

    def recent_past(self) -> LookBack | None:
        """Return `past`, or what it would be if the screen were frozen now."""
        if self.past or not (self._newest and self.analysis):
            return self.past
        past = LookBack(self._newest, self.columns, self.analysis.ring)
        return past if past.columns else None

    def set_frozen(self, frozen: bool) -> None:
        """A file that is let go with a stretch selected repeats that stretch."""
        if not (player := self._inputs.player):
            self._held = frozen and self.shown is not None
            return
        if not frozen and (file := self.file) and file.selection and file.is_at_selection:
            player.loop_span(file.selection.span_s)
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
        self._rewrite_past(config)
        if file := self.file:
            file.update(config)
            self.selected = None if self._held else file.selection_display

    def _rewrite_past(self, config: Config) -> None:
        """The worker redraws its own recent sound, but a frozen picture's may be older."""
        before, self._written_as = self._written_as, (config.spectrogram, config.plain_spectrogram)
        if not ((past := self.past) and config.spectrogram and before != self._written_as):
            return
        settings, hop = self._written_as, round(past.step_s * past.rate_hz)

        def read(columns: Sequence[Column]) -> FloatArray:
            return past.between(columns[-1].position - len(columns) * hop, columns[-1].position)

        def rewrite() -> None:
            plain = config.plain_spectrogram
            writer = ColumnWriter(past.rate_hz, past.step_s, plain, read, past.columns)
            with self._rewriting:
                while writer.unread and self._written_as == settings:
                    writer.process(preview=True)
                self.rewrites += 1

        self._notifications.run(rewrite)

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
        self.unfinished_columns = analysis.unfinished_columns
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
