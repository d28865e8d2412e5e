"""The discrete Fourier transform: by its definition, and fast.

Both come in two scalings. With `scaling="inverse"` the inverse carries 1/N; with
`scaling="unitary"` both directions carry 1/sqrt(N).
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from dspcore.arrays import ComplexArray, FloatArray, check_rate

Scaling = Literal["inverse", "unitary"]


def dft(sequence: ArrayLike, *, scaling: Scaling = "inverse") -> ComplexArray:
    """X[k] = sum over n of x[n] exp(-2 pi i k n / N). The reference; it costs N squared.

    >>> abs(dft([1, 0, -1, 0])).round(6).tolist()
    [0.0, 2.0, 0.0, 2.0]
    """
    values = _sequence(sequence)
    return _defining_sum(values, sign=-1) * _forward_scale(len(values), scaling)


def idft(bins: ArrayLike, *, scaling: Scaling = "inverse") -> ComplexArray:
    """x[n] = 1/N sum over k of X[k] exp(+2 pi i k n / N). Undoes `dft`.

    >>> idft(dft([1, 2, 3])).real.round(6).tolist()
    [1.0, 2.0, 3.0]
    """
    values = _sequence(bins)
    return _defining_sum(values, sign=+1) / (len(values) * _forward_scale(len(values), scaling))


def fft(sequence: ArrayLike, *, scaling: Scaling = "inverse") -> ComplexArray:
    """The result of `dft`, at a cost of N log N.

    >>> abs(fft([1, 0, -1, 0], scaling="unitary")).tolist()
    [0.0, 1.0, 0.0, 1.0]
    """
    values = _sequence(sequence)
    return np.fft.fft(values) * _forward_scale(len(values), scaling)


def ifft(bins: ArrayLike, *, scaling: Scaling = "inverse") -> ComplexArray:
    """The result of `idft`, at a cost of N log N.

    >>> ifft([0, 2, 0, 2]).real.tolist()
    [1.0, 0.0, -1.0, 0.0]
    """
    values = _sequence(bins)
    return np.fft.ifft(values) / _forward_scale(len(values), scaling)


def magnitude_and_phase(bins: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Return each bin's length, and its angle in radians: a cosine's phase at sample 0.

    >>> magnitude, phase_rad = magnitude_and_phase([2, 3j])
    >>> magnitude.tolist(), phase_rad.round(2).tolist()
    ([2.0, 3.0], [0.0, 1.57])
    """
    values = _sequence(bins)
    return np.abs(values), np.angle(values)


def bin_to_hz(index: float, *, size: int, rate_hz: float) -> float:
    """Return the frequency of bin `index` in a transform of `size` samples.

    >>> bin_to_hz(523, size=16000, rate_hz=8000)
    261.5
    """
    check_rate(rate_hz)
    return index * rate_hz / size


def hz_to_bin(hz: float, *, size: int, rate_hz: float) -> float:
    """Return the fractional bin at which `hz` lies in a transform of `size` samples.

    >>> hz_to_bin(440, size=1024, rate_hz=8000)
    56.32
    """
    check_rate(rate_hz)
    return hz * size / rate_hz


def basis(index: int, size: int, *, sign: int = -1) -> ComplexArray:
    """Return the `size` points of the unit circle that bin `index` multiplies a sequence by."""
    # Whole turns are dropped in integers, so a large k n costs no precision.
    turns = index * np.arange(size) % size / size
    return np.asarray(np.exp(sign * 2j * np.pi * turns))


def _defining_sum(values: ComplexArray, *, sign: int) -> ComplexArray:
    size = len(values)
    return np.array([np.sum(values * basis(k, size, sign=sign)) for k in range(size)])


def _sequence(values: ArrayLike) -> ComplexArray:
    array = np.asarray(values, dtype=np.complex128)
    if array.ndim != 1 or not array.size:
        raise ValueError(f"expected a flat sequence of one number or more; got shape {array.shape}")
    return array


def _forward_scale(size: int, scaling: Scaling) -> float:
    if scaling not in ("inverse", "unitary"):
        raise ValueError(f'scaling must be "inverse" or "unitary"; got {scaling!r}')
    return float(size**-0.5) if scaling == "unitary" else 1.0
