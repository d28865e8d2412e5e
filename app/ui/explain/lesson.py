"""Everything that the scenes show of one moment, each part worked out when it is first wanted."""

from functools import cached_property

import numpy as np

from app.formats.moments import Moment
from dspcore.arrays import FloatArray
from dspcore.lessons.dft import LabelledDft, resolving_dft
from dspcore.lessons.excerpt import as_sampled, downsampled
from dspcore.lessons.rebuild import Resynthesis, resynthesis
from dspcore.lessons.resolution import Neighbours, neighbours
from dspcore.lessons.sinusoidal_model import Partial, SinusoidalModel, fit_sinusoids

_SILENT_AMPLITUDE = 1e-3  # -60 dBFS: a fainter sound with no note is not scaled up
_LEAST_NOTE_AMPLITUDE = 1e-5  # the same limit for a sound with a note
MOST_WRITTEN_SAMPLES = 16  # up to this N, every number is written out


class Lesson:
    def __init__(self, moment: Moment) -> None:
        self.moment, self.notes, self.sound = moment, moment.notes, moment.sound
        self._resized: LabelledDft | None = None
        self._rebuilt: tuple[int, FloatArray] = (0, np.zeros(0))

    @property
    def subject(self) -> object:
        """Its notes and example. While these stay, a new moment does not restart the step."""
        return [note.midi for note in self.notes], self.sound.example

    @property
    def floor(self) -> float:
        """The least amplitude that fills a plot."""
        return _LEAST_NOTE_AMPLITUDE if self.notes else _SILENT_AMPLITUDE

    @property
    def silent(self) -> bool:
        return not self.notes and float(np.abs(self.model.wave).max()) < _SILENT_AMPLITUDE

    @cached_property
    def model(self) -> SinusoidalModel:
        return fit_sinusoids(self.sound)

    @cached_property
    def lead(self) -> Partial | None:
        """The plain wave that the lesson begins with, and that the test wave will look for."""
        if (sought := self.dft.owners.get(self.dft.right_bin)) and sought.order == 1:
            return sought
        firsts = [partial for partial in self.model.partials if partial.order == 1]
        return max(firsts, key=lambda partial: round(partial.amplitude, 4), default=None)

    @cached_property
    def resolving_dft(self) -> LabelledDft:
        """The DFT whose sample rate and N separate the sound's notes."""
        return resolving_dft(self.sound, downsampled(self.sound), self.model.partials)

    @cached_property
    def dft(self) -> LabelledDft:
        """The DFT that the scenes show: `resolving_dft`, or a worked example's own."""
        if not (example := self.sound.example):
            return self.resolving_dft
        dft = LabelledDft(as_sampled(self.sound, example.start, example.size), self.model.partials)
        return dft if example.size <= MOST_WRITTEN_SAMPLES else dft.phase_aligned()

    def dft_of_size(self, size: int) -> LabelledDft:
        """Return the DFT with the speaker's choice of N."""
        if size == self.dft.excerpt.size:
            return self.dft
        if not self._resized or self._resized.excerpt.size != size:
            self._resized = LabelledDft(
                self.dft.excerpt.resized(size), self.model.partials
            ).phase_aligned()
        return self._resized

    @cached_property
    def neighbours(self) -> Neighbours:
        return neighbours(self.dft.excerpt, self.model.partials)

    @cached_property
    def resynthesis(self) -> Resynthesis:
        return resynthesis(self.sound, self.model.partials)

    def rebuilt(self, count: int) -> FloatArray:
        if self._rebuilt[0] != count:
            self._rebuilt = (count, self.resynthesis.rebuilt(count))
        return self._rebuilt[1]
