"""Level by time and frequency, with its colour bar and the pitch line."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QMarginsF, QRectF

from app.ui.paint.axes import Ticks, hz_ticks, linear_ticks
from app.ui.paint.painter import Medium
from app.ui.plots.colour_bar import WIDTH_EM, ColourBar
from app.ui.plots.frequency_plot import FrequencyPlot
from app.ui.plots.plot import Plot, Range
from app.ui.plots.raster import LevelCodes, Raster, code_to_dbfs, colour_table
from app.ui.plots.view_box import ViewBox, Y
from app.worker import Column
from app.worker.spectra import CODE_RANGE_DBFS

_LEAP = 1.06  # a pitch that moves by over a semitone is another note, and is not joined up
_FIT_QUANTILES = (0.3, 1.0)  # the noise stays dark
_COLOUR_BAR_CELL = (2, 3)  # in the plot item's layout, to the right of the view box


class SpectrogramPlot(FrequencyPlot):
    """Its image has the plot's own pixels. It scrolls, and only its new end is worked out."""

    margins_em = Plot.margins_em + QMarginsF(0, 0, WIDTH_EM - Plot.margins_em.right(), 0)

    def __init__(self, medium: Medium = "screen", box: ViewBox | None = None) -> None:
        super().__init__(medium, box or ViewBox(), Y)
        self.columns: Sequence[Column] = ()
        self.column_s = 0.01
        self.span_s = 1.0
        self._count = 0  # of columns ever received
        self._back = 0  # columns from the right edge to the newest
        self._range_dbfs: Range = CODE_RANGE_DBFS
        self._raster: Raster | None = None
        self._codes, self._pitches_hz = np.zeros((1, 1), dtype=np.uint8), np.zeros(1)
        self._end = 0  # the pixel at the right edge, counted from the first column ever
        self._blank = False
        self._table = colour_table(self.paint_style.theme, self._range_dbfs)
        self.image = pg.ImageItem(axisOrder="row-major")
        self.pitch_line = pg.PlotCurveItem(antialias=True)
        self.pitch_line.hide()
        for item in (self.image, self.pitch_line):
            self.box.addItem(item, ignoreBounds=True)
        self.colour_bar = ColourBar(interactive=medium == "screen")
        self.adopt_menu(self.colour_bar)
        self.item.layout.addItem(self.colour_bar, *_COLOUR_BAR_CELL)

    def configure(self, span_s: float, range_dbfs: Range, *, pitch_line: bool) -> None:
        if pitch_line != self.pitch_line.isVisible():
            self.pitch_line.setVisible(pitch_line)
            self._draw_pitch()
        if range_dbfs != self._range_dbfs:
            self._range_dbfs = range_dbfs
            self._set_colours()
        self.span_s = span_s
        self._set_time_range()

    def set_history(self, columns: Sequence[Column], count: int, back: int = 0) -> None:
        """`columns` are the last of `count`. The newest lies `back` beyond the right edge."""
        self.columns, self._count = columns, count
        column_s = columns[-1].duration_s if columns else self.column_s
        if (column_s, back) != (self.column_s, self._back):
            self.column_s, self._back = column_s, back
            self._set_time_range()
            self.update_axes()
        self._scroll()

    def fitted_range_dbfs(self) -> Range | None:
        """Return the levels that the picture holds, if it holds any."""
        if not (heard := self._codes[self._codes > 0]).size:
            return None
        low, high = code_to_dbfs(np.quantile(heard, _FIT_QUANTILES)).tolist()
        return low, high

    def ticks(self) -> tuple[Ticks, Ticks]:
        axes, em = self.axes, self.paint_style.em
        x_ticks = self.with_unit(linear_ticks(*axes.x_range, axes.rect.width() / (9 * em)), "s")
        if self.medium == "screen":
            x_ticks = [(s, text if s else "now") for s, text in x_ticks if s > axes.x_range[0]]
        y_ticks = hz_ticks(*self.range_hz, axes.rect.height() / (1.8 * em), log=self.log)
        y_ticks = [(self.from_hz(hz), text) for hz, text in self.with_unit(y_ticks, "Hz") if text]
        kept: Ticks = []
        lowest = axes.rect.bottom() - em / 2
        for value, text in y_ticks:  # a low plot has no room for every decade
            if axes.y(value) < lowest:
                kept.append((value, text))
                lowest = axes.y(value) - em
        return x_ticks, kept

    def restyle(self) -> None:
        layout = self.item.layout
        layout.setContentsMargins(0, layout.getContentsMargins()[1], 0, 0)
        self.colour_bar.set_paint_style(self.paint_style)
        self.pitch_line.setPen(
            self.paint_style.theme.text,
            width=1 if self.medium == "screen" else self.paint_style.scale,
        )

    def redraw(self) -> None:
        rect, ratio = self.axes.rect, self.devicePixelRatioF() if self.medium == "screen" else 1
        width, height = round(rect.width()), round(rect.height() * ratio)
        per_pixel = self.span_s / self.column_s / width
        self._raster = Raster(self.range_hz, height, per_pixel, log=self.log)
        self._codes, self._pitches_hz = np.zeros((height, width), np.uint8), np.zeros(width)
        self._end, self._blank = self._raster.end(self._count - self._back) - width, False
        self._set_colours()
        self._scroll()
        view = self.box.viewRect()  # the first row is the top one, so the image is not flipped
        self.image.setRect(QRectF(view.left(), view.bottom(), view.width(), -view.height()))

    def _set_time_range(self) -> None:
        end_s = -self._back * self.column_s
        self.box.setXRange(end_s - self.span_s, end_s)

    def _set_colours(self) -> None:
        self._table = colour_table(self.paint_style.theme, self._range_dbfs)
        self._show_pixels(self._table.take(self._codes, axis=0))
        self.colour_bar.set_range_dbfs(
            self._range_dbfs, self.axes.rect.height() / self.paint_style.em
        )

    def _scroll(self) -> None:
        if not self._raster or (end := self._raster.end(self._count - self._back)) == self._end:
            return
        width = len(self._pitches_hz)
        new = end - self._end if 0 < end - self._end < width else width
        codes, pitches_hz = self._raster.sample(self.columns, self._count, range(end - new, end))
        self._end = end
        if self._blank and not codes.any():  # silence costs no repaint
            return
        self._codes = np.concatenate([self._codes[:, new:], codes.T[::-1]], axis=1)
        self._pitches_hz = np.concatenate([self._pitches_hz[new:], pitches_hz])
        self._blank = not (codes.any() or self._codes.any())
        colours = self._table.take(codes.T[::-1], axis=0)
        self._show_pixels(np.concatenate([self.image.image[:, new:], colours], axis=1))
        self._draw_pitch()

    def _show_pixels(self, colours: LevelCodes) -> None:
        """Given codes and a table, pyqtgraph would colour the whole image at every step."""
        self.image.setImage(np.ascontiguousarray(colours), autoLevels=False)

    def _draw_pitch(self) -> None:
        if not (self._raster and self.pitch_line.isVisible()):
            return
        hz, (low_hz, high_hz) = self._pitches_hz, self.range_hz
        hz = np.where((hz > low_hz) & (hz < high_hz), hz, np.nan)
        joined = np.append(np.abs(np.diff(np.log(hz))) < np.log(_LEAP), False)
        values = np.nan_to_num(np.log(hz) if self.log else hz, nan=self.axes.y_range[0])
        self.pitch_line.setData(np.linspace(*self.axes.x_range, len(hz)), values, connect=joined)
