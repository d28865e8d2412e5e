"""As many points as the screen has room for, without losing a peak."""

import numpy as np

from dspcore.arrays import FloatArray


class PixelGroups:
    """Groups points by the pixel column that they fall in. Built once, used for every frame."""

    def __init__(self, position_px: FloatArray, width_px: float) -> None:
        """`position_px` must rise. A point beyond each edge is kept, so the curve meets it."""
        first, last = np.searchsorted(position_px, (0, width_px))
        self._visible = slice(max(first - 1, 0), last + 1)
        position_px = position_px[self._visible]
        self._starts = np.flatnonzero(np.diff(np.floor(position_px), prepend=-np.inf))
        ends = np.append(self._starts[1:], len(position_px)) - 1
        self.position_px: FloatArray = (position_px[self._starts] + position_px[ends]) / 2

    def maxima(self, values: FloatArray) -> FloatArray:
        return np.maximum.reduceat(values[self._visible], self._starts)


def monotone_cubic(x: FloatArray, y: FloatArray, at: FloatArray) -> FloatArray:
    """Interpolate smoothly, and never beyond the two neighbouring values. `x` must rise.

    The slope at a point is the harmonic mean of the secants beside it (Fritsch and Butland, 1984).
    """
    widths = x[1:] - x[:-1]
    secants = (y[1:] - y[:-1]) / widths
    before, after = secants[:-1], secants[1:]
    slopes = np.concatenate([secants[:1], np.zeros(len(before)), secants[-1:]])
    np.divide(2 * before * after, before + after, out=slopes[1:-1], where=before * after > 0)
    index = x[1:-1].searchsorted(at)
    offset, secant = at - x[index], secants[index]
    share = offset / widths[index]
    bend = (slopes[index] - secant) * (1 - share) - (slopes[index + 1] - secant) * share
    return np.asarray(y[index] + offset * (secant + (1 - share) * bend))


def envelope(x: FloatArray, y: FloatArray, columns: int) -> tuple[FloatArray, FloatArray]:
    """Return a curve that visits the least and greatest value of each of `columns` segments."""
    if len(y) <= 2 * columns:
        return x, y
    starts = np.arange(columns) * len(y) // columns
    low, high = np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts)
    rising = y[starts] <= y[np.append(starts[1:], len(y)) - 1]
    pairs = np.where(rising, (low, high), (high, low))
    return np.linspace(x[0], x[-1], 2 * columns), pairs.T.ravel()
