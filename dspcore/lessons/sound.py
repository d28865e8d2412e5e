"""The sound that the lessons are about."""

from dataclasses import dataclass

from dspcore.arrays import FloatArray

SHORTEST_S = 1.0  # of a Sound
STEADY_S = 0.4  # the lessons read no further back, so a chord must have rung this long
MOST_WRITTEN_SAMPLES = 16  # in a worked example up to this size, every number is written out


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
    example: Example | None = None

    @property
    def is_written_out(self) -> bool:
        return self.example is not None and self.example.size <= MOST_WRITTEN_SAMPLES
