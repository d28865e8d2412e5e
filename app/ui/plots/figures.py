"""The plots as pictures: each is a `Drawing` of a sheet with a title and a caption."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from app.formats.curves import Curves
from app.formats.spectrum import Snapshot
from app.ui.paint.figure import Sheet, draw_sheet
from app.ui.paint.painter import Painter
from app.ui.paint.theme import Style
from app.ui.plots.frequency_plot import LOWEST_HZ
from app.ui.plots.legend import curve_lines
from app.ui.plots.markers import marker_lines, read_markers
from app.ui.plots.plot import Range
from app.ui.plots.spectrum import SpectrumData, SpectrumPlot
from app.ui.plots.tags import exact_tags
from app.ui.plots.waveform import WaveformPlot
from dspcore import Tuning
from dspcore.arrays import FLOOR_DBFS, FloatArray, power_to_dbfs

_RANGE_DB, _DENSITY_RANGE_DB = 120, 160  # down to the noise of 16 bits


@dataclass(frozen=True, eq=False)
class SpectrumFigure(Sheet):
    """A picture of a spectrum. By default it shows all audible frequencies, up to full scale."""

    snapshot: Snapshot
    range_hz: Range | None = None
    range_db: Range | None = None
    log: bool = True
    smooth: bool = True
    peaks: bool = True
    markers_hz: tuple[float, ...] = ()
    harmonics: bool = False
    tuning: Tuning | None = None  # that the markers name notes in

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        snapshot, scaling = self.snapshot, self.snapshot.scaling
        range_hz = self.range_hz or (LOWEST_HZ * self.log, snapshot.spectrum.rate_hz / 2)
        curves = Curves(snapshot.interpolated() if self.smooth else snapshot)
        title = snapshot.source
        if snapshot.chord:
            title += f" — {painter.style.naming.chord(snapshot.chord)}"
        level = f"{'Density' if scaling.density else 'Level'} ({scaling.axis_unit})"
        names = "Frequency (Hz)", level
        area = draw_sheet(painter, rect, self.title or title, names, snapshot.caption)
        plot = SpectrumPlot(painter.medium)
        plot.set_frequency_limits(range_hz, log=self.log)
        plot.box.setYRange(*(self.range_db or _full_range_db(curves)))
        plot.set_paint_style(painter.style)
        whole = plot.fit_around(area)
        plot.set_data(self._data(curves, range_hz, painter.style))
        plot.paint_once(painter.qpainter, whole)

    def _data(self, curves: Curves, range_hz: Range, style: Style) -> SpectrumData:
        markers = read_markers(self.markers_hz, curves.primary)
        readings = marker_lines(markers, curves, self.tuning or Tuning(), style.naming)
        lines = curve_lines(curves, style.theme)
        if len(curves.by_name) == 1:  # the title and the caption name it
            del lines[0]
        return SpectrumData(
            scaling=self.snapshot.scaling,
            curves=curves,
            reference=curves.reference,
            tags=tuple(exact_tags(self.snapshot.notes, curves.main, range_hz, peaks=self.peaks)),
            markers=markers,
            legend=lines,
            readings=readings,
            harmonics=self.harmonics,
            smooth=self.smooth,
        )


def _full_range_db(curves: Curves) -> Range:
    """Return a range from full scale down, or further if the sound lies outside it."""
    scaling = curves.snapshot.scaling
    full_db = 10 * round(scaling.calibration.offset_db / 10)
    bottom_db = full_db - (_DENSITY_RANGE_DB if scaling.density else _RANGE_DB)
    most_db = float(power_to_dbfs(curves.primary.drawn.max(initial=0)))
    if most_db <= FLOOR_DBFS:
        return bottom_db, full_db
    bottom_db = max(min(bottom_db, 20 * math.floor(most_db / 20 - 2)), int(FLOOR_DBFS))
    return bottom_db, max(full_db, 10 * math.ceil(round(most_db, 1) / 10))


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
