"""Everything that the scenes show of one moment, each part worked out when it is first wanted."""

from functools import cached_property

import numpy as np

from app.formats.moments import Moment
from dspcore.arrays import FloatArray
from dspcore.lessons.excerpt import as_sampled, lowered
from dspcore.lessons.mix import Mix, Partial, unmix
from dspcore.lessons.probe import Probe, resolving
from dspcore.lessons.rebuild import Rebuilder, rebuilder
from dspcore.lessons.resolution import Neighbours, neighbours

QUIET = 1e-3  # -60 dBFS: with no note in it, nothing fainter is blown up to fill a plot
_FAINTEST = 1e-5  # and with a note, nothing fainter than this
BY_HAND = 16  # up to this N, every number is written out


class Story:
    def __init__(self, moment: Moment) -> None:
        self.moment, self.notes, self.sound = moment, moment.notes, moment.sound
        self._resized: Probe | None = None
        self._rebuilt: tuple[int, FloatArray] = (0, np.zeros(0))

    @property
    def subject(self) -> object:
        """What the story is about: two moments that share it are one to the audience."""
        return [note.midi for note in self.notes], self.sound.example

    @property
    def floor(self) -> float:
        """The least amplitude that fills a plot."""
        return _FAINTEST if self.notes else QUIET

    @property
    def silent(self) -> bool:
        return not self.notes and float(np.abs(self.mix.wave).max()) < QUIET

    @cached_property
    def mix(self) -> Mix:
        return unmix(self.sound)

    @cached_property
    def lead(self) -> Partial | None:
        """The plain wave that the story begins with, and that the probe will look for."""
        if (sought := self.probe.owners.get(self.probe.right_bin)) and sought.order == 1:
            return sought
        firsts = [partial for partial in self.mix.partials if partial.order == 1]
        return max(firsts, key=lambda partial: round(partial.amplitude, 4), default=None)

    @cached_property
    def resolving(self) -> Probe:
        """With the rate and N that suit the sound."""
        return resolving(self.sound, lowered(self.sound), self.mix.partials)

    @cached_property
    def probe(self) -> Probe:
        """The same, unless a worked example names its own."""
        if not (example := self.sound.example):
            return self.resolving
        probe = Probe(as_sampled(self.sound, example.start, example.size), self.mix.partials)
        return probe if example.size <= BY_HAND else probe.in_step()

    def probe_of(self, size: int) -> Probe:
        """Return the probe with the speaker's choice of N."""
        if size == self.probe.excerpt.size:
            return self.probe
        if not self._resized or self._resized.excerpt.size != size:
            self._resized = Probe(self.probe.excerpt.resized(size), self.mix.partials).in_step()
        return self._resized

    @cached_property
    def neighbours(self) -> Neighbours:
        return neighbours(self.probe.excerpt, self.mix.partials)

    @cached_property
    def rebuilder(self) -> Rebuilder:
        return rebuilder(self.sound, self.mix.partials)

    def rebuilt(self, count: int) -> FloatArray:
        if self._rebuilt[0] != count:
            self._rebuilt = (count, self.rebuilder.rebuilt(count))
        return self._rebuilt[1]
