"""One pitch, followed from step to step for as long as the network has some belief in it."""

from statistics import median
from typing import Self

from dspcore.detect.picture import STEP_S
from dspcore.music.tuning import Target
from dspcore.sinusoids.hum import SortedPeaks
from dspcore.tuner.pitch import PitchEstimator


class Voice:
    """`rough_cents`, `sounds` and `leads` are the network's; the rest is measured."""

    def __init__(self, rough_cents: float) -> None:
        self.rough_cents = rough_cents
        self.sounds = self.leads = 0.0
        self.was_certain = False  # as the tuner's note
        self.belief = 0.0  # `sounds`, averaged
        self.listed = False
        self.pitch = PitchEstimator(STEP_S)
        self.note: Target | None = None  # its name a step ago
        self.speed_cents = self._moved_cents = 0.0  # in a step

    @property
    def is_heard(self) -> bool:
        """Whether the network has a candidate for it in this step."""
        return self.sounds + self.leads > 0

    @property
    def cents(self) -> float:
        """The measured pitch, or the network's until there is one."""
        return self.pitch.cents or self.rough_cents

    def hear(self, rough_cents: float, sounds: float, leads: float) -> Self:
        """Take the network's opinion."""
        self.rough_cents, self.sounds, self.leads = rough_cents, sounds, leads
        return self

    def measure(self, short: SortedPeaks, long: SortedPeaks | None, *, alone: bool) -> None:
        """Take a step."""
        before = self.pitch.cents
        self.pitch.update(self.rough_cents, short, long, alone=alone)
        moved_cents = 0.0 if before is None else self.cents - before
        # The next move is taken to be the least of the last two and their extrapolation, and to
        # be none if they differ in direction.
        lesser_cents = median((moved_cents, self._moved_cents, 0.0))
        self.speed_cents = median((lesser_cents, 2 * moved_cents - self._moved_cents, 0.0))
        self._moved_cents = moved_cents

    def hold(self) -> None:
        """Take a step without a measurement."""
        self.speed_cents = self._moved_cents = 0.0
