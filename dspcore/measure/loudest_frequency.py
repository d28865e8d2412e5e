"""Whether the loudest sound of a stream lies outside a band, as a bat's call does."""

import math

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.fourier.spectrum import bin_frequencies
from dspcore.fourier.windows import make_window
from dspcore.measure.segments import Segments

_WINDOW_S = 0.02  # at the least: short enough for a chirp to stand out
_BATCH = 64  # windows at a time, whose arrays then stay in the processor's cache
_CLEARLY_LOUDER = 2.0  # 3 dB: the highest points of even noise differ by less


class LoudestFrequency:
    """Holds the highest power that each frequency has had."""

    def __init__(self, rate_hz: float) -> None:
        size = 2 ** math.ceil(math.log2(_WINDOW_S * rate_hz))
        self._segments = Segments(size, size // 2)
        self._window = make_window("hann", size).astype(np.float32)
        self._hz = bin_frequencies(size, rate_hz)
        self._highest = np.zeros(len(self._hz))

    def add(self, samples: FloatArray) -> None:
        segments = self._segments.add(samples)
        for start in range(0, len(segments), _BATCH):
            rows = np.array(segments[start : start + _BATCH], np.float32)
            rows -= rows.mean(axis=1, keepdims=True)
            rows *= self._window
            # With the default `norm`, numpy would transform in double precision.
            bins = np.fft.rfft(rows, norm="forward")
            self._highest = np.maximum(self._highest, np.abs(bins).max(axis=0) ** 2)

    def outside(self, low_hz: float, high_hz: float) -> float | None:
        """Return the loudest frequency, if it is clearly louder than all that the band holds."""
        bin_hz = self._hz[1]
        inside = (self._hz > low_hz - bin_hz) & (self._hz < high_hz + bin_hz)
        top = self._highest.argmax()
        is_louder = self._highest[top] > _CLEARLY_LOUDER * self._highest[inside].max(initial=0)
        return float(self._hz[top]) if is_louder else None
