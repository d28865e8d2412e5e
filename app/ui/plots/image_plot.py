"""What every spectrogram has: frequency upwards, an image, its colour bar and the pitch line."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QMarginsF, QRectF, Signal
from PySide6.QtGui import QShowEvent

from app.ui.paint.axes import Ticks, hz_ticks
from app.ui.paint.painter import Medium
from app.ui.plots.colour_bar import WIDTH_EM, ColourBar
from app.ui.plots.colour_table import colour_table
from app.ui.plots.frequency_plot import FrequencyPlot
from app.ui.plots.plot import Plot, Range
from app.ui.plots.view_box import ViewBox, Y
from app.worker.level_codes import CODE_RANGE_DBFS, LevelCodes, code_to_dbfs
from dspcore.arrays import FloatArray

_LEAP = 1.06  # a pitch that moves by over a semitone is another note, and is not joined up
# Fitted colours span these quantiles of the levels, so that the noise stays dark.
_FIT_QUANTILES = (0.3, 1.0)
_COLOUR_BAR_CELL = (0, 2)  # in the plot's layout, to the right of the view box


class ImagePlot(FrequencyPlot):
    """A spectrogram whose image has one cell for each pixel of the plot."""

    range_dbfs_dragged = Signal(float, float)
    margins_em = Plot.margins_em + QMarginsF(0, 0, WIDTH_EM - Plot.margins_em.right(), 0)

    def __init__(self, medium: Medium = "screen", box: ViewBox | None = None) -> None:
        super().__init__(medium, box or ViewBox(), Y)
        self.setAccessibleName("Spectrogram plot")
        self.level_codes: LevelCodes = np.zeros((1, 1), dtype=np.uint8)  # (across, up)
        self._range_dbfs: Range = CODE_RANGE_DBFS
        self._table = colour_table(self.paint_style.theme, self._range_dbfs)
        self._pixels = np.zeros((1, 1), np.uint32)  # (down, across)
        self.image = pg.ImageItem(axisOrder="row-major")
        self.pitch_line = pg.PlotCurveItem(antialias=True)
        self.pitch_line.hide()
        for item in (self.image, self.pitch_line):
            self.box.addItem(item, ignoreBounds=True)
        self.colour_bar: ColourBar | None = None  # slow to build, so it waits until the plot shows

    @property
    def image_size(self) -> tuple[int, int]:
        rect, ratio = self.axes.rect, self.devicePixelRatioF() if self.medium == "screen" else 1
        return round(rect.width()), round(rect.height() * ratio)

    def set_range_dbfs(self, range_dbfs: Range) -> None:
        if range_dbfs != self._range_dbfs:
            self._range_dbfs = range_dbfs
            self._set_colours()

    def fitted_range_dbfs(self) -> Range | None:
        """Return the levels that the picture holds, if it holds any."""
        if not (heard := self.level_codes[self.level_codes > 0]).size:
            return None
        low, high = code_to_dbfs(np.quantile(heard, _FIT_QUANTILES)).tolist()
        return low, high

    def frequency_ticks(self) -> Ticks:
        axes, em = self.axes, self.paint_style.em
        ticks = hz_ticks(*self.range_hz, axes.rect.height() / (1.8 * em), log=self.log)
        kept: Ticks = []
        lowest = axes.rect.bottom() - em / 2
        for hz, text in self.with_unit(ticks, "Hz"):  # a low plot has no room for every decade
            if text and (y := axes.y(self.from_hz(hz))) < lowest:
                kept.append((self.from_hz(hz), text))
                lowest = y - em
        return kept

    def restyle(self) -> None:
        if self.colour_bar:  # it takes the place of the right margin
            self.item.cells.setContentsMargins(0, self.margins_px(self.paint_style).top(), 0, 0)
            self.colour_bar.set_paint_style(self.paint_style)
        width = 1 if self.medium == "screen" else self.paint_style.scale
        self.pitch_line.setPen(self.paint_style.theme.text, width=width)
        self._set_colours()

    def show_codes(self, codes: LevelCodes) -> None:
        """Show these levels, stretched over the whole view box."""
        self.level_codes = codes
        self._show_pixels(self._table.take(codes.T[::-1]))
        view = self.box.viewRect()  # the first row is the top one, so the image is not flipped
        self.image.setRect(QRectF(view.left(), view.bottom(), view.width(), -view.height()))
        self._update_colour_bar()

    def scroll_codes(self, codes: LevelCodes, shift: int, fresh: int) -> None:
        """Show the last codes moved left by `shift` columns. Only the `fresh` ones are coloured."""
        self.level_codes = codes
        kept = self._pixels[:, shift : shift + len(codes) - fresh]
        self._show_pixels(np.hstack([kept, self._table.take(codes[-fresh:].T[::-1])]))

    def show_pitch(self, time_s: FloatArray, hz: FloatArray) -> None:
        """The line is broken at NaN, at a leap, and where the time runs backwards."""
        low_hz, high_hz = self.range_hz
        hz = np.where((hz > low_hz) & (hz < high_hz), hz, np.nan)
        joined = (np.abs(np.diff(np.log(hz))) < np.log(_LEAP)) & (np.diff(time_s) > 0)
        values = np.nan_to_num(np.log(hz) if self.log else hz, nan=self.from_hz(low_hz))
        self.pitch_line.setData(time_s, values, connect=np.append(joined, False)[: len(hz)])

    def showEvent(self, event: QShowEvent) -> None:
        if not self.colour_bar:
            self.colour_bar = bar = ColourBar(self, interactive=self.medium == "screen")
            self.item.cells.addItem(bar, *_COLOUR_BAR_CELL)
            self.restyle()
            bar.sigLevelsChanged.connect(lambda: self.range_dbfs_dragged.emit(*bar.levels()))
            self.item.cells.activate()
        super().showEvent(event)

    def _update_colour_bar(self) -> None:
        if self.colour_bar:
            height_em = self.axes.rect.height() / self.paint_style.em
            self.colour_bar.set_range_dbfs(self._range_dbfs, height_em)

    def _set_colours(self) -> None:
        self._table = colour_table(self.paint_style.theme, self._range_dbfs)
        self.show_codes(self.level_codes)

    def _show_pixels(self, pixels: np.ndarray) -> None:
        """Given codes and a table, pyqtgraph would colour the whole image at every step."""
        self._pixels = np.ascontiguousarray(pixels)
        colours = self._pixels.view(np.uint8).reshape(*pixels.shape, 4)
        self.image.setImage(colours, autoLevels=False)
