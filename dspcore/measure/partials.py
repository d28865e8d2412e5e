"""The partials of one note: the peaks of a window of sound, up to a given multiple of its pitch."""

from bisect import bisect
from functools import lru_cache

import numpy as np

from dspcore.arrays import FloatArray

_PERIODS = 12  # leaves eight bins of noise between the main lobes of two partials
_SHORTEST_S = 0.12  # a treble string's upper partials last little longer
_OVERSAMPLING = 4  # of the top frequency: a plain mean then keeps aliases 10 dB down or more
_BAND_BINS = 48  # the noise is measured in bands this wide, by their lower quartile
_QUARTILE_TO_RMS = 1.86  # for the Rayleigh magnitudes of noise
_CLEARANCE = 3.5  # one bin of noise in 200,000 is this many times its RMS
_RANGE = 3e-4  # below this share of the strongest peak lie aliases and rounding
_FAST_SIZES = sorted(odd << shift for odd in (1, 3, 5) for shift in range(4, 20))
_SLACK = 1.15  # half the widest step between those sizes


def window_s(pitch_hz: float) -> float:
    """Return the shortest window that shows a note's partials well."""
    return max(_SHORTEST_S, _PERIODS / pitch_hz)


@lru_cache(maxsize=16)
def _hann(size: int) -> FloatArray:
    return np.hanning(size + 1)[:-1]


class Partials:
    """The sinusoids below `top_hz` in about the last `length_s` of `samples`, low to high."""

    def __init__(self, samples: FloatArray, rate_hz: float, length_s: float, top_hz: float) -> None:
        factor = max(1, int(rate_hz / (_OVERSAMPLING * top_hz)))
        longest = min(_SLACK * length_s * rate_hz, len(samples)) / factor
        size = _FAST_SIZES[bisect(_FAST_SIZES, longest) - 1]
        sound = samples[-size * factor :]
        if factor > 1:
            sound = sound.reshape(size, factor) @ np.ones(factor)
        self.bin_hz = rate_hz / (size * factor)
        bins = min(int(top_hz / self.bin_hz) + _BAND_BINS, size // 2)
        band = min(_BAND_BINS, bins)
        height = np.abs(np.fft.rfft(sound * _hann(size))[: bins - bins % band])
        quartiles = np.sort(height.reshape(-1, band))[:, band // 4]
        least = _RANGE / _CLEARANCE * height[2:].max()  # DC fills two bins
        noise = np.maximum(_QUARTILE_TO_RMS * quartiles, least).repeat(band)
        inner = height[2:-1]
        rival = np.maximum(np.maximum(height[1:-2], height[3:]), _CLEARANCE * noise[2:-1])
        tops = (inner > rival).nonzero()[0] + 2
        below, top, above = height[tops - 1], height[tops], height[tops + 1]
        # Exact for a steady sinusoid under a Hann window.
        self.hz: FloatArray = (tops + 2 * (above - below) / (below + 2 * top + above)) * self.bin_hz
        self.height: FloatArray = top
        self.clearance: FloatArray = top / noise[tops]

    def strongest(self, hz: FloatArray, within_hz: float) -> tuple[FloatArray, FloatArray]:
        """Return the frequency and height of the highest peak near each `hz`; no height if none."""
        if not len(self.hz):
            return hz, np.zeros(len(hz))
        heights = self.height * (np.abs(self.hz - hz[:, np.newaxis]) < within_hz)
        return self.hz[heights.argmax(axis=1)], heights.max(axis=1)
