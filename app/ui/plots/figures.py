"""The plots as pictures: each is a `Drawing` of a sheet with a title and a caption."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from app.formats.spectrum import Curve, Snapshot
from app.ui.paint.figure import Sheet, draw_sheet
from app.ui.paint.painter import Painter
from app.ui.plots.colour_bar import WIDTH_EM
from app.ui.plots.frequency_plot import LOWEST_HZ
from app.ui.plots.labels import ROW_EM
from app.ui.plots.legend import LINE_EM, draw_legend, reference_title, without_blanks
from app.ui.plots.markers import marker_lines, read_markers
from app.ui.plots.plot import Range
from app.ui.plots.spectrogram import SpectrogramPlot
from app.ui.plots.spectrum import SpectrumData, SpectrumPlot
from app.ui.plots.tags import exact_tags
from app.ui.plots.trace import unresolved_words
from app.ui.plots.waveform import WaveformPlot
from app.worker import Column
from dspcore import Tuning
from dspcore.arrays import FloatArray, power_to_dbfs
from dspcore.measure.spots import Spots, zero_padded

_RANGE_DB, _DENSITY_RANGE_DB = 120, 160  # down to the noise of 16 bits


@dataclass(frozen=True, eq=False)
class SpectrumFigure(Sheet):
    """Without ranges it shows all that is audible, and full scale."""

    snapshot: Snapshot
    range_hz: Range | None = None
    range_db: Range | None = None
    log: bool = True
    smooth: bool = True
    peaks: bool = True
    reference: Curve | None = None
    held_power: FloatArray | None = None
    markers_hz: tuple[float, ...] = ()
    harmonics: bool = False
    tuning: Tuning | None = None  # that the markers name notes in

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        snapshot, scaling = self.snapshot, self.snapshot.scaling
        range_hz = self.range_hz or (LOWEST_HZ * self.log, snapshot.spectrum.rate_hz / 2)
        data = self._data(range_hz)
        assert data.spots
        title = snapshot.source
        if snapshot.chord:
            title += f" — {painter.style.naming.chord(snapshot.chord)}"
        level = f"{'Density' if scaling.density else 'Level'} ({scaling.axis_unit})"
        names = "Frequency (Hz)", level
        area = draw_sheet(painter, rect, self.title or title, names, snapshot.caption)
        lines = self._draw_legend(painter, area, data)
        area.setTop(area.top() + (lines * LINE_EM + ROW_EM - 0.6) * painter.em)
        plot = SpectrumPlot(painter.medium)
        plot.set_frequency_limits(range_hz, log=self.log)
        plot.box.setYRange(*(self.range_db or _full_range_db(data.spots)))
        plot.set_paint_style(painter.style)
        whole = plot.fit_around(area)
        plot.set_data(data)
        plot.paint_once(painter.qpainter, whole)

    def _data(self, range_hz: Range) -> SpectrumData:
        snapshot, scaling = self.snapshot, self.snapshot.scaling
        # An average has only its bins, and so has a curve that this one is compared with.
        bins_only = self.reference or self.held_power is not None or snapshot.mean_power is not None
        if self.smooth and not bins_only:
            padded = zero_padded(snapshot.spectrum)
            spots = Spots(padded, padded.power, scaling)
        else:
            spots = Spots(snapshot.spectrum, snapshot.power, scaling, snapshot.windows)
        return SpectrumData(
            scaling=scaling,
            spots=spots,
            tags=tuple(exact_tags(snapshot.notes, spots, range_hz, peaks=self.peaks)),
            chord=snapshot.chord,
            held_power=self.held_power,
            reference=self.reference,
            markers=read_markers(self.markers_hz, spots),
            harmonics=self.harmonics,
            smooth=self.smooth,
        )

    def _draw_legend(self, painter: Painter, area: QRectF, data: SpectrumData) -> int:
        """Return how many lines it took."""
        assert data.spots
        theme, unit = painter.theme, data.scaling.unit
        readings = marker_lines(data.markers, unit, self.tuning or Tuning(), painter.style.naming)
        remarks = [
            (reference_title(data.reference), theme.reference),
            ("" if data.held_power is None else "Peak hold", theme.sharp),
            (unresolved_words(data.spots.scaler), theme.muted),
        ]
        legend = without_blanks([(words, theme.good) for words in readings], remarks)
        draw_legend(painter, area.translated(0, -0.4 * painter.em), legend)
        return len(legend)


def _full_range_db(spots: Spots) -> Range:
    full_db = 10 * round(spots.scaling.calibration.offset_db / 10)
    most_db = float(power_to_dbfs(spots.drawn.max(initial=0)))
    range_db = _DENSITY_RANGE_DB if spots.scaling.density else _RANGE_DB
    bottom_db = min(full_db - range_db, 20 * math.floor(most_db / 20 - 2))
    return bottom_db, max(full_db, 10 * math.ceil(round(most_db, 1) / 10))


@dataclass(frozen=True, eq=False)
class SpectrogramFigure(Sheet):
    snapshot: Snapshot  # for the title and the caption
    columns: list[Column]
    range_hz: Range
    range_dbfs: Range
    log: bool
    pitch_line: bool

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        count, last = len(self.columns), self.columns[-1]
        caption = f"ends at {last.time_s:.3f} s · {self.snapshot.settings_words}"
        caption += " · with the pitch line" * self.pitch_line
        sheet = rect.adjusted(0, 0, -WIDTH_EM * painter.em, 0)
        titles = "Time before the end (s)", "Frequency (Hz)"
        area = draw_sheet(painter, sheet, self.title or self.snapshot.source, titles, caption)
        right = area.right() + (WIDTH_EM + 0.6) * painter.em
        painter.upright_text(right, area.center().y(), "Level (dBFS)", painter.theme.text)
        plot = SpectrogramPlot(painter.medium)
        plot.set_frequency_limits(self.range_hz, log=self.log)
        plot.configure(count * last.duration_s, self.range_dbfs, pitch_line=self.pitch_line)
        plot.set_paint_style(painter.style)
        whole = plot.fit_around(area)
        plot.set_history(self.columns, count)
        plot.paint_once(painter.qpainter, whole)


@dataclass(frozen=True, eq=False)
class WaveformFigure(Sheet):
    source: str
    caption: str
    time_ms: FloatArray
    values: FloatArray
    limit: float

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        titles = "Time (ms)", "Amplitude (1 is full scale)"
        area = draw_sheet(painter, rect, self.title or self.source, titles, self.caption)
        plot = WaveformPlot(painter.medium)
        plot.set_ranges(float(self.time_ms[-1]), max(self.limit, float(abs(self.values).max())))
        plot.set_paint_style(painter.style)
        whole = plot.fit_around(area)
        plot.set_wave(self.time_ms, self.values)
        plot.paint_once(painter.qpainter, whole)
