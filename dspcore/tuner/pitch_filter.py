"""A filter that knows a still pitch from a moving one.

It is an interacting multiple model (IMM) filter. Three Kalman filters take the pitch for a random
walk, each at its own speed. The reading is their mean, weighted by how well each has lately
predicted the measurements. A still string is thus averaged over many windows, and a voice is not.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Motion:
    """How a pitch may move."""

    # The speeds of a string that rings, of a peg that turns, and of a voice.
    speeds_cents_per_s: tuple[float, ...] = (5.0, 120.0, 1200.0)
    dwell_s: float = 1.0  # the mean time for which a pitch keeps to one of them
    tail: float = 8.0  # the degrees of freedom of the errors' Student distribution


class Measurement(NamedTuple):
    """The pitch as it was `age_s` before the time that the filter describes."""

    cents: float
    error_cents: float
    age_s: float = 0.0


class PitchFilter:
    """Takes the measurements of each `step_s`, starting from `first`."""

    def __init__(self, first: Measurement, step_s: float, motion: Motion) -> None:
        count = len(motion.speeds_cents_per_s)
        self.cents = first.cents
        self._motion = motion
        self._step_s = step_s
        self._chances = [1 / count] * count
        self._means = [first.cents] * count
        self._variances = [first.error_cents**2] * count

    @property
    def stillness(self) -> float:
        """The chance that the pitch moves no faster than a peg turns it."""
        return 1 - self._chances[-1]

    @property
    def rest(self) -> float:
        """The chance that the pitch does not move at all."""
        return self._chances[0]

    def update(self, measurements: Sequence[Measurement], steps: int = 1) -> None:
        """Go on by so many steps. With no measurement the reading holds."""
        motion = self._motion
        switch = steps * self._step_s / motion.dwell_s  # the chance of a change of speed
        models = list(zip(self._chances, self._means, self._variances, strict=True))
        overall = sum(chance * (var + (mean - self.cents) ** 2) for chance, mean, var in models)
        for index, (chance, mean, variance) in enumerate(models):
            # Each filter goes on from its own state, mixed with that of all three together.
            stayed, joined = (1 - switch) * chance, switch / len(models)
            chance = stayed + joined
            share = joined / chance
            apart = self.cents - mean
            mean += share * apart
            variance += share * (overall - variance + (1 - share) * apart**2)
            speed = motion.speeds_cents_per_s[index]
            variance += steps * (speed * self._step_s) ** 2
            for cents, error_cents, age_s in measurements:
                total = variance + error_cents**2 + (speed * age_s) ** 2
                surprise = (cents - mean) ** 2 / (motion.tail * total)
                chance *= (1 + surprise) ** (-(motion.tail + 1) / 2) / math.sqrt(total)
                mean += variance / total * (cents - mean)
                variance *= 1 - variance / total
            self._chances[index] = chance
            self._means[index] = mean
            self._variances[index] = variance
        total = sum(self._chances)
        self._chances = [chance / total for chance in self._chances]
        self.cents = sum(c * mean for c, mean in zip(self._chances, self._means, strict=True))
