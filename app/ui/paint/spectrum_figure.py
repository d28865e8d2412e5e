"""A snapshot's spectrum as a picture."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QRectF

from app.formats.spectrum import Curve, Snapshot
from app.ui.paint.axes import Axes, hz_ticks, level_axes, linear_ticks
from app.ui.paint.figure import draw_sheet
from app.ui.paint.ink import Ink
from app.ui.paint.labels import ROW_EM, draw_labels, draw_leaders, place_labels
from app.ui.paint.legend import LINE_EM, draw_legend, without_blanks
from app.ui.paint.tags import MOST_PEAKS, leading, note_tags, peak_tags
from app.ui.paint.trace import Trace, curve_trace, unresolved_words
from app.words import printable
from dspcore.arrays import power_to_dbfs
from dspcore.measure.spots import Spots

LOWEST_HZ = 20.0
_RANGE_DB, _DENSITY_RANGE_DB = 120, 160  # down to the noise of 16 bits

Overlay = Callable[[Ink, Axes, float], None]  # draws below a height


@dataclass(frozen=True)
class SpectrumFigure:
    """A Drawing. Without ranges it shows all that is audible, and full scale."""

    snapshot: Snapshot
    range_hz: tuple[float, float] | None = None
    log: bool = True
    behind: tuple[Curve, ...] = ()  # the reference and the held peaks
    range_db: tuple[float, float] | None = None
    peaks: bool = True
    overlay: Overlay | None = None  # the markers
    readings: tuple[str, ...] = ()  # and what they read

    def __call__(self, ink: Ink, rect: QRectF) -> None:
        snapshot, scaling, theme, em = self.snapshot, self.snapshot.scaling, ink.theme, ink.em
        spots = Spots(snapshot.spectrum, snapshot.power, scaling, snapshot.windows)
        title = snapshot.source
        if snapshot.chord:
            title += f" — {ink.look.naming.chord(snapshot.chord)}"
        level = f"{'Density' if scaling.density else 'Level'} ({scaling.unit})"
        plot = draw_sheet(ink, rect, title, ("Frequency (Hz)", level), snapshot.caption)
        behind = list(zip(self.behind, (theme.reference, theme.muted), strict=False))
        remarks = [(printable(other.title)[:60], colour) for other, colour in behind]
        remarks.append((unresolved_words(spots.scaler), theme.muted))
        legend = without_blanks([(words, theme.good) for words in self.readings], remarks)
        draw_legend(ink, plot.translated(0, -0.4 * em), legend)
        plot.setTop(plot.top() + len(legend) * LINE_EM * em)
        range_hz = self.range_hz or (LOWEST_HZ * self.log, snapshot.spectrum.rate_hz / 2)
        range_db = self.range_db or self._full_range_db(spots)
        axes, top = level_axes(plot, range_hz, range_db, (ROW_EM + 0.3) * em, log=self.log)
        x_ticks = hz_ticks(*range_hz, plot.width() / (4.5 * em), log=self.log)
        ink.frame(axes, x_ticks, linear_ticks(*range_db, plot.height() / (2.5 * em)))
        for other, colour in behind:
            trace, y = curve_trace(other, snapshot.spectrum, scaling, axes, top)
            trace.draw(ink, y, colour, fill=False, weight=0.7)
        trace = Trace(spots.scaler, axes, top)
        y = trace.heights(spots.drawn)
        trace.draw(ink, y, theme.accent, fill=True, weight=0.7)
        tags = note_tags(snapshot.notes, spots.tones, scaling)
        tags += peak_tags(leading(spots.tones, range_hz, MOST_PEAKS * self.peaks), snapshot.notes)
        look = ink.look.in_chord(snapshot.chord)
        labels = place_labels(look, axes, tags, plot.left(), plot.right())
        draw_leaders(ink, axes, labels, partial(trace.height_near, y))
        draw_labels(ink, labels)
        if self.overlay:
            self.overlay(ink, axes, top)

    def _full_range_db(self, spots: Spots) -> tuple[float, float]:
        full_db = 10 * round(spots.scaling.calibration.offset_db / 10)
        most_db = float(power_to_dbfs(spots.drawn.max(initial=0)))
        range_db = _DENSITY_RANGE_DB if spots.scaling.density else _RANGE_DB
        bottom_db = min(full_db - range_db, 20 * math.floor(most_db / 20 - 2))
        return bottom_db, max(full_db, 10 * math.ceil(most_db / 10))
