"""Power spectra under a Kaiser window, averaged by Welch's method."""

from functools import lru_cache

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.fourier.windows import kaiser_window
from dspcore.measure.segments import Segments, fade_in

STEPS = 6  # windows start this many times a length: their squares then sum to a constant within 2%


@lru_cache(maxsize=4)
def scaled_window(size: int) -> FloatArray:
    """Return a window under which a tone's bins sum to its squared amplitude."""
    window = kaiser_window(size)
    return np.asarray(window * 2 / np.sqrt(size * (window @ window)))


def windowed_mean(samples: FloatArray) -> float:
    """Return the DC offset. A plain mean would include the odd part of a cycle."""
    window = scaled_window(len(samples))
    return float(window @ samples / window.sum())


def independent_windows(size: int, count: int) -> float:
    """Overlapping windows share samples, and so count for less (Welch, 1967)."""
    window, step = scaled_window(size), max(size // STEPS, 1)
    shared = sum(
        (1 - lag / count) * (window[lag * step :] @ window[: -lag * step] / (window @ window)) ** 2
        for lag in range(1, min(count, STEPS))
    )
    return float(count / (1 + 2 * shared))


class WelchAverage:
    """Three averages of a stream, which must hold one window of `size` samples or more.

    `inner_power` uses the windows that lie wholly inside the stream. It has no leakage from the
    stream's ends, but gives them almost no weight. The total adds the windows that overhang the
    ends, so every sample weighs the same, but the cuts spread strong tones over weak ones. The
    faded total is a compromise, in which `fade` samples at each end are faded.
    """

    def __init__(self, size: int, fade: int) -> None:
        self.size = size
        self.dc = 0.0  # of the last window
        self._segments = Segments(size, max(size // STEPS, 1))
        self._fade = fade_in(fade)
        self._first = np.zeros(0)  # the first window's samples
        self._sum, self._squares = np.zeros((2, size // 2 + 1))
        self._windows = self._count = 0

    def add(self, samples: FloatArray) -> None:
        self._count += len(samples)
        for segment in self._segments.add(samples):
            self.dc = windowed_mean(segment)
            segment = segment - self.dc
            if not self._windows:
                self._first = segment
            power = self._power(segment)
            self._sum += power
            self._squares += power * power
            self._windows += 1

    @property
    def inner_power(self) -> FloatArray:
        return np.asarray(self._sum / self._windows)

    @property
    def averages(self) -> float:
        """How many independent windows `inner_power` holds."""
        return independent_windows(self.size, self._windows)

    @property
    def averages_by_bin(self) -> FloatArray:
        """The same, but fewer where a few windows hold a bin's power, as after a knock."""
        evenness = self._sum**2 / np.maximum(self._windows * self._squares, 1e-300)
        return np.asarray(np.maximum(self.averages * evenness, 1))

    def total_power(self, *, faded: bool) -> FloatArray:
        first, last = self._first.copy(), self._segments.pending - self.dc
        if faded:
            first[: len(self._fade)] *= self._fade
            last[-len(self._fade) :] *= self._fade[::-1]
        total, step = self._sum.copy(), self._segments.step
        for shift in range(step, self.size, step):
            total += self._power(np.pad(first[:-shift], (shift, 0)))
        for start in range(0, len(last), step):
            total += self._power(np.pad(last[start:], (0, self.size - len(last) + start)))
        return np.asarray(total * step / self._count)

    def _power(self, segment: FloatArray) -> FloatArray:
        bins = np.fft.rfft(segment * scaled_window(self.size))
        return np.asarray(bins.real**2 + bins.imag**2)
