"""The spectrogram of the last seconds, which scrolls as sound arrives."""

from collections.abc import Sequence

import numpy as np

from app.ui.paint.axes import Ticks, linear_ticks
from app.ui.plots.image_plot import ImagePlot
from app.ui.plots.plot import Range
from app.ui.plots.raster import Raster
from app.ui.plots.view_box import ViewBox
from app.worker import Column
from app.worker.level_codes import for_display


class SpectrogramPlot(ImagePlot):
    """Only the image's new end is worked out, with the columns that were unfinished before."""

    def __init__(self, box: ViewBox | None = None) -> None:
        super().__init__(box=box)
        self.columns: Sequence[Column] = ()
        self.column_s = 0.01
        self.span_s = 1.0
        self._count = 0  # of columns ever received
        self._finished = 0  # of those, how many were finished when they were drawn
        self._back = 0  # columns from the right edge to the newest
        self._raster: Raster | None = None
        self._pitches_hz = np.zeros(1)
        self._end = 0  # the pixel at the right edge, counted from the first column ever

    def configure(self, span_s: float, range_dbfs: Range, *, pitch_line: bool) -> None:
        if pitch_line != self.pitch_line.isVisible():
            self.pitch_line.setVisible(pitch_line)
            self._draw_pitch()
        self.set_range_dbfs(range_dbfs)
        self.span_s = span_s
        self._set_time_range()

    def set_history(
        self, columns: Sequence[Column], count: int, back: int = 0, unfinished: int = 0
    ) -> None:
        """`columns` are the last of `count`. The newest lies `back` beyond the right edge."""
        self.columns, self._count = columns, count
        changed_from, self._finished = min(self._finished, count - unfinished), count - unfinished
        column_s = columns[-1].duration_s if columns else self.column_s
        if (column_s, back) != (self.column_s, self._back):
            self.column_s, self._back = column_s, back
            self._set_time_range()
            self.update_axes()
        if self._raster and self._raster.end(count - back) != self._end:
            self._scroll(self._raster, self._raster.end(changed_from))
        else:
            self._finished = changed_from

    def ticks(self) -> tuple[Ticks, Ticks]:
        axes = self.axes
        ticks = linear_ticks(*axes.x_range, axes.rect.width() / (9 * self.paint_style.em))
        ticks = [(s, f"{text} s" if s else "now") for s, text in ticks if s > axes.x_range[0]]
        return ticks, self.frequency_ticks()

    def redraw(self) -> None:
        width, height = self.image_size
        per_pixel = self.span_s / self.column_s / width
        self._raster = Raster(self.range_hz, height, per_pixel, log=self.log)
        self._end = self._raster.end(self._count - self._back)
        pixels = range(self._end - width, self._end)
        codes, self._pitches_hz = self._raster.sample(self.columns, self._count, pixels)
        self.show_codes(for_display(codes, (width, height)) if codes.any() else codes)
        self._draw_pitch()

    def _set_time_range(self) -> None:
        end_s = -self._back * self.column_s
        self.box.setXRange(end_s - self.span_s, end_s)

    def _scroll(self, raster: Raster, changed_from: int) -> None:
        end = raster.end(self._count - self._back)
        steps, first = end - self._end, min(changed_from, self._end) - 1  # the blur reaches a pixel
        if steps < 0 or end - first >= len(self.level_codes):
            self.redraw()
            return
        self._end = end
        codes, pitches_hz = raster.sample(self.columns, self._count, range(first - 1, end))
        if not (codes.any() or self.level_codes.any()):  # silence costs no repaint
            return
        self._pitches_hz = np.concatenate([self._pitches_hz[steps:], pitches_hz[-steps:]])
        self.scroll_codes(steps, for_display(codes, (len(codes), codes.shape[1]))[1:])
        self._draw_pitch()

    def _draw_pitch(self) -> None:
        if self._raster and self.pitch_line.isVisible():
            time_s = np.linspace(*self.axes.x_range, len(self._pitches_hz))
            self.show_pitch(time_s, self._pitches_hz)
