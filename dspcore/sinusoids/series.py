"""The partials of a stiff string, and how well spectral peaks lie on them.

Partial k lies at k f sqrt(1 + B k^2), where B is the inharmonicity. A harmonic sound has B = 0.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.music.cents import CENTS_PER_NEPER
from dspcore.sinusoids.picker import Sinusoids


class Series(NamedTuple):
    """A series by its first partial and its inharmonicity, each with its standard error."""

    hz: float
    b: float
    error_cents: float = 0.0
    b_error: float = 0.0

    def match(self, peaks_hz: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the number of the partial nearest to each peak, and the peak's cents above it."""
        b = self.b
        squared = peaks_hz**2 * ((1 + b) / self.hz**2)
        numbers = np.maximum(np.rint(np.sqrt(squared / (0.5 + np.sqrt(0.25 + b * squared)))), 1)
        squares = numbers * numbers
        return numbers, CENTS_PER_NEPER / 2 * np.log(squared / (squares + b * squares * squares))

    def cents_per_b(self, numbers: FloatArray) -> FloatArray:
        """Return how fast each partial goes sharp as B grows, with the first held in place."""
        squares = numbers * numbers
        return CENTS_PER_NEPER / 2 / (1 + self.b) * (squares - 1) / (1 + self.b * squares)

    def covered(self, peaks: Sinusoids, count: int) -> Sinusoids:
        """Return the peaks up to partial number `count`."""
        edge = count + 0.5
        top_hz = self.hz * edge * math.sqrt((1 + self.b * edge * edge) / (1 + self.b))
        return peaks.select(slice(peaks.hz.searchsorted(top_hz)))


@dataclass(frozen=True)
class PartialModel:
    """Which partials a fit uses, and how far a real one strays from its series."""

    count: int = 12
    stray_hz: float = 0.15  # a body, a room and other strings pull any partial about this far
    stray_cents: float = 0.6  # a partial strays by this too, since no string is quite uniform

    def variances(self, peaks: Sinusoids) -> FloatArray:
        """Return each peak's variance about its series, in square cents."""
        variances_hz = peaks.error_hz**2 + self.stray_hz**2
        return variances_hz * (CENTS_PER_NEPER / peaks.hz) ** 2 + self.stray_cents**2


def agreement(residuals: FloatArray, variances: FloatArray) -> FloatArray:
    """Return the robust weight of Geman and McClure: 1 on the series, and 1/2 two errors off it."""
    return (variances / (variances + 0.1 * residuals * residuals)) ** 2


def partial_ratio(order: FloatArray | float, b: FloatArray | float) -> FloatArray:
    """Return a partial's frequency over the first partial's."""
    return np.asarray(order * np.sqrt((1 + b * order**2) / (1 + b)))


def greatest_b(hz: float) -> float:
    """Return a bound on any string's B. Above the tenor a piano's strings get short, and stiff."""
    return min(1.2e-3 * (1 + (hz / 350) ** 2), 0.05)
