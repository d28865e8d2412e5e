"""Power spectra under a Kaiser window, averaged by Welch's method."""

from functools import lru_cache

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.fourier.windows import kaiser_window
from dspcore.measure.segments import Segments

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
    """Two averages of a stream, which must hold one window of `size` samples or more.

    `inner_power` uses the windows that lie wholly inside the stream. It has no leakage from the
    stream's ends, but gives them almost no weight. `total_power` adds the windows that overhang
    the ends, so every sample weighs the same, and the cuts spread some of each tone's power.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self.dc = 0.0  # of the last window
        self._segments = Segments(size, max(size // STEPS, 1))
        self._sum, self._squares, self._leading = np.zeros((3, size // 2 + 1))
        self._windows = self._count = 0

    def add(self, samples: FloatArray) -> None:
        self._count += len(samples)
        for segment in self._segments.add(samples):
            self.dc = windowed_mean(segment)
            segment, step = segment - self.dc, self._segments.step
            if not self._windows:
                for shift in range(step, self.size, step):
                    self._leading += self._power(np.pad(segment[:-shift], (shift, 0)))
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

    @property
    def total_power(self) -> FloatArray:
        rest, step = self._segments.pending - self.dc, self._segments.step
        total = self._leading + self._sum
        for start in range(0, len(rest), step):
            total += self._power(np.pad(rest[start:], (0, self.size - len(rest) + start)))
        return np.asarray(total * step / self._count)

    def _power(self, segment: FloatArray) -> FloatArray:
        bins = np.fft.rfft(segment * scaled_window(self.size))
        return np.asarray(bins.real**2 + bins.imag**2)
