"""A note track: one pitch, followed from step to step while it has some probability."""

from statistics import median
from typing import NamedTuple

from dspcore.detect.features import STEP_S
from dspcore.music.tuning import Target
from dspcore.sinusoids.lazy_peaks import PeakSource
from dspcore.tuner.pitch import PitchEstimator


class Candidate(NamedTuple):
    """What the network says of one pitch in one step."""

    cents: float  # above 1 Hz
    sounds: float  # the probability that it is a note
    leads: float  # the probability that it is the lead: the note that the tuner should follow


class NoteTrack:
    """`rough_cents`, `sounds` and `leads` are its latest candidate's. `pitch` is measured."""

    def __init__(self, candidate: Candidate) -> None:
        self.rough_cents, self.sounds, self.leads = candidate
        self.mean_sounds = 0.0  # a running average
        self.is_listed = False
        self.listed_steps = 0
        self.peak_leads = 0.0  # the highest so far
        self.pitch = PitchEstimator(STEP_S)
        self.note: Target | None = None  # its name a step ago
        self.speed_cents = self._moved_cents = 0.0  # in a step

    @property
    def has_candidate(self) -> bool:
        return self.sounds + self.leads > 0

    @property
    def cents(self) -> float:
        """The measured pitch, or the network's until there is one."""
        return self.pitch.cents or self.rough_cents

    def assign(self, candidate: Candidate) -> None:
        self.rough_cents, self.sounds, self.leads = candidate

    def measure(self, short: PeakSource, long: PeakSource | None, *, alone: bool) -> None:
        """Take a step, and measure the pitch in its windows."""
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
