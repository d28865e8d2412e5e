"""The playhead and the selection in a file, and the selection's average on screen."""

import contextlib
from dataclasses import dataclass, replace
from functools import partial

from app.audio.files.excerpt import Excerpt
from app.audio.output.player import SHORTEST_STREAM_S
from app.formats.spectrogram import SHORTEST_SPAN_S
from app.session.analysis_control import AnalysisControl
from app.session.events import Event, Field, connect
from app.session.notifications import Notifications
from app.session.sound.inputs import Inputs
from app.session.timeline.file_picture import FilePicture
from app.session.timeline.screen import Screen
from app.session.timeline.time_range import Span, TimeRange
from app.worker import Config
from app.worker.selection_analysis import CancelledError, SelectionDisplay, analyse_selection

_STEP_S = 0.1  # that a key moves the playhead or the selection
_STEPS_IN_VIEW = 50  # at the least, in a zoom


@dataclass(frozen=True)
class Region:
    span_s: Span
    band_hz: Span | None = None  # to which hearing and saving are limited


class FileSelection:
    """Without a file its methods do nothing."""

    region = Field[Region | None]()
    is_measuring = Field[bool]()

    def __init__(
        self,
        notifications: Notifications,
        inputs: Inputs,
        screen: Screen,
        control: AnalysisControl,
        picture: FilePicture,
        time_range: TimeRange,
    ) -> None:
        self._notifications, self._inputs, self._screen = notifications, inputs, screen
        self._control, self._picture, self._time_range = control, picture, time_range
        self.region, self.region_changed = None, Event()
        self.is_measuring, self.is_measuring_changed = False, Event()
        self._wanted: tuple[Excerpt, Config] | None = None
        self._analysed: tuple[Excerpt, SelectionDisplay | None] | None = None  # None if it failed
        inputs.source_changed.connect(self.clear)
        screen.frozen_changed.connect(self._on_frozen_changed)
        connect(self.poll, self.region_changed, screen.frozen_changed)

    @property
    def excerpt(self) -> Excerpt | None:
        if not (region := self.region):
            return None
        return replace(self._picture.excerpt(region.span_s), band_hz=region.band_hz)

    def move_playhead(self, time_s: float) -> None:
        self.clear()
        if player := self._inputs.player:
            player.seek(time_s)

    def select(self, one_s: float, other_s: float, band_hz: Span | None = None) -> None:
        """Pause at the start of the span between two times."""
        if not (player := self._inputs.player):
            return
        duration_s, rate_hz = player.duration_s, player.rate_hz
        start_s = max(min(one_s, other_s, duration_s - SHORTEST_SPAN_S), 0)
        end_s = min(max(one_s, other_s, start_s + SHORTEST_SPAN_S), duration_s)
        start_s, end_s = (round(time_s * rate_hz) / rate_hz for time_s in (start_s, end_s))
        self._screen.set_frozen(True)
        player.loop_span(None)
        player.seek(start_s)
        self.region = Region((start_s, end_s), band_hz)

    def clear(self) -> None:
        self.region = None
        if player := self._inputs.player:
            player.loop_span(None)

    def toggle(self, length_s: float) -> None:
        """Select this much before the playhead, or after it at the file's start. Or deselect."""
        if self.region:
            self.move_playhead(self.region.span_s[1])
        elif player := self._inputs.player:
            if self._time_range.is_zoomed:
                length_s = min(length_s, self._time_range.length_s / 2)
            end_s = max(player.position_s, length_s)
            self.select(end_s - length_s, end_s)

    def step(self, way: int) -> None:
        """Move the selection, or else the playhead, one step earlier (-1) or later (1)."""
        if not (player := self._inputs.player):
            return
        if region := self.region:
            start_s, end_s = region.span_s
            shift_s = min(max(way * self._step_s, -start_s), player.duration_s - end_s)
            self.select(start_s + shift_s, end_s + shift_s, region.band_hz)
        else:
            held = self._screen.held  # a captured chord
            self.move_playhead((held.time_s if held else player.position_s) + way * self._step_s)

    def step_start(self, way: int) -> None:
        if region := self.region:
            start_s, end_s = region.span_s
            start_s = min(start_s + way * self._step_s, end_s - SHORTEST_SPAN_S)
            self.select(start_s, end_s, region.band_hz)

    def loop(self) -> None:
        if self.region and (player := self._inputs.player):
            player.loop_span(self.region.span_s)
            self._screen.set_frozen(False)

    def poll(self) -> None:
        """Keep the average in step with the settings, and show it in a pause there."""
        is_open, is_there = self._picture.is_current, self._holds_playhead()
        self._time_range.update(stays=is_there)  # a loop must not carry the view to and fro
        excerpt = self._picture.excerpt(self.region.span_s) if self.region and is_open else None
        if (wanted := (excerpt, self._control.config) if excerpt else None) != self._wanted:
            self._wanted = wanted
            if wanted:
                self._notifications.run(partial(self._analyse, wanted))
        analysed, display = self._analysed or (None, None)
        self.is_measuring = excerpt is not None and analysed != excerpt
        is_shown = is_there and self._screen.frozen and analysed == excerpt
        self._screen.set_selection_display(display if is_shown else None)

    @property
    def _step_s(self) -> float:
        view = self._time_range
        return min(_STEP_S, view.length_s / _STEPS_IN_VIEW) if view.is_zoomed else _STEP_S

    def _holds_playhead(self) -> bool:
        if not (self.region and self._picture.is_current and (player := self._inputs.player)):
            return False
        start_s, end_s = self.region.span_s
        return start_s - SHORTEST_SPAN_S <= player.position_s <= end_s + SHORTEST_STREAM_S

    def _on_frozen_changed(self) -> None:
        """A file that is resumed in its selection repeats that selection."""
        if not self._screen.frozen and self._holds_playhead():
            self.loop()

    def _analyse(self, wanted: tuple[Excerpt, Config]) -> None:
        display = None
        try:
            with contextlib.suppress(CancelledError):
                display = analyse_selection(*wanted, lambda: self._wanted is wanted)
        finally:
            if self._wanted is wanted:
                self._analysed = wanted[0], display
