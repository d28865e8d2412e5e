"""The plots that share the timeline's axis: they zoom together, and show one playhead."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.audio.sound import Span
from app.session.events import connect, observe
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.timeline.chart import Chart
from app.session.timeline.timeline import Position, Timeline
from app.session.timeline.viewport import NARROWEST_S
from app.ui.paint.theme import Style
from app.ui.plots.plot import Plot
from app.ui.plots.spectrogram_figure import Pitch
from app.ui.plots.time_marks import TimeMarks
from app.ui.timeline.chord_lane import ChordLane
from app.ui.timeline.piano_roll import PianoRoll
from app.ui.timeline.spectrogram import Spectrogram, set_colour_range
from app.ui.timeline.waveform import WaveformLane
from app.worker.renderer import TileRequest
from app.worker.tiles import Tile

_WAVEFORM_STRETCH, _SPECTROGRAM_STRETCH = 1, 5
_LEAST_SPECTROGRAM_EM = 5
_GRIP_PX = 5  # a drag that starts this near an edge of the selection moves that edge


class TimePanel(QWidget):
    """The spectrogram, and lanes above it. Each plot's x is the time since `timeline.origin_s`."""

    zoom_started = Signal()
    double_clicked = Signal()
    menu_requested = Signal(QPoint)

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        timeline: Timeline,
        chart: Chart,
    ) -> None:
        super().__init__()
        self._preferences = preferences
        self._notifications = notifications
        self._timeline = timeline
        self.marks: dict[Plot, TimeMarks] = {}
        self.spectrogram = Spectrogram()
        self.chord_lane = ChordLane(notifications, timeline, chart)
        self.piano_roll = PianoRoll(self.spectrogram, chart)
        self.waveform: WaveformLane | None = None  # built when first wanted
        self._dragged: tuple[Span, Span | None] | None = None  # a span and band, until the release
        self._pitch_step = -1
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(0)
        self.add_lane(self.spectrogram, _SPECTROGRAM_STRETCH)
        self.add_lane(self.chord_lane, seeks=False)
        self.spectrogram.range_dbfs_dragged.connect(partial(set_colour_range, preferences))
        self.spectrogram.range_hz_changed.connect(lambda _range_hz: self._show_pitch())
        viewport = timeline.viewport
        connect(self._update_ranges, viewport.span_s_changed, viewport.limits_s_changed)
        connect(self._show_tiles, timeline.transport_changed, timeline.sound_changed)
        connect(self._place_marks, timeline.selection_changed)
        connect(self._show_chart, chart.revision_changed, chart.progress_changed)
        observe(self._place_chart, preferences.changed("show_chords", "show_piano_roll"))
        observe(self._configure, preferences.changed("colour_range_dbfs", "pitch_line", "solo"))

    @property
    def finished_tile(self) -> Tile | None:
        """The sharp picture of what is in view, once it is whole."""
        renderer = self._timeline.renderer
        return renderer.finished if renderer and self._request_tile() else None

    def add_lane(self, plot: Plot, stretch: int = 0, *, seeks: bool = True) -> None:
        """Put a plot on top. It needs a `TimeViewBox`, and the spectrogram's side margins.

        A click on it moves the playhead, if it `seeks`.
        """
        self._layout.insertWidget(0, plot, stretch)
        self.marks[plot] = TimeMarks(plot)
        plot.box.span_changed.connect(self._on_span_changed)
        plot.box.zoom_started.connect(self.zoom_started)
        plot.box.dragged.connect(partial(self._on_dragged, plot))
        plot.double_clicked.connect(self.double_clicked)
        plot.menu_requested.connect(self.menu_requested)
        if seeks:
            plot.box.clicked.connect(partial(self._on_clicked, plot))
        self._update_ranges()

    def set_paint_style(self, style: Style) -> None:
        for plot, marks in self.marks.items():
            plot.set_paint_style(style)
            marks.restyle()
        self.spectrogram.setMinimumHeight(round(_LEAST_SPECTROGRAM_EM * style.em))

    def update_plots(self) -> bool:
        """Show the newest tiles and marks. Return whether the picture is changing."""
        if not self.isVisible():
            return False
        timeline = self._timeline
        # Scrolling half a batch at a time saves the Analyzer 10% of its CPU.
        tile = timeline.history.tile
        least_s = tile.column_s * timeline.column_batch / 2 if tile else 0.0
        if 0 < timeline.origin_s - self.spectrogram.origin_s < least_s:
            return False
        has_changed = self._show_tiles()
        self._request_tile()
        self._place_marks()
        step = timeline.history.column_count // (1 if timeline.frozen else timeline.column_batch)
        if has_changed or step != self._pitch_step:
            self._pitch_step = step
            self._show_pitch()
        return has_changed or bool(timeline.renderer and timeline.renderer.is_busy)

    def pitch(self, span_s: Span) -> Pitch | None:
        """The tuner's pitch in a span, as far as it has been played, if the line is wanted."""
        if not self._preferences.settings.pitch_line:
            return None
        start_s, end_s = span_s
        columns = (one for one in self._timeline.history.columns if start_s <= one.time_s <= end_s)
        points = [(one.time_s, one.frame.pitch_hz) for one in columns]
        time_s, hz = np.array(points, dtype=float).reshape(-1, 2).T
        return time_s, hz

    def _configure(self) -> None:
        settings = self._preferences.settings
        self.spectrogram.set_range_dbfs(settings.colour_range_dbfs)
        self.spectrogram.pitch_line.setVisible(settings.pitch_line)
        self._show_pitch()
        has_waveform = settings.solo == "spectrogram"
        if has_waveform and not self.waveform:
            self.waveform = WaveformLane()
            self.add_lane(self.waveform, _WAVEFORM_STRETCH)
            self.set_paint_style(self.spectrogram.paint_style)
        if self.waveform:
            self.waveform.setVisible(has_waveform)
            self._show_tiles()

    def _place_chart(self) -> None:
        settings = self._preferences.settings
        self.chord_lane.setVisible(settings.show_chords)
        self.piano_roll.setVisible(settings.show_piano_roll)
        self._show_chart()

    def _show_chart(self) -> None:
        for item in (self.chord_lane.chords, self.piano_roll):
            item.refresh(self.spectrogram.origin_s)

    def _update_ranges(self) -> None:
        viewport = self._timeline.viewport
        first_s, last_s = viewport.limits_s
        for plot in self.marks:
            plot.box.setLimits(
                xMin=first_s, xMax=last_s, minXRange=min(NARROWEST_S, last_s - first_s)
            )
            if tuple(plot.box.viewRange()[0]) != viewport.span_s:
                plot.box.setXRange(*viewport.span_s)
        self._request_tile()
        self._place_marks()
        self._show_pitch()

    def _show_tiles(self) -> bool:
        timeline = self._timeline
        tiles, origin_s = timeline.tiles, timeline.origin_s
        if self.waveform:
            self.waveform.show_tiles(() if self.waveform.isHidden() else tiles, origin_s)
        self.spectrogram.set_ends_now(timeline.viewport.is_anchored)
        return self.spectrogram.show_tiles(tiles, origin_s)

    def _request_tile(self) -> bool:
        """Ask for the sharp picture of what is in view. Return False if that is not known yet."""
        timeline, plot = self._timeline, self.spectrogram
        renderer, channel = timeline.renderer, timeline.transport.channel
        if not (renderer and channel and self.isVisible() and (spec := plot.spec)):
            return False
        if (plot.limits_hz[1], plot.origin_s) != (renderer.sound.rate_hz / 2, timeline.origin_s):
            return False
        spec = replace(spec, plain=self._preferences.settings.plain_spectrogram)
        renderer.request(TileRequest(spec, plot.limits_hz, channel))
        return True

    def _show_pitch(self) -> None:
        origin_s = self.spectrogram.origin_s
        start_s, end_s = self._timeline.viewport.span_s
        if pitch := self.pitch((start_s + origin_s, end_s + origin_s)):
            self.spectrogram.show_pitch(pitch[0] - origin_s, pitch[1])

    def _place_marks(self) -> None:
        timeline = self._timeline
        origin_s, selection, shown = timeline.origin_s, timeline.selection, timeline.shown
        span_s, band_hz = self._dragged or (None, None)
        if selection and not span_s:
            span_s, band_hz = selection.span_s, selection.band_hz
        playhead_s = timeline.playhead_s - origin_s if timeline.sound else None
        for plot, marks in self.marks.items():
            y_range = None
            if band_hz and plot is self.spectrogram:
                y_range = self.spectrogram.from_hz(band_hz[0]), self.spectrogram.from_hz(band_hz[1])
            marks.set_playhead(playhead_s)
            marks.set_selection(span_s and (span_s[0] - origin_s, span_s[1] - origin_s), y_range)
        self._show_chart()
        if self.waveform:
            window_s = None
            if shown and timeline.position is Position.AT_MOMENT:
                end_s = shown.time_s - origin_s
                window_s = end_s - len(shown.spectrum.samples) / shown.frame.rate_hz, end_s
            self.marks[self.waveform].set_window(window_s)

    def _on_span_changed(self, start_s: float, end_s: float) -> None:
        self._timeline.show_span(start_s, end_s)
        self._update_ranges()  # the viewport may have refused to move

    def _on_clicked(self, plot: Plot, point: QPointF) -> None:
        """A click, as the first half of a double one, must not freeze live sound."""
        if self._timeline.sound:
            self._timeline.go_to(plot.axes.x_at(point.x()) + self._timeline.origin_s)
            self._place_marks()

    def _on_dragged(
        self, plot: Plot, start: QPointF, end: QPointF, is_box: bool, is_over: bool
    ) -> None:
        timeline, axes, area = self._timeline, plot.axes, plot.axes.rect
        timeline.set_frozen(True)
        fixed_s, moved_s = (
            axes.x_at(min(max(point.x(), area.left()), area.right())) + timeline.origin_s
            for point in (start, end)
        )
        band_hz = None
        if is_box and plot is self.spectrogram:
            ys = (min(max(point.y(), area.top()), area.bottom()) for point in (start, end))
            top, bottom = sorted(ys)
            low, high = axes.y_at(max(bottom, top + 1)), axes.y_at(top)
            band_hz = max(self.spectrogram.to_hz(low), 0), self.spectrogram.to_hz(high)
        elif old := timeline.selection:
            for edge_s, other_s in (old.span_s, old.span_s[::-1]):
                if abs(axes.x(edge_s - timeline.origin_s) - start.x()) <= _GRIP_PX:
                    fixed_s, band_hz = other_s, old.band_hz
        self._dragged = (
            None if is_over else ((min(fixed_s, moved_s), max(fixed_s, moved_s)), band_hz)
        )
        if is_over:
            self._notifications.attempt(partial(timeline.select, fixed_s, moved_s, band_hz))
        self._place_marks()
