"""Everything that the scenes show of one moment, each part worked out when it is first wanted."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from app.formats.moments import Moment
from dspcore.lessons.correlation import Probe, choose_probe
from dspcore.lessons.excerpt import Excerpt, Waveform
from dspcore.lessons.partials import Partial, find_partials
from dspcore.lessons.peaks import LabelledDft, resolving_dft
from dspcore.lessons.rebuild import Resynthesis
from dspcore.lessons.resolution import Leak, Pair, choose_leak, choose_pair
from dspcore.lessons.sinusoidal_model import SinusoidalModel

Result = TypeVar("Result")
_FLAT_SHARE = 0.1  # of a plot's height
_MOST_KEPT = 12  # results for the speaker's own choices and for animations; each is under 1 MB


class Lesson:
    def __init__(self, moment: Moment) -> None:
        self.moment, self.notes, self.sound = moment, moment.notes, moment.sound
        self.waveform = Waveform(self.sound)
        self.partials = find_partials(self.waveform)
        self.probe = choose_probe(self.waveform, self.partials)
        self._kept: dict[tuple[str, float], Any] = {}

    @property
    def subject(self) -> object:
        """Its notes and example. While these stay, a new moment does not restart the step."""
        return [note.midi for note in self.notes], self.sound.example

    @property
    def is_flat(self) -> bool:
        return float(np.abs(self.probe.excerpt.curve).max()) < _FLAT_SHARE * self.waveform.floor

    @cached_property
    def model(self) -> SinusoidalModel:
        return SinusoidalModel(self.probe.excerpt, self.partials)

    @cached_property
    def dft(self) -> LabelledDft:
        """The long DFT, in which the notes are found."""
        return resolving_dft(self.probe)

    @cached_property
    def pair(self) -> Pair:
        return choose_pair(self.dft, self.probe.sought.hz)

    @cached_property
    def leak(self) -> Leak:
        return choose_leak(self.probe.excerpt, self.probe.sought, self.partials)

    @cached_property
    def unfiltered(self) -> tuple[Excerpt, tuple[Partial, ...]]:
        """The probe's excerpt and its partials with nothing faded out, for listening."""
        waveform = Waveform(self.sound, unfiltered=True)
        return Excerpt(waveform, self.probe.excerpt.span_s), find_partials(waveform)

    def dft_of(self, span_s: float) -> LabelledDft:
        if abs(span_s / self.dft.excerpt.span_s - 1) < 1e-3:
            return self.dft
        return self._keep("dft", span_s, lambda: LabelledDft(Excerpt(self.waveform, span_s)))

    def probe_of(self, cycles: int) -> Probe:
        """Return the probe with so many cycles of its right guess."""
        if cycles == (probe := self.probe).right:
            return probe
        excerpt = Excerpt(self.waveform, cycles * probe.excerpt.span_s / probe.right)
        return self._keep("probe", cycles, lambda: Probe(excerpt, probe.sought))

    def resynthesis(self, order: int) -> Resynthesis:
        return self._keep("resynthesis", order, lambda: Resynthesis(*self.unfiltered, order))

    def _keep(self, kind: str, value: float, make: Callable[[], Result]) -> Result:
        """Return a recent result again, or make it and drop the one that was used longest ago."""
        result: Result = self._kept.pop((kind, value), None) or make()
        self._kept[kind, value] = result
        if len(self._kept) > _MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        return result
