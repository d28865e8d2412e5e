"""Keeping one band of a stream, by a linear-phase FIR filter."""

import math

import numpy as np

from dspcore.arrays import FloatArray

_KAISER_BETA = 8.0  # what lies outside the band is 80 dB down
_CYCLES = 5.0  # that Kaiser window's length times its transition width
_TRANSITION_SHARE = 0.2  # of the band's width
_TRANSITION_RANGE_HZ = (5.0, 50.0)  # steeper would ring for over a second; gentler saves nothing


class BandPass:
    """Its output is `delay` samples late. Each edge of the band is 6 dB down."""

    def __init__(self, rate_hz: float, low_hz: float, high_hz: float) -> None:
        transition_hz = np.clip(_TRANSITION_SHARE * (high_hz - low_hz), *_TRANSITION_RANGE_HZ)
        self.delay = math.ceil(_CYCLES * rate_hz / transition_hz / 2)
        steps = np.arange(-self.delay, self.delay + 1)
        low, high = 2 * low_hz / rate_hz, min(2 * high_hz / rate_hz, 1)
        ideal = high * np.sinc(high * steps) - low * np.sinc(low * steps)
        self._taps = ideal * np.kaiser(len(steps), _KAISER_BETA)
        self._tail = np.zeros(2 * self.delay)

    def process(self, samples: FloatArray) -> FloatArray:
        """Filter the next samples, by overlap-save. Long blocks cost least."""
        joined = np.concatenate((self._tail, samples))
        self._tail = joined[len(samples) :]
        size = 1 << len(joined).bit_length()
        filtered = np.fft.irfft(np.fft.rfft(joined, size) * np.fft.rfft(self._taps, size))
        return filtered[2 * self.delay : len(joined)]
