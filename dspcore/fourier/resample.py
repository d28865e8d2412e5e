"""Changing the sample rate: of a stream by a polyphase FIR filter, and of a whole span by FFT."""

from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray

PASSBAND = 0.45  # of a rate that `resampled` lowers to: flat up to here, and nothing left at 0.5
_OUTPUTS_PER_ROW = 16  # of the matrix product, which then takes about 2 ns a sample

Sample = TypeVar("Sample", np.float32, np.float64)


def frames(samples: NDArray[Sample], size: int, step: int) -> NDArray[Sample]:
    """View contiguous `samples` as overlapping rows of `size`, each `step` after the last."""
    count = max(0, (len(samples) - size) // step + 1)
    strides = (step * samples.itemsize, samples.itemsize)
    rows = np.ndarray((count, size), samples.dtype, samples, strides=strides)
    rows.flags.writeable = False
    return rows


class Decimator(Generic[Sample]):
    """Filters a stream with a Kaiser-windowed low-pass, and keeps every `factor`-th sample.

    The filter has `length` taps, and `beta` sets how far down its aliases are. The stream follows
    the zeros in `silence`, whose number sets the delay and whose type sets the precision. In double
    precision not even the rounding depends on how the stream is cut. Single precision gives that
    up for one matrix product, which is several times as fast.
    """

    def __init__(self, factor: int, length: int, beta: float, silence: NDArray[Sample]) -> None:
        taps = np.sinc((np.arange(length) - (length - 1) / 2) / factor) * np.kaiser(length, beta)
        self._factor = factor
        self._taps: FloatArray = taps / taps.sum()
        self._unfiltered: NDArray[Sample] = silence

    def process(self, samples: NDArray[Sample]) -> NDArray[Sample]:
        """Return the samples at the lower rate that these complete."""
        if self._factor == 1:
            return samples
        joined = np.concatenate((self._unfiltered, samples))
        rows = frames(joined, len(self._taps), self._factor)
        self._unfiltered = joined[len(rows) * self._factor :]
        if joined.dtype == np.float64:
            return np.asarray(np.vecdot(rows, self._taps))
        step = _OUTPUTS_PER_ROW * self._factor
        padded = np.concatenate((joined, np.zeros(step, joined.dtype)))
        wide_rows = np.ascontiguousarray(frames(padded, len(self._matrix), step))
        return np.asarray((wide_rows @ self._matrix).ravel()[: len(rows)], joined.dtype)

    @cached_property
    def _matrix(self) -> NDArray[np.float32]:
        """The taps in each column, `factor` samples later than in the last."""
        starts = range(0, _OUTPUTS_PER_ROW * self._factor, self._factor)
        columns = [np.pad(self._taps, (start, starts[-1] - start)) for start in starts]
        return np.stack(columns, axis=1).astype(np.float32)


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
