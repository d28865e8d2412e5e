"""A spectrum as a curve or as bars, on screen and in pictures."""

import numpy as np
from PySide6.QtCore import QRectF

from app.formats.spectrum import Curve
from app.ui.paint.axes import Axes
from app.ui.paint.ink import Ink
from app.ui.paint.theme import faded
from dspcore import Spectrum
from dspcore.arrays import FloatArray, power_to_dbfs
from dspcore.fourier.reduce import PixelGroups
from dspcore.measure.scaling import Scaler, Scaling


class Trace:
    """Where one scaler's points lie in a plot. Built once for each layout. It stays below `top`."""

    def __init__(self, scaler: Scaler, axes: Axes, top: float) -> None:
        self.scaler, self._axes, self._top = scaler, axes, top
        left, right = axes.rect.left(), axes.rect.right()
        self._groups = PixelGroups(axes.x(scaler.hz) - left, axes.rect.width())
        self._unclipped = self._groups.position_px + left
        # It is cut by hand, since not every Qt writes a clip path into SVG.
        self._x = self._unclipped.clip(left, right)
        if bands := scaler.bands:
            self._sides = np.clip([axes.x(bands.low_hz), axes.x(bands.high_hz)], left, right)

    def heights(self, drawn_power: FloatArray) -> FloatArray:
        if self.scaler.bands:
            y = self._axes.y(power_to_dbfs(drawn_power * self.scaler.resolved))
        else:
            y = self._axes.y(power_to_dbfs(self._groups.maxima(drawn_power)))
            y = np.interp(self._x, self._unclipped, y)
        return np.minimum(np.maximum(y, self._top), self._axes.rect.bottom() - 1)

    def height_near(self, y: FloatArray, x: float) -> float:
        """Return the top of what is drawn at `x`."""
        if self.scaler.bands:
            return float(y[min(int(self._sides[1].searchsorted(x)), len(y) - 1)])
        index = int(self._x.searchsorted(x))
        return float(min(y[max(index - 1, 0) : index + 1].tolist()))

    def draw(self, ink: Ink, y: FloatArray, colour: str, *, fill: bool, weight: float = 1) -> None:
        bottom = self._axes.rect.bottom()
        if self.scaler.bands:
            self._draw_bars(ink, y, colour, fill=fill)
        elif len(y) > 1:
            if fill:
                ink.area(self._x, y, bottom, faded(colour, 0.16))
            ink.curve(self._x, y, colour, weight)

    def _draw_bars(self, ink: Ink, y: FloatArray, colour: str, *, fill: bool) -> None:
        bottom, thick = self._axes.rect.bottom(), 2 * ink.look.scale
        bars, caps, dashes = [], [], []
        for left, right, top, resolved in zip(*self._sides, y, self.scaler.resolved, strict=True):
            if (width := right - left - 2) <= 0:
                continue
            if resolved:
                bars.append(QRectF(left + 1, top, width, bottom - top))
                caps.append(QRectF(left + 1, top, width, min(thick, bottom - top)))
            else:
                dashes.append(QRectF(left + 0.3 * width, bottom - ink.em, 0.4 * width, thick))
        if fill:
            ink.boxes(bars, faded(colour, 0.35))
            ink.boxes(dashes, ink.theme.muted)
        ink.boxes(caps, colour)


def curve_trace(
    curve: Curve, like: Spectrum | None, scaling: Scaling, axes: Axes, top: float
) -> tuple[Trace, FloatArray]:
    """Return a stored curve's trace and heights. It is taken to have the window that `like` has."""
    hz = curve.frequency_hz
    stretch = float(np.median(np.diff(hz))) or 1.0
    widths_hz = (stretch, stretch)
    if like:
        stretch *= like.fft_size / like.rate_hz
        widths_hz = (stretch * like.noise_bandwidth_hz, stretch * like.lobe_hz)
    trace = Trace(Scaler(scaling, hz, *widths_hz), axes, top)
    return trace, trace.heights(trace.scaler.apply(10 ** (curve.level_dbfs / 10)))


def unresolved_words(scaler: Scaler) -> str:
    if scaler.resolved.all():
        return ""
    return "dashes: bands too narrow for this FFT size"
