"""The sound that the lessons are about, and the same sound at another rate."""

from dataclasses import dataclass

import numpy as np

from dspcore.arrays import FloatArray

SHORTEST_S = 1.0  # of a Sound
STEADY_S = 0.4  # the lessons read no further back, so a chord must have rung this long
PASSBAND = 0.45  # of a lowered rate: flat up to here, and nothing left at half the rate


@dataclass(frozen=True)
class Example:
    """The samples that a worked example is about. They are transformed just as they are."""

    start: int
    size: int


@dataclass(frozen=True, eq=False)
class Sound:
    """Samples, and the notes heard at their end. The lessons name a note by its index."""

    samples: FloatArray
    rate_hz: float
    notes_hz: tuple[float, ...] = ()  # low to high
    keys_hz: tuple[float, ...] = ()  # where each would lie if it were in tune
    example: Example | None = None

    def last(self, seconds: float) -> FloatArray:
        """Return the newest samples without their mean, since an offset is not sound."""
        samples = self.samples[-round(seconds * self.rate_hz) :]
        return np.asarray(samples - samples.mean())


def resampled(samples: FloatArray, count: int, *, band: int | None = None) -> FloatArray:
    """Return the same stretch of sound as `count` samples. The two ends ring a little.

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
