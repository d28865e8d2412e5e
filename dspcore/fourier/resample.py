"""Changing the sample rate: of a stream by a polyphase FIR filter, and of a whole span by FFT."""

from functools import cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray

TOP_HZ = 4500.0  # C8 on a stretched piano with A4 high; partials above it add little
LOWEST_RATE_HZ = 11000.0  # leaves the filter room between TOP_HZ and its alias
TAPS_PER_FACTOR = 28  # what a Kaiser filter needs to cross that room
KAISER_BETA = 8.0  # aliases 80 dB down
PASSBAND = 0.45  # of a rate that `resampled` lowers to: flat up to here, and nothing left at 0.5

Sample = TypeVar("Sample", np.float32, np.float64)


def frames(samples: NDArray[Sample], size: int, step: int) -> NDArray[Sample]:
    """View contiguous `samples` as overlapping rows of `size`, each `step` after the last."""
    count = max(0, (len(samples) - size) // step + 1)
    strides = (step * samples.itemsize, samples.itemsize)
    rows = np.ndarray((count, size), samples.dtype, samples, strides=strides)
    rows.flags.writeable = False
    return rows


@cache
def _low_pass(factor: int) -> FloatArray:
    size = TAPS_PER_FACTOR * factor
    taps = np.sinc((np.arange(size) - (size - 1) / 2) / factor) * np.kaiser(size, KAISER_BETA)
    return np.asarray(taps / taps.sum())


class Decimator:
    """Lowers a stream to the band that holds notes, so that the cost is alike at every rate.

    It is a low-pass that keeps every `factor`-th sample, and delays by about 1 ms.
    """

    def __init__(self, rate_hz: float) -> None:
        self.factor = max(1, int(rate_hz // LOWEST_RATE_HZ))
        self.rate_hz = rate_hz / self.factor
        self._taps = _low_pass(self.factor)
        self._tail = np.zeros(len(self._taps) - self.factor)

    def process(self, samples: FloatArray) -> FloatArray:
        """Filter a whole number of `factor` samples."""
        if self.factor == 1:
            return samples
        joined = np.concatenate((self._tail, samples))
        self._tail = joined[len(samples) :]
        rows = frames(joined, len(self._taps), self.factor)
        filtered: FloatArray = np.vecdot(rows, self._taps)
        return filtered


def resampled(samples: FloatArray, count: int, *, band: int | None = None) -> FloatArray:
    """Return the same span of sound as `count` samples. The two ends ring a little.

    With `band`, only what that many samples could hold is kept. Without, the result passes
    exactly through the original samples.
    """
    bins = np.fft.rfft(samples)
    if band:
        roll_off = (np.arange(len(bins)) / band - PASSBAND) / (0.5 - PASSBAND)
        bins *= np.cos(np.pi / 2 * roll_off.clip(0, 1)) ** 2
    elif len(samples) % 2 == 0 and count > len(samples):
        bins[-1] /= 2  # Nyquist gains a mirror image to share with
    return np.fft.irfft(bins, count) * count / len(samples)
