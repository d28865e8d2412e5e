"""Everything that the scenes show of one moment, each part worked out when it is first wanted."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from app.formats.moments import Moment
from app.session.talk.built_in import built_in_moment
from app.ui.explain.spectrogram_image import SpectrogramImage
from dspcore.lessons.correlation import Probe, choose_probe
from dspcore.lessons.doubling import different_notes
from dspcore.lessons.excerpt import Waveform, WaveformExcerpt
from dspcore.lessons.partials import Partial, find_partials
from dspcore.lessons.peaks import LabelledDft, resolving_dft
from dspcore.lessons.rebuild import Resynthesis
from dspcore.lessons.resolution import Leak, Pair, choose_leak, choose_pair
from dspcore.lessons.sinusoidal_model import SinusoidalModel

Result = TypeVar("Result")
_FLAT_SHARE = 0.1  # of a plot's height
_MOST_KEPT = 12  # results for the speaker's own choices and for animations; each is under 1 MB


class Lesson:
    """It is about the chord's different `notes`. The others are `doubled` in another octave."""

    def __init__(self, moment: Moment, *, is_stand_in: bool = False) -> None:
        self.moment = moment
        self.is_stand_in = is_stand_in
        chosen = different_notes(Waveform(moment.sound), [note.midi for note in moment.notes])
        self.notes = tuple(moment.notes[index] for index in chosen)
        self.doubled = tuple(note for note in moment.notes if note not in self.notes)
        self.sound = replace(moment, notes=self.notes).sound
        self.waveform = Waveform(self.sound)
        self._kept: dict[tuple[str, float], Any] = {}

    @property
    def is_built_in(self) -> bool:
        return self.moment is built_in_moment()

    @cached_property
    def stand_in(self) -> "Lesson":
        """The built-in chord's lesson, for a step whose idea this sound does not show."""
        return Lesson(built_in_moment(), is_stand_in=True)

    @cached_property
    def spectrogram(self) -> SpectrogramImage:
        return SpectrogramImage.of_samples(self.moment.samples, self.moment.rate_hz)

    @cached_property
    def partials(self) -> tuple[Partial, ...]:
        return find_partials(self.waveform)

    @cached_property
    def probe(self) -> Probe:
        return choose_probe(self.waveform, self.partials)

    @property
    def subject(self) -> object:
        """Its notes and example. While these stay, a new moment does not restart the step."""
        return [note.midi for note in self.notes], self.sound.example

    @property
    def is_flat(self) -> bool:
        return float(np.abs(self.probe.excerpt.curve).max()) < _FLAT_SHARE * self.waveform.floor

    @property
    def model(self) -> SinusoidalModel:
        return self.probe.model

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
    def unfiltered(self) -> tuple[WaveformExcerpt, tuple[Partial, ...]]:
        """The probe's excerpt and its partials with nothing faded out, for listening."""
        waveform = Waveform(self.sound, unfiltered=True)
        return WaveformExcerpt(waveform, self.probe.excerpt.span_s), find_partials(waveform)

    def dft_of(self, span_s: float) -> LabelledDft:
        if abs(span_s / self.dft.excerpt.span_s - 1) < 1e-3:
            return self.dft
        return self._keep(
            "dft", span_s, lambda: LabelledDft(WaveformExcerpt(self.waveform, span_s))
        )

    def probe_of(self, cycles: int) -> Probe:
        """Return the probe with so many cycles of its right guess."""
        if cycles == (probe := self.probe).right:
            return probe
        excerpt = WaveformExcerpt(self.waveform, cycles * probe.excerpt.span_s / probe.right)
        return self._keep("probe", cycles, lambda: replace(probe, excerpt=excerpt))

    def resynthesis(self, order: int) -> Resynthesis:
        return self._keep("resynthesis", order, lambda: Resynthesis(*self.unfiltered, order))

    def _keep(self, kind: str, value: float, make: Callable[[], Result]) -> Result:
        """Return a recent result again, or make it and drop the one that was used longest ago."""
        result: Result = self._kept.pop((kind, value), None) or make()
        self._kept[kind, value] = result
        if len(self._kept) > _MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        return result
