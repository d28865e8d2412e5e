"""From a spectrum's power to the points of its curve, or the outline of its bars."""

from collections.abc import Sequence

import numpy as np

from app.ui.paint.axes import Axes
from dspcore.arrays import FloatArray, power_to_dbfs
from dspcore.fourier.reduce import PixelGroups, monotone_cubic
from dspcore.measure.curve_reader import CurvePoint
from dspcore.measure.scaling import Scaler

# Points that lie further apart than this are interpolated, or corners would show.
_STEP_PX = 3.0
# A peak this near to a point of the curve is not added as another point.
_APART_PX = 1e-3
_BAR_GAP_PX = 1.5  # on each side

Points = tuple[FloatArray, FloatArray]  # x in the plot's pixels, and levels


class Trace:
    """Where one scaler's points lie in a plot. Built once for each size and range."""

    def __init__(self, scaler: Scaler, axes: Axes, *, smooth: bool) -> None:
        self.scaler = scaler
        self._axes = axes
        self._left, self._right = left, right = axes.rect.left(), axes.rect.right()
        self._groups = PixelGroups(axes.x(scaler.hz) - left, axes.rect.width())
        self._x = self._groups.position_px + left
        wide = np.flatnonzero(np.diff(self._x) > _STEP_PX)
        # The gaps narrow from left to right, so all the wide ones lie before this.
        self._smooth_until = self._x[wide[-1] + 1] if smooth and len(wide) else -np.inf
        self._between = np.arange(left, min(max(self._smooth_until, left), right), 2.0)

    def points(self, power: FloatArray, peaks: Sequence[CurvePoint] = ()) -> Points:
        """Return a curve through `peaks`, which lie between bins, and each pixel's highest bin."""
        if self.scaler.bands:
            return self._bars(power)
        x, levels = self._x, power_to_dbfs(self._groups.maxima(power))
        if peaks:
            x = np.concatenate([[self._axes.x(float(peak.hz)) for peak in peaks], x])
            levels = np.concatenate([[peak.level_db for peak in peaks], levels])
            order = x.argsort(kind="stable")
            x, levels = x[order], levels[order]
            if not (apart := x[1:] - x[:-1] > _APART_PX).all():
                x, levels = x[np.r_[True, apart]], levels[np.r_[True, apart]]
        if (count := int(x.searchsorted(self._smooth_until, "right"))) > 1:
            fine = np.concatenate([self._between[self._between > x[0]], x[:count]])
            fine.sort()
            curved = monotone_cubic(x[: count + 1], levels[: count + 1], fine)
            x, levels = np.concatenate([fine, x[count:]]), np.concatenate([curved, levels[count:]])
        return self._cut(x, levels)

    def difference(self, power: FloatArray, other: FloatArray, zero_db: float) -> Points:
        """Return the gap between two curves, drawn about `zero_db`. `other` may hold NaN."""
        gaps_db = power_to_dbfs(self._groups.maxima(power)) - power_to_dbfs(
            self._groups.maxima(other)
        )
        if self.scaler.bands:
            gaps_db[self._groups.maxima(~self.scaler.resolved * 1.0) > 0] = np.nan
        x, gaps_db = self._x[np.isfinite(gaps_db)], gaps_db[np.isfinite(gaps_db)]
        return self._cut(x, gaps_db + zero_db)

    def unresolved_x(self) -> FloatArray:
        """Return the two ends of a dash for each band that is too narrow to be measured."""
        if not self.scaler.bands:
            return np.zeros(0)
        left, right = self._sides()[:, ~self.scaler.resolved]
        inset = 0.3 * (right - left)
        return np.asarray(np.column_stack([left + inset, right - inset])[right > left].ravel())

    def _cut(self, x: FloatArray, levels: FloatArray) -> Points:
        """Cut a curve at the plot's edges. Not every Qt writes a clip path into SVG."""
        inside = np.minimum(np.maximum(x, self._left), self._right)
        if len(x):
            levels = np.asarray(np.interp(inside, x, levels))
        return inside, self._clipped(levels)

    def _sides(self) -> FloatArray:
        bands, axes = self.scaler.bands, self._axes
        assert bands
        sides = [axes.x(bands.low_hz) + _BAR_GAP_PX, axes.x(bands.high_hz) - _BAR_GAP_PX]
        return np.asarray(np.clip(sides, axes.rect.left(), axes.rect.right()))

    def _bars(self, power: FloatArray) -> Points:
        left, right = self._sides()
        shown = (right > left) & self.scaler.resolved
        top = self._clipped(power_to_dbfs(power))
        floor = np.full_like(top, self._axes.y_range[0])
        corners = np.array([(left, left, right, right), (floor, top, top, floor)])
        x, levels = corners[..., shown].transpose(0, 2, 1).reshape(2, -1)
        return x, levels

    def _clipped(self, levels: FloatArray) -> FloatArray:
        low, high = self._axes.y_range
        return np.asarray(np.minimum(np.maximum(levels, low), high))
