"""Peak interpolation: where a sinusoid lies between bins, and its amplitude there.

A window's main lobe fixes how unequal the two neighbours of a peak bin are, for every offset of
the sinusoid. Reading that curve backwards gives the offset, and so the level that the bin missed.
It is exact for a steady sinusoid under any window. For Hann's the curve is a straight line.
"""

from functools import cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray
from dspcore.fourier.windows import window_gain

Value = TypeVar("Value", bound=np.generic)

_NEIGHBOURS = np.array([[-1], [0], [1]])
_OFFSETS_BINS = np.linspace(-0.5, 0.5, 513)


def local_maxima(values: FloatArray) -> NDArray[np.intp]:
    """Return the indices that are higher than both neighbours. A plateau counts once."""
    inner = values[1:-1]
    return 1 + np.flatnonzero((inner > values[:-2]) & (inner >= values[2:]))


def neighbourhoods(values: NDArray[Value], tops: NDArray[np.intp]) -> NDArray[Value]:
    """Return three rows: the values below, at and above each of `tops`."""
    return np.asarray(values.take(tops + _NEIGHBOURS))


def _asymmetry(magnitudes: FloatArray) -> FloatArray:
    below, top, above = magnitudes
    return np.asarray((above - below) / (below + 2 * top + above))


@cache
def _main_lobe(window: str) -> tuple[FloatArray, FloatArray]:
    """For each offset of a sinusoid, the asymmetry of its three bins, and their gains."""
    gains = np.array([window_gain(window, step - _OFFSETS_BINS) for step in (-1, 0, 1)])
    return _asymmetry(gains), gains


def interpolate_peaks(magnitudes: FloatArray, window: str) -> tuple[FloatArray, FloatArray]:
    """Return each peak's offset in bins and its amplitude.

    `magnitudes` are the `neighbourhoods` of local maxima in a spectrum without zero padding.
    """
    asymmetries, gains = _main_lobe(window)
    offsets = np.interp(_asymmetry(magnitudes), asymmetries, _OFFSETS_BINS)
    return offsets, magnitudes[1] / np.interp(offsets, _OFFSETS_BINS, gains[1])


def offset_errors(magnitudes: FloatArray, noise: FloatArray, window: str) -> FloatArray:
    """Return the standard error of each offset, in bins. `noise` is the RMS of a bin's noise.

    A neighbour, a decay or a glide also moves a peak, by about as much as it changes its width.
    """
    below, top, above = magnitudes
    asymmetries, gains = _main_lobe(window)
    steady = top * np.interp(_asymmetry(magnitudes), asymmetries, (gains[0] + gains[2]) / gains[1])
    asymmetry_errors = np.hypot(noise, below + above - steady) / (below + 2 * top + above)
    return np.asarray(asymmetry_errors / (asymmetries[-1] - asymmetries[0]))


def parabola_top(left: float, top: float, right: float) -> tuple[float, float]:
    """Return the offset and the height of the parabola through three evenly spaced values.

    It assumes no shape, so it suits a finely sampled peak that is no steady sinusoid.
    """
    offset = (left - right) / (2 * min(left - 2 * top + right, -1e-9))
    return offset, top - (left - right) * offset / 4
