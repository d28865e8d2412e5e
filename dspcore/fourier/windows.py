"""Window functions, in the periodic form that suits the DFT. Those on offer are sums of cosines."""

from functools import lru_cache

import numpy as np

from dspcore.arrays import FloatArray

_COSINE_TERMS = {
    "rectangular": (1.0,),
    "hann": (0.5, 0.5),
    "hamming": (0.54, 0.46),
    "blackman-harris": (0.35875, 0.48829, 0.14128, 0.01168),
    "flat-top": (0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368),
}
WINDOWS = tuple(_COSINE_TERMS)
# For measuring distortion. It leaks under -130 dB beyond six bins.
KAISER, KAISER_LOBE_BINS = "kaiser", 6
_KAISER_BETA = 18.0


def check_window(name: str) -> None:
    if name not in _COSINE_TERMS:
        raise ValueError(f"unknown window {name!r}; use one of {', '.join(WINDOWS)}")


@lru_cache(maxsize=16)
def make_window(name: str, size: int) -> FloatArray:
    """Return a read-only window of `size` samples."""
    check_window(name)
    angle = 2 * np.pi * np.arange(size) / size
    values = np.zeros(size)
    for order, weight in enumerate(_COSINE_TERMS[name]):
        values += (-1) ** order * weight * np.cos(order * angle)
    if size == 1:  # a taper would leave nothing of a lone sample
        values[:] = 1
    values.flags.writeable = False
    return values


def kaiser_window(size: int) -> FloatArray:
    return np.kaiser(size + 1, _KAISER_BETA)[:-1] if size > 1 else np.ones(1)


def lobe_bins(name: str) -> int:
    """Return how far a tone's main lobe reaches to each side."""
    return len(_COSINE_TERMS[name])


def noise_bins(name: str) -> float:
    """Return the equivalent noise bandwidth: how many bins' worth of noise one bin gathers."""
    first, *others = _COSINE_TERMS[name]
    return 1 + sum(weight**2 for weight in others) / (2 * first**2)


def window_gain(name: str, offset_bins: FloatArray) -> FloatArray:
    """Return the share of a tone's amplitude that a bin `offset_bins` away from it reads."""
    if name == KAISER:
        root = np.sqrt(_KAISER_BETA**2 - (np.pi * offset_bins) ** 2 + 0j)
        return np.asarray(np.abs(np.sinc(1j * root / np.pi)) * _KAISER_BETA / np.sinh(_KAISER_BETA))
    terms = _COSINE_TERMS[name]
    lobes = sum(
        weight * (np.sinc(offset_bins - order) + np.sinc(offset_bins + order))
        for order, weight in enumerate(terms)
    )
    return np.asarray(np.abs(lobes) / (2 * terms[0]))
