"""The noise floor beside a peak, by order statistics, and the test of a peak against chance."""

import math
from functools import lru_cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray
from dspcore.sinusoids.interpolation import local_maxima

Power = TypeVar("Power", np.float32, np.float64)

_SIDE_LOBES = 12  # the floor is read over this many half-widths of a lobe, on each side
_SIDE_SHARES = np.linspace(0, 1, 24)
_QUARTILE = len(_SIDE_SHARES) // 4  # unlike the median, it lies in the gaps of a dense series
_QUARTILE_DEVIATIONS = -0.674
_MEAN_OVER_QUARTILE = -1 / math.log(0.75)  # one window's noise power is exponentially distributed
# In deviations: how high one bin of noise in millions gets, and how low its floor may then read.
_CHANCE_DEVIATIONS, _LOW_FLOOR_DEVIATIONS = 5.2, -1.0
_LEAST_PROMINENCE = 6.0  # 8 dB: a room's resonances ripple a long average by less


def noise_quantile(deviations: float, averages: FloatArray | float) -> FloatArray:
    """Return a quantile over the mean, for a bin of noise averaged over independent windows.

    Its power has a gamma distribution, whose cube root is near normal (Wilson and Hilferty).
    """
    root = 1 - 1 / (9 * averages) + deviations / (3 * np.sqrt(averages))
    return np.asarray(root * root * root)


@lru_cache(maxsize=16)
def _side_steps(lobe_bins: int) -> NDArray[np.intp]:
    """Return the steps from a peak to the bins that are read, for each room on that side."""
    reach = np.arange(_SIDE_LOBES * lobe_bins + 1)[:, np.newaxis]
    near = np.minimum(lobe_bins, reach)
    return np.asarray(np.rint(near + (reach - near) * _SIDE_SHARES), np.intp)


@lru_cache(maxsize=16)
def _filled_up(size: int, width: int) -> NDArray[np.intp]:
    """Return the indices of `size` bins, mirrored at the top to a multiple of `width`."""
    return np.pad(np.arange(size), (0, -size % width), "symmetric")


def _sorted_blocks(power: NDArray[Power], width: int) -> NDArray[Power]:
    blocks = power.take(_filled_up(power.shape[-1], width), axis=-1).reshape(-1, width)
    blocks.sort()
    return blocks


def block_noise(power: NDArray[Power], width: int) -> NDArray[Power]:
    """Return the mean power of the noise in each block of `width` bins of one window."""
    return np.asarray(_sorted_blocks(power, width)[:, width // 4] * _MEAN_OVER_QUARTILE)


def rough_floor(power: FloatArray, tops: NDArray[np.intp], lobe_bins: int) -> FloatArray:
    """Return a cheap floor for each peak that errs low, to spare most maxima `side_quartiles`.

    It is the lowest octile of the block of bins that the peak lies in.
    """
    size, width = power.shape[-1], _SIDE_LOBES * lobe_bins
    blocks = _sorted_blocks(power, width)
    rows, bins = np.divmod(tops, size)
    return np.asarray(blocks[rows * math.ceil(size / width) + bins // width, width // 8])


def side_quartiles(power: FloatArray, tops: NDArray[np.intp], lobe_bins: int) -> FloatArray:
    """Return the lower quartile of the power below each peak, and that above it, as two rows.

    `power` may be several spectra in rows; `tops` then count through all of them.
    """
    size, steps = power.shape[-1], _side_steps(lobe_bins)
    bins = tops % size
    below = tops[:, np.newaxis] - steps.take(bins - 1, axis=0, mode="clip")
    above = tops[:, np.newaxis] + steps.take(size - 1 - bins, axis=0, mode="clip")
    sides = np.array([power.take(below), power.take(above)])
    sides.sort()
    return sides[..., _QUARTILE]


def mean_noise(quartiles: FloatArray, averages: FloatArray | float = 1.0) -> FloatArray:
    """Return the mean power of the noise that has these `side_quartiles`."""
    below, above = quartiles
    return np.asarray((below + above) / 2 / noise_quantile(_QUARTILE_DEVIATIONS, averages))


def prominent_bins(
    power: FloatArray, lobe_bins: int, averages: FloatArray | float, least: float
) -> tuple[NDArray[np.intp], FloatArray]:
    """Return the maxima above `least` that stand clear of the noise on both sides, and its power.

    A tone reaches `lobe_bins` to each side. `averages` counts the independent windows in `power`.
    """
    tops = local_maxima(power)
    tops = tops[(tops > lobe_bins) & (power[tops] > least)]  # nearer to DC, drift looks the same
    count = np.broadcast_to(averages, power.shape)[tops]
    needed = np.maximum(
        noise_quantile(_CHANCE_DEVIATIONS, count) / noise_quantile(_LOW_FLOOR_DEVIATIONS, count),
        _LEAST_PROMINENCE,
    )
    likely = power[tops] > needed * rough_floor(power, tops, lobe_bins)
    tops, needed, count = tops[likely], needed[likely], count[likely]
    floors = side_quartiles(power, tops, lobe_bins)
    clear = power[tops] > needed * floors.max(axis=0)
    return tops[clear], mean_noise(floors, count)[clear]
