"""The whole of a file, or the part in view: its waveform over its spectrogram, on one time axis."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.session.open_file import OpenFile, Region
from app.session.session import Session
from app.ui.analyzer.file_plots import FileSpectrogram, FileWaveform
from app.ui.paint.theme import Style
from app.ui.plots.plot import Plot
from app.ui.plots.spectrogram_figure import Pitch
from app.worker.file_renderer import Viewport
from app.worker.tiles import Tile

_SHARES = (1, 5)  # of the height, for the waveform and the spectrogram
_LEAST_WAVEFORM_EM, _LEAST_EM = 3, 5
_WAVEFORM_FROM_EM = 10  # a lower panel has room for the spectrogram alone
_GRIP_PX = 5  # a drag that starts this near an edge of the selection moves that edge


class FilePanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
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
            plot.box.zoomed.connect(self._on_zoomed)
            plot.box.panned.connect(self._on_panned)
            plot.box.clicked.connect(self._on_clicked)
            plot.box.dragged.connect(partial(self._on_dragged, plot))

    @property
    def viewport(self) -> Viewport | None:
        """What the spectrogram should show now."""
        file, spec = self._session.screen.file, self.spectrogram.spec
        if not (file and spec and self.spectrogram.limits_hz[1] == file.player.rate_hz / 2):
            return None
        plain = self._session.settings.plain_spectrogram
        spec = replace(spec, span_s=file.time_range.span_s, plain=plain)
        return Viewport(spec, self.spectrogram.limits_hz, file.chosen_channel)

    @property
    def finished_tile(self) -> Tile | None:
        """The picture of `viewport`, once it is whole."""
        file, viewport = self._session.screen.file, self.viewport
        if file and viewport and (tile := file.renderer.visible) and tile.is_complete:
            return tile if (tile.spec, tile.channel) == (viewport.spec, file.channel) else None
        return None

    def configure(self, style: Style) -> None:
        settings = self._session.settings
        self.spectrogram.tuning = self._session.config.tuning
        self.spectrogram.set_range_dbfs(settings.colour_range_dbfs)
        self.spectrogram.pitch_line.setVisible(settings.pitch_line)
        for plot in self.plots:
            plot.set_paint_style(style)
        self.waveform.setMinimumHeight(round(_LEAST_WAVEFORM_EM * style.em))
        self.setMinimumHeight(round(_LEAST_EM * style.em))
        self._pitch_drawn = None

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self.waveform.setVisible(self.height() >= _WAVEFORM_FROM_EM * self.waveform.paint_style.em)

    def update_plots(self) -> bool:
        """Show the newest tiles and marks. Return whether the picture is changing."""
        if not (file := self._session.screen.file):
            self.waveform.tiles = self.spectrogram.tiles = ()  # which frees their memory
            self._drawn = None
            return False
        tiles = [tile for tile in (file.renderer.overview, file.renderer.visible) if tile]
        state = (file.time_range.span_s, tiles[-1:], len(tiles))
        if changed := state != self._drawn:
            self._drawn = state
            for plot in self.plots:
                plot.tiles = tiles
                if plot.axes.x_range == file.time_range.span_s:
                    plot.redraw()
                else:
                    plot.box.setXRange(*file.time_range.span_s)
        if self.isVisible() and (viewport := self.viewport):
            file.renderer.request(viewport)
            changed |= self.finished_tile is None
        self._place_marks(file)
        return changed

    def pitch(self) -> Pitch | None:
        """The tuner's pitch over what has played since the last seek, if the line is wanted."""
        if not self._session.settings.pitch_line:
            return None
        points = [(one.time_s, one.frame.pitch_hz) for one in self._session.screen.columns]
        time_s, hz = np.array(points, dtype=float).reshape(-1, 2).T
        return time_s, hz

    def update_pitch_line(self) -> None:
        state = self._session.screen.column_count, self.spectrogram.axes
        if state != self._pitch_drawn and (pitch := self.pitch()):
            self._pitch_drawn, (time_s, hz) = state, pitch
            start_s, end_s = self.spectrogram.axes.x_range
            seen = (start_s <= time_s) & (time_s <= end_s)
            self.spectrogram.show_pitch(time_s[seen], hz[seen])

    def _place_marks(self, file: OpenFile) -> None:
        region, playhead_s = self._dragged or file.selection, file.player.position_s
        span_s, band = region.span_s if region else None, None
        if region and region.band_hz:
            low, high = map(self.spectrogram.from_hz, region.band_hz)
            band = low, high
        for plot, y_range in zip(self.plots, (None, band), strict=True):
            plot.marks.set_playhead(playhead_s)
            plot.marks.set_selection(span_s, y_range)
        shown, window_s = self._session.shown, None
        if shown and file.player.paused and not region:
            length_s = len(shown.spectrum.samples) / file.player.rate_hz
            window_s = shown.time_s - length_s, shown.time_s
        self.waveform.marks.set_window(window_s)

    def _on_zoomed(self, factor: float, fixed_s: float) -> None:
        if file := self._session.screen.file:
            file.time_range.zoom(factor, fixed_s)
            self.update_plots()

    def _on_panned(self, shift_s: float) -> None:
        if file := self._session.screen.file:
            file.time_range.pan(shift_s)
            self.update_plots()

    def _on_clicked(self, point: QPointF) -> None:
        if file := self._session.screen.file:
            file.move_playhead(self.spectrogram.axes.x_at(point.x()))
            self.update_plots()

    def _on_dragged(
        self, plot: Plot, start: QPointF, end: QPointF, is_box: bool, is_over: bool
    ) -> None:
        if not (file := self._session.screen.file):
            return
        file.player.set_paused(True)
        axes, area, band_hz = plot.axes, plot.axes.rect, None
        fixed_s, moved_s = (
            axes.x_at(min(max(point.x(), area.left()), area.right())) for point in (start, end)
        )
        if is_box and plot is self.spectrogram:
            ys = (min(max(point.y(), area.top()), area.bottom()) for point in (start, end))
            top, bottom = sorted(ys)
            low, high = axes.y_at(max(bottom, top + 1)), axes.y_at(top)
            band_hz = max(self.spectrogram.to_hz(low), 0), self.spectrogram.to_hz(high)
        elif old := file.selection:
            for edge_s, other_s in (old.span_s, old.span_s[::-1]):
                if abs(axes.x(edge_s) - start.x()) <= _GRIP_PX:
                    fixed_s, band_hz = other_s, old.band_hz
        self._dragged = Region((min(fixed_s, moved_s), max(fixed_s, moved_s)), band_hz)
        if is_over:
            self._dragged = None
            file.select(fixed_s, moved_s, band_hz)
        self._place_marks(file)
