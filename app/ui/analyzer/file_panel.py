"""The whole of a file, or the part in view: its waveform over its spectrogram, on one time axis."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.session.events import connect
from app.session.settings.preferences import Preferences
from app.session.settings.values import Settings
from app.session.sound.inputs import Inputs
from app.session.timeline.file_picture import FilePicture
from app.session.timeline.file_selection import FileSelection, Region
from app.session.timeline.screen import Screen
from app.session.timeline.time_range import TimeRange
from app.ui.analyzer.file_plots import FileSpectrogram, FileWaveform
from app.ui.paint.theme import Style
from app.ui.plots.plot import Plot
from app.ui.plots.spectrogram_figure import Pitch
from app.worker.file_renderer import Viewport
from app.worker.tiles import Tile
from dspcore import Tuning

_SHARES = (1, 5)  # of the height, for the waveform and the spectrogram
_LEAST_WAVEFORM_EM, _LEAST_EM = 3, 5
_WAVEFORM_FROM_EM = 10  # a lower panel has room for the spectrogram alone
_PITCH_EVERY = 10  # columns of the history, while the file plays
_GRIP_PX = 5  # a drag that starts this near an edge of the selection moves that edge


class FilePanel(QWidget):
    def __init__(
        self,
        preferences: Preferences,
        inputs: Inputs,
        screen: Screen,
        picture: FilePicture,
        time_range: TimeRange,
        selection: FileSelection,
    ) -> None:
        super().__init__()
        self._preferences, self._inputs, self._screen = preferences, inputs, screen
        self._picture, self._time_range, self._selection = picture, time_range, selection
        self.waveform, self.spectrogram = FileWaveform(), FileSpectrogram()
        self.plots = self.waveform, self.spectrogram
        self._dragged: Region | None = None  # until the button is released
        self._drawn: object = None
        self._pitch_drawn: object = None
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for plot, share in zip(self.plots, _SHARES, strict=True):
            layout.addWidget(plot, share)
            plot.box.zoomed.connect(time_range.zoom)
            plot.box.panned.connect(time_range.pan)
            plot.box.clicked.connect(self._on_clicked)
            plot.box.dragged.connect(partial(self._on_dragged, plot))
        connect(
            self.update_plots,
            time_range.span_s_changed,
            selection.region_changed,
            inputs.source_changed,
        )

    @property
    def viewport(self) -> Viewport | None:
        """What the spectrogram should show now."""
        player, spec, limits_hz = (
            self._inputs.player,
            self.spectrogram.spec,
            self.spectrogram.limits_hz,
        )
        if not (player and spec and limits_hz[1] == player.rate_hz / 2):
            return None
        plain = self._preferences.settings.plain_spectrogram
        spec = replace(spec, span_s=self._time_range.span_s, plain=plain)
        return Viewport(spec, limits_hz, self._picture.chosen_channel)

    @property
    def finished_tile(self) -> Tile | None:
        """The picture of `viewport`, once it is whole."""
        renderer, viewport = self._picture.renderer, self.viewport
        if not (renderer and viewport and (tile := renderer.visible) and tile.is_complete):
            return None
        return tile if (tile.spec, tile.channel) == (viewport.spec, self._picture.channel) else None

    def configure(self, settings: Settings, tuning: Tuning) -> None:
        self.spectrogram.tuning = tuning
        self.spectrogram.set_range_dbfs(settings.colour_range_dbfs)
        self.spectrogram.pitch_line.setVisible(settings.pitch_line)

    def set_paint_style(self, style: Style) -> None:
        for plot in self.plots:
            plot.set_paint_style(style)
        self.waveform.setMinimumHeight(round(_LEAST_WAVEFORM_EM * style.em))
        self.setMinimumHeight(round(_LEAST_EM * style.em))

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self.waveform.setVisible(self.height() >= _WAVEFORM_FROM_EM * self.waveform.paint_style.em)

    def update_plots(self) -> bool:
        """Show the newest tiles and marks. Return whether the picture is changing."""
        if not (self._picture.is_current and (renderer := self._picture.renderer)):
            self.waveform.tiles = self.spectrogram.tiles = ()  # which frees their memory
            self._drawn = None
            return False
        tiles = [tile for tile in (renderer.overview, renderer.visible) if tile]
        state = (self._time_range.span_s, tiles[-1:], len(tiles))
        if changed := state != self._drawn:
            self._drawn = state
            for plot in self.plots:
                plot.tiles = tiles
                if plot.axes.x_range == self._time_range.span_s:
                    plot.redraw()
                else:
                    plot.box.setXRange(*self._time_range.span_s)
        if self.isVisible() and (viewport := self.viewport):
            renderer.request(viewport)
            changed |= self.finished_tile is None
        self._place_marks()
        self._update_pitch_line()
        return changed

    def pitch(self) -> Pitch | None:
        """The tuner's pitch over what has played since the last seek, if the line is wanted."""
        if not self._preferences.settings.pitch_line:
            return None
        points = [(one.time_s, one.frame.pitch_hz) for one in self._screen.columns]
        time_s, hz = np.array(points, dtype=float).reshape(-1, 2).T
        return time_s, hz

    def _update_pitch_line(self) -> None:
        screen = self._screen
        state = screen.column_count // (1 if screen.frozen else _PITCH_EVERY), self.spectrogram.axes
        if state != self._pitch_drawn and (pitch := self.pitch()):
            self._pitch_drawn, (time_s, hz) = state, pitch
            start_s, end_s = self.spectrogram.axes.x_range
            seen = (start_s <= time_s) & (time_s <= end_s)
            self.spectrogram.show_pitch(time_s[seen], hz[seen])

    def _place_marks(self) -> None:
        if not (player := self._inputs.player):
            return
        region, playhead_s = self._dragged or self._selection.region, player.position_s
        span_s, band = region.span_s if region else None, None
        if region and region.band_hz:
            low, high = map(self.spectrogram.from_hz, region.band_hz)
            band = low, high
        for plot, y_range in zip(self.plots, (None, band), strict=True):
            plot.marks.set_playhead(playhead_s)
            plot.marks.set_selection(span_s, y_range)
        shown, window_s = self._screen.shown, None
        if shown and player.paused and not region:
            length_s = len(shown.spectrum.samples) / player.rate_hz
            window_s = shown.time_s - length_s, shown.time_s
        self.waveform.marks.set_window(window_s)

    def _on_clicked(self, point: QPointF) -> None:
        self._selection.move_playhead(self.spectrogram.axes.x_at(point.x()))
        self.update_plots()

    def _on_dragged(
        self, plot: Plot, start: QPointF, end: QPointF, is_box: bool, is_over: bool
    ) -> None:
        self._screen.set_frozen(True)
        axes, area, band_hz = plot.axes, plot.axes.rect, None
        fixed_s, moved_s = (
            axes.x_at(min(max(point.x(), area.left()), area.right())) for point in (start, end)
        )
        if is_box and plot is self.spectrogram:
            ys = (min(max(point.y(), area.top()), area.bottom()) for point in (start, end))
            top, bottom = sorted(ys)
            low, high = axes.y_at(max(bottom, top + 1)), axes.y_at(top)
            band_hz = max(self.spectrogram.to_hz(low), 0), self.spectrogram.to_hz(high)
        elif old := self._selection.region:
            for edge_s, other_s in (old.span_s, old.span_s[::-1]):
                if abs(axes.x(edge_s) - start.x()) <= _GRIP_PX:
                    fixed_s, band_hz = other_s, old.band_hz
        self._dragged = Region((min(fixed_s, moved_s), max(fixed_s, moved_s)), band_hz)
        if is_over:
            self._dragged = None
            self._selection.select(fixed_s, moved_s, band_hz)
        self._place_marks()
