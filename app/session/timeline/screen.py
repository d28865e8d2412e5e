"""What belongs on screen: the newest frame or a held one, and the history behind it."""

import time
from collections import deque

from app.audio.inputs.microphone import STALL_S
from app.errors import UserError
from app.formats.spectrum import Snapshot
from app.session.analysis_control import AnalysisControl
from app.session.events import Event, Field, observe
from app.session.notifications import Notifications
from app.session.sound.calibrations import Calibrations
from app.session.sound.inputs import Inputs
from app.session.timeline.lookback import LookBack
from app.worker import Column, Display
from app.worker.thread import HISTORY_COLUMNS, Analysis

_USUAL_RATE_HZ = 48000.0  # assumed until a frame has come


class Screen:
    """A `Display` equals only itself, so each new one is a change."""

    shown = Field[Display | None]()
    latest = Field[Display | None]()  # the worker's newest, also while another is held
    analysis = Field[Analysis | None]()  # that `shown` comes from
    past = Field[LookBack | None]()  # while frozen; its event also tells of a move within it
    rate_hz = Field[float]()  # of the open file, or of the last frame that was shown

    def __init__(
        self,
        notifications: Notifications,
        inputs: Inputs,
        control: AnalysisControl,
        calibrations: Calibrations,
    ) -> None:
        self._notifications, self._inputs = notifications, inputs
        self._control, self._calibrations = control, calibrations
        self.shown, self.shown_changed = None, Event()
        self.latest, self.latest_changed = None, Event()
        self.analysis, self.analysis_changed = None, Event()
        self.past, self.past_changed = None, Event()
        self.rate_hz, self.rate_hz_changed = _USUAL_RATE_HZ, Event()
        self.frozen_changed = Event()
        self.columns: deque[Column] = deque(maxlen=HISTORY_COLUMNS)
        self.columns_changed = Event()
        self.column_count = 0  # ever received: a view tells from it how many are new
        self.unfinished_columns = 0  # how many of the newest may still change
        self._selection_display: Display | None = None
        self._held = self._was_frozen = False
        self._newest: Display | None = None
        self._channel: int | None = None  # that was asked for
        self._channel_changed = Event()
        inputs.source_changed.connect(self._on_source_changed)
        observe(self._on_config_changed, control.config_changed)
        self.shown_changed.connect(self._on_shown_changed)

    @property
    def frozen(self) -> bool:
        """For a file, frozen and paused are one thing."""
        return player.paused if (player := self._inputs.player) else self._held

    @property
    def held(self) -> Display | None:
        """The display that stays on screen in place of the newest."""
        return self.shown if self._held else None

    def set_frozen(self, frozen: bool) -> None:
        if player := self._inputs.player:
            player.set_paused(frozen)
            self._held &= frozen
        else:
            self._held = frozen and self.shown is not None
        self._report_frozen()

    def hold(self, display: Display) -> None:
        """Freeze on a display other than the newest."""
        self.set_frozen(True)
        self._keep_past()
        if self.past and self.past.find(display.position):
            self.past_changed.emit()
        else:
            self.past = None
        self._held, self._newest = True, None
        self.shown = display
        self._report_frozen()

    def look_back(self, place: int, other_end: int | None = None) -> None:
        """Show a moment of `past`, or the average of a span of it."""
        if self.past:
            if other_end is None:
                self.past.go_to(place)
            else:
                self.past.select(place, other_end)
            self.shown = self.past.display(self._control.config)
            self.past_changed.emit()

    def set_selection_display(self, display: Display | None) -> None:
        """Show the average of a file's selection in place of its frames, until told None."""
        if display != self._selection_display:
            self._selection_display = display
            if not self._held:
                self.shown = display or self._newest

    def recent_past(self) -> LookBack | None:
        """Return `past`, or what it would be if the screen were frozen now."""
        if self.past or not (self._newest and self.analysis):
            return self.past
        past = LookBack(self._newest, self.columns, self.analysis.ring)
        return past if past.columns else None

    def advance(self) -> Display | None:
        """Fetch the worker's newest results, and return what belongs on screen now."""
        ring, analysis = self._inputs.source.ring, self._control.worker.analysis
        self.latest = analysis.latest if analysis and analysis.ring is ring else None
        if self._inputs.player and self.analysis and self.analysis.ring is not ring:
            self._held = False  # a seek
        if not self._held:
            if analysis and self.latest:
                self._receive(analysis)
            elif not self.frozen:  # a seek while paused keeps the old picture until the new one
                self.analysis = self._newest = self.shown = None
            if self._newest and not self.frozen and self._has_stalled():
                self.shown = None
            if self.shown is None and self.columns:  # or old sound would stand at "now"
                self._clear_history()
        self._keep_past()
        config = self._control.config
        is_frame = self.shown != self._selection_display
        if self.shown and is_frame and self.frozen and self.shown.config != config:
            self.shown = self.shown.under(config)
        self._report_frozen()
        return self.shown

    def snapshot(self, display: Display | None = None) -> Snapshot:
        """Return `display`, or else the frame on screen."""
        if not (shown := display or self.shown):
            raise UserError("There is no sound on screen yet. Choose an input and try again.")
        when = f"at {shown.time_s:.3f} s"
        if shown.span_s:
            when = "average of {:.3f} to {:.3f} s".format(*shown.span_s)
        elif shown.average_s:
            when += f", averaged over {shown.average_s:.3g} s"
        return Snapshot(
            self._inputs.source.title,
            when,
            shown.spectrum,
            shown.mean_power,
            shown.frame.notes,
            shown.frame.chord,
            self._calibrations.scaling,
            shown.windows,
        )

    def _on_source_changed(self) -> None:
        self._held = False
        if player := self._inputs.player:  # its picture needs the axis before any frame has come
            self.rate_hz = player.rate_hz
        self._report_frozen()

    def _on_config_changed(self) -> None:
        if self._control.config.channel != self._channel:
            self._channel = self._control.config.channel
            self._channel_changed.emit()

    def _on_shown_changed(self) -> None:
        if self.shown:
            self.rate_hz = self.shown.frame.rate_hz

    def _report_frozen(self) -> None:
        """`frozen` is no `Field`, because a file's own thread pauses it at its end."""
        if (frozen := self.frozen) != self._was_frozen:
            self._was_frozen = frozen
            self.frozen_changed.emit()

    def _receive(self, analysis: Analysis) -> None:
        if analysis != self.analysis:
            self.analysis = analysis
            if (self._channel or 0) > analysis.ring.channels and self._inputs.microphone:
                self._notifications.warn(
                    f"This input has no channel {self._channel}, so its loudest is used.",
                    until=[self.analysis_changed, self._channel_changed],
                )
            self._clear_history()
        if count := len(analysis.columns):
            self.columns.extend(analysis.columns.popleft() for _ in range(count))
            self.column_count += count
            self.unfinished_columns = analysis.unfinished_columns
            self.columns_changed.emit()
        if self.latest != self._newest:
            self._newest, self.shown = self.latest, self._selection_display or self.latest

    def _keep_past(self) -> None:
        newest, analysis = self._newest, self.analysis
        if not (self.frozen and self.shown and analysis and self.columns):
            self.past = None
        elif newest and not (self.past and self.past.newest == newest):
            past = LookBack(newest, self.columns, analysis.ring)
            self.past = past if past.columns else None

    def _clear_history(self) -> None:
        self.columns.clear()
        self.column_count += HISTORY_COLUMNS  # so that views redraw all of theirs
        self.columns_changed.emit()

    def _has_stalled(self) -> bool:
        """A worker that is merely late on a busy machine must not cost the look back."""
        ring = microphone.ring if (microphone := self._inputs.microphone) else None
        return ring is not None and time.monotonic() - ring.arrival_s(ring.written - 1) > STALL_S
