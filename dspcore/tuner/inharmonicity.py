"""The stiffness B of a string, whose partial k lies at k f sqrt(1 + B k^2).

A coarse search over f and B says which peak is which partial. A weighted line through
(f_k / k)^2 against k^2 then gives both, with f^2 as its intercept and f^2 B as its slope.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray
from dspcore.measure.partials import Partials
from dspcore.sinusoids.series import partial_ratio

_TOP_ORDER = 30  # a wound string leaves the law further up
_TOP_HZ = 9000.0  # above it a piano's sum tones, which are harmonic, outlast its partials
_SEARCHED_ORDERS = np.arange(1.0, 17)
_CELLS = 32  # of the search, from one harmonic to the next
_SEARCHED_B = np.append(0, np.geomspace(2e-5, 0.04, 47))
_SEARCHED_DETUNINGS = np.exp2(np.arange(-4, 3) * 8 / 1200)  # stiffness pulls a pitch sharp
_REACH = np.array([0.3, 0.8, 1.0, 0.8, 0.3])  # of a peak, over the cells around it
_ORDERS = np.arange(1.0, _TOP_ORDER + 1)
_COMPRESSION = 0.5  # of a peak's height, so that a series outvotes one loud partial
_WITHIN = 0.15  # a partial is looked for within this share of the pitch from its place
_FEWEST_PARTIALS = 3  # two fit any line
_STRAY_HZ = 0.15  # the soundboard pulls even a clear partial this far from the law...
_STRAY_SHARE = 1.5e-4  # ...and the strings of a unison differ by this share
_OUTLIER = 3.0  # a partial this many times further off than is usual counts half
_LUCK = 3.0  # added to the squared misses, since a few partials may agree by chance


class Stiffness(NamedTuple):
    b: float
    error: float  # the standard error of b


class _Line(NamedTuple):
    intercept: float
    slope: float
    slope_error: float


_SEARCHED_CELLS = np.minimum(  # by order, then by B and detuning
    _CELLS
    * partial_ratio(_SEARCHED_ORDERS[:, None, None], _SEARCHED_B[:, None])
    * _SEARCHED_DETUNINGS,
    _CELLS * _TOP_ORDER,
).round().astype(np.intp).reshape(len(_SEARCHED_ORDERS), -1)  # fmt: skip


def top_hz(pitch_hz: float) -> float:
    """Return how far up the partials of a note are of use."""
    return min(_TOP_ORDER * pitch_hz, max(_TOP_HZ, (_FEWEST_PARTIALS + 1) * pitch_hz))


def fit_stiffness(partials: Partials, pitch_hz: float) -> Stiffness | None:
    """Return B for the note within about 30 cents of `pitch_hz`; None if it shows no stiffness."""
    if len(partials.hz) < _FEWEST_PARTIALS:
        return None
    first_hz, b = _search(partials, pitch_hz)
    if not b:
        return None
    intercept = first_hz**2 / (1 + b)
    line = _Line(intercept, intercept * b, math.inf)
    noise_hz = partials.bin_hz / partials.clearance
    variance_hz = noise_hz**2 + _STRAY_HZ**2 + (_STRAY_SHARE * partials.hz) ** 2
    for orders in (_SEARCHED_ORDERS, _ORDERS):
        expected_hz = orders * np.sqrt(np.abs(line.intercept + line.slope * orders**2))
        near = np.abs(partials.hz - expected_hz[:, np.newaxis]) < _WITHIN * pitch_hz
        found = near.any(axis=1)
        if np.count_nonzero(found) < _FEWEST_PARTIALS:
            return None
        orders, peaks = orders[found], (near[found] * partials.height).argmax(axis=1)
        each_hz = partials.hz[peaks] / orders
        line = _fit_line(orders**2, each_hz**2, (orders / (2 * each_hz)) ** 2 / variance_hz[peaks])
        if partials.hz[-1] < expected_hz[-1] or line.slope < line.slope_error:
            break
    return Stiffness(float(line.slope / line.intercept), float(line.slope_error / line.intercept))


def _search(partials: Partials, pitch_hz: float) -> tuple[float, float]:
    """Return the first partial and the B whose series gathers the most of the peaks."""
    cells = (partials.hz * (_CELLS / pitch_hz) + 0.5).astype(np.intp)
    comb = np.zeros(max(_CELLS * _TOP_ORDER, cells[-1]) + 1)
    np.maximum.at(comb, cells, partials.height**_COMPRESSION)
    scores = np.convolve(comb, _REACH, "same").take(_SEARCHED_CELLS).sum(axis=0)
    row, column = divmod(int(scores.argmax()), len(_SEARCHED_DETUNINGS))
    return pitch_hz * float(_SEARCHED_DETUNINGS[column]), float(_SEARCHED_B[row])


def _fit_line(x: FloatArray, y: FloatArray, weight: FloatArray) -> _Line:
    """Fit the points near the line, through two of them, that two thirds of them miss least.

    Sum tones and other strings put false points among them. `weight` is one over the variance.
    """
    left, right = _pairs(len(x))
    slopes = (y[right] - y[left]) / (x[right] - x[left])
    misses = (y - y[left, None] - slopes[:, None] * (x - x[left, None])) ** 2 * weight
    usual = np.sort(misses)[:, min(len(x) - 1, (len(x) + 2) * 2 // 3)]
    best = usual.argmin()
    weight = weight / (1 + (misses[best] / (_OUTLIER**2 * max(usual[best], 1))) ** 2)
    total = weight.sum()
    mean_x, mean_y = weight @ x / total, weight @ y / total
    x, y = x - mean_x, y - mean_y
    spread = weight @ x**2
    slope = weight @ (x * y) / spread
    scatter = (weight @ (y - slope * x) ** 2 + _LUCK) / (len(x) - 2)
    return _Line(mean_y - slope * mean_x, slope, math.sqrt(scatter / spread))


@cache
def _pairs(count: int) -> tuple[NDArray[np.intp], ...]:
    return np.triu_indices(count, 1)
