"""Amplitude by time."""

import numpy as np

from app.ui.paint.axes import Ticks, linear_ticks
from app.ui.paint.painter import Medium
from app.ui.plots.curve import CurveItem
from app.ui.plots.plot import Plot
from dspcore.arrays import FloatArray
from dspcore.fourier.reduce import envelope

# The axis reaches a little past its top tick, to leave room for the width of the line.
_HEADROOM = 1.03
_LINE_PX = 1.8  # of a wave whose samples can be told apart; a denser one is drawn thin


class WaveformPlot(Plot):
    def __init__(self, medium: Medium = "screen") -> None:
        super().__init__(medium)
        self.setAccessibleName("Waveform plot")
        self.limit = 1.0  # the amplitude at the top tick
        self._span_ms = 0.0
        self._time_ms = self._values = np.zeros(0)
        self._dense = False
        self.curve = CurveItem(medium)
        self.box.addItem(self.curve, ignoreBounds=True)

    def set_ranges(self, span_ms: float, limit: float) -> None:
        if (span_ms, limit) != (self._span_ms, self.limit):
            self._span_ms, self.limit = span_ms, limit
            self.box.setRange(xRange=(0, span_ms), yRange=(-limit * _HEADROOM, limit * _HEADROOM))

    def set_wave(self, time_ms: FloatArray, values: FloatArray) -> None:
        self._time_ms, self._values = time_ms, values
        self.redraw()

    def ticks(self) -> tuple[Ticks, Ticks]:
        span_ms, width, em = self.axes.x_range[1], self.axes.rect.width(), self.paint_style.em
        x_ticks = linear_ticks(0, span_ms, width / (9 * em))
        last_ms = span_ms * (1 - 2 * em / width)
        x_ticks = [
            (x, text if 0 < x < last_ms else "") for x, text in self.with_unit(x_ticks, "ms")
        ]
        if self.medium != "screen":
            most = self.axes.rect.height() / (2.5 * em)
            return x_ticks, linear_ticks(-self.limit, self.limit, most)
        return x_ticks, [(y, f"{y:.3g}".replace("-", "−")) for y in (-self.limit, 0.0, self.limit)]

    def restyle(self) -> None:
        thin = self._dense or self.paint_style.bold  # a presentation's lines are wide already
        self.curve.set_style(
            self.paint_style, self.paint_style.theme.accent, 1 if thin else _LINE_PX
        )

    def redraw(self) -> None:
        width = round(self.axes.rect.width())
        if (dense := len(self._values) > 2 * width) != self._dense:
            self._dense = dense
            self.restyle()
        time_ms, values = envelope(self._time_ms, self._values, width)
        self.curve.set_points(time_ms.clip(0, self._span_ms), values.clip(*self.axes.y_range))
