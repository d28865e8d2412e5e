"""The file that is open: its picture, the part in view, the playhead and the selection."""

import contextlib
import threading
from dataclasses import dataclass, replace

from app.audio.excerpt import Excerpt
from app.audio.player import SHORTEST_STREAM_S, FilePlayer
from app.formats.spectrogram import SHORTEST_SPAN_S
from app.session.notifications import Notifications
from app.session.time_range import Span, TimeRange
from app.worker import Config
from app.worker.file_renderer import FileRenderer
from app.worker.selection_analysis import CancelledError, SelectionDisplay, analyse_selection

_STEP_S = 0.1
_STEPS_IN_VIEW = 50  # at the least, in a zoom


@dataclass(frozen=True)
class Region:
    span_s: Span
    band_hz: Span | None = None  # to which hearing and saving are limited


class OpenFile:
    def __init__(self, player: FilePlayer, notifications: Notifications) -> None:
        self.player, self._notifications = player, notifications
        self.renderer = FileRenderer(player.sound.path)
        self.time_range = TimeRange(player.duration_s)
        self.selection: Region | None = None
        self.chosen_channel: int | None = None  # counting from 1; None is the loudest
        self._playhead_s, self._seek_count = 0.0, 0  # at the last update
        self._wanted: tuple[Excerpt, Config] | None = None
        self._analysed: tuple[Excerpt, SelectionDisplay | None] | None = None  # None if it failed

    @property
    def channel(self) -> int:
        return self.chosen_channel or self.renderer.loudest_channel or 1

    @property
    def step_s(self) -> float:
        """How far a key moves the playhead or the selection."""
        view = self.time_range
        return min(_STEP_S, view.length_s / _STEPS_IN_VIEW) if view.is_zoomed else _STEP_S

    @property
    def is_at_selection(self) -> bool:
        if not self.selection:
            return False
        start_s, end_s = self.selection.span_s
        return start_s - SHORTEST_SPAN_S <= self.player.position_s <= end_s + SHORTEST_STREAM_S

    @property
    def is_measuring(self) -> bool:
        return bool(self._wanted and not (self._analysed and self._analysed[0] == self._wanted[0]))

    @property
    def selection_display(self) -> SelectionDisplay | None:
        """The selection's average, while the file is paused there."""
        analysed, is_shown = self._analysed, self.player.paused and self.is_at_selection
        return analysed[1] if is_shown and analysed and analysed[0] == self._measured() else None

    def move_playhead(self, time_s: float) -> None:
        self.clear_selection()
        self.player.seek(time_s)

    def select(self, one_s: float, other_s: float, band_hz: Span | None = None) -> None:
        """Pause at the start of the span between two times."""
        duration_s, rate_hz = self.player.duration_s, self.player.rate_hz
        start_s = max(min(one_s, other_s, duration_s - SHORTEST_SPAN_S), 0)
        end_s = min(max(one_s, other_s, start_s + SHORTEST_SPAN_S), duration_s)
        start_s, end_s = (round(time_s * rate_hz) / rate_hz for time_s in (start_s, end_s))
        self.player.set_paused(True)
        self.move_playhead(start_s)
        self._seek_count = self.player.seek_count  # the view stays where the user selected
        self.selection = Region((start_s, end_s), band_hz)

    def shift(self, shift_s: float) -> None:
        """Move the selection, or else the playhead."""
        if not (region := self.selection):
            self.move_playhead(self.player.position_s + shift_s)
            return
        start_s, end_s = region.span_s
        shift_s = min(max(shift_s, -start_s), self.player.duration_s - end_s)
        self.select(start_s + shift_s, end_s + shift_s, region.band_hz)

    def toggle_selection(self, length_s: float) -> None:
        """Select this much before the playhead, or after it at the file's start."""
        if self.selection:
            self.move_playhead(self.selection.span_s[1])
        else:
            if self.time_range.is_zoomed:
                length_s = min(length_s, self.time_range.length_s / 2)
            end_s = max(self.player.position_s, length_s)
            self.select(end_s - length_s, end_s)

    def move_selection_start(self, shift_s: float) -> None:
        if region := self.selection:
            start_s, end_s = region.span_s
            self.select(min(start_s + shift_s, end_s - SHORTEST_SPAN_S), end_s, region.band_hz)

    def clear_selection(self) -> None:
        self.selection = None
        self.player.loop_span(None)

    def excerpt(self, region: Region) -> Excerpt:
        player = self.player
        start, end = (round(time_s * player.rate_hz) for time_s in region.span_s)
        return Excerpt(player.sound.path, player.rate_hz, self.channel, start, end, region.band_hz)

    def update(self, config: Config) -> None:
        """Keep the view with the playhead, and the selection's average with the settings."""
        player, chosen = self.player, config.channel
        self.chosen_channel = chosen if chosen and chosen <= player.channels else None
        before_s, self._playhead_s = self._playhead_s, player.position_s
        is_seek, self._seek_count = self._seek_count != player.seek_count, player.seek_count
        if not self.is_at_selection:  # a loop must not carry the view to and fro
            self.time_range.on_playhead_moved(before_s, self._playhead_s, is_seek=is_seek)
        while self.renderer.notifications:
            self._notifications.warn(self.renderer.notifications.pop(0))
        excerpt = self._measured()
        if (wanted := (excerpt, config) if excerpt else None) != self._wanted:
            self._wanted = wanted
            if wanted:
                self._notifications.run(lambda: self._analyse(wanted))

    def close(self) -> threading.Thread:
        """Stop all work, and return the thread that may take a moment to end."""
        self._wanted = None
        self.renderer.stop()
        return self.renderer.thread

    def _measured(self) -> Excerpt | None:
        return self.excerpt(replace(self.selection, band_hz=None)) if self.selection else None

    def _analyse(self, wanted: tuple[Excerpt, Config]) -> None:
        display = None
        try:
            with contextlib.suppress(CancelledError):
                display = analyse_selection(*wanted, lambda: self._wanted is wanted)
        finally:
            if self._wanted is wanted:
                self._analysed = wanted[0], display
