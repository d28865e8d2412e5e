"""The sound that the lessons are about."""

from dataclasses import dataclass

import numpy as np

from dspcore.arrays import FloatArray

SHORTEST_S = 1.0  # of a Sound
STEADY_S = 0.4  # the lessons read no further back, so a chord must have rung this long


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
