"""Cutting a stream into overlapping frames, at a lower rate if only low frequencies matter."""

import math

import numpy as np

from dspcore.fourier.grid import Float32Array
from dspcore.fourier.resample import frames

PASSBAND = 0.35  # of the lowered rate: flat up to here, and free of aliases
_TAPS_PER_FACTOR = 22  # what a Kaiser filter needs between PASSBAND and its alias
_KAISER_BETA = 10.0  # aliases 100 dB down
_OUTPUTS_PER_ROW = 16  # so that the filter is one matrix product, at about 2 ns a sample


class Framer:
    """Frame j is centred on input sample j * hop * factor. Silence precedes the stream.

    `size` and `hop` count samples at the input's rate divided by `factor`.
    """

    def __init__(self, rate_hz: float, size: int, hop: int, factor: int = 1) -> None:
        self.size, self.hop, self._factor = size, hop, factor
        self.rate_hz = rate_hz / factor
        self.hop_s = hop / self.rate_hz
        self.next_index = -math.ceil(size / 2 / hop)  # the first frame that touches the stream
        half_filter = _TAPS_PER_FACTOR * factor // 2 if factor > 1 else 0
        self.filter_delay_s = (half_filter + factor) / rate_hz
        self._unfiltered = np.zeros(half_filter, np.float32)
        self._unframed = np.zeros(size // 2 - self.next_index * hop, np.float32)
        self._filter = _filter_matrix(factor)

    def cut(self, decimated: Float32Array) -> Float32Array:
        """Return the frames that these samples from `decimate` complete, as read-only rows."""
        joined = np.concatenate((self._unframed, decimated))
        complete = frames(joined, self.size, self.hop)
        self._unframed = joined[len(complete) * self.hop :]
        self.next_index += len(complete)
        return complete

    def decimate(self, samples: Float32Array) -> Float32Array:
        """Return the input's next samples at the lowered rate."""
        if self._factor == 1:
            return samples
        step = _OUTPUTS_PER_ROW * self._factor
        joined = np.concatenate((self._unfiltered, samples, np.zeros(step, np.float32)))
        real = len(joined) - step
        count = max(real // self._factor - _TAPS_PER_FACTOR, 0)
        self._unfiltered = joined[count * self._factor : real]
        rows = np.ascontiguousarray(frames(joined, len(self._filter), step))
        return (rows @ self._filter).ravel()[:count]


def _filter_matrix(factor: int) -> Float32Array:
    """Return a low-pass filter in each column, `factor` samples later than in the last."""
    length = _TAPS_PER_FACTOR * factor + 1
    taps = np.sinc((np.arange(length) - length // 2) / factor) * np.kaiser(length, _KAISER_BETA)
    matrix = np.zeros(((_TAPS_PER_FACTOR + _OUTPUTS_PER_ROW) * factor, _OUTPUTS_PER_ROW), "f4")
    for output in range(_OUTPUTS_PER_ROW):
        matrix[output * factor : output * factor + length, output] = taps / taps.sum()
    return matrix
