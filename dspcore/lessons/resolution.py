"""Frequency resolution: a span at which two notes merge, and one at which a tone leaks."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from dspcore.lessons.excerpt import LONGEST_S, WaveformExcerpt
from dspcore.lessons.partials import Partial, find_tones
from dspcore.lessons.peaks import LabelledDft
from dspcore.sinusoids.peaks import Peak

_GAPS_BINS = np.linspace(0.85, 0.3, 24)  # from one note to the other, where they may merge
_WITHIN_BINS = 0.45  # of a bin's centre: the note then lies over that bar, and not over a gap
_TALL_SHARE = 0.2  # of the tallest bin, for a peak that a step can be about
_FEWEST_BINS = 6  # fewer bars do not look like a spectrum
_LONE_CYCLES = 4  # in the brief excerpt of a sound that has no pair of notes

LEAK_REACH_BINS = 6  # to each side of the tone
_LOBE_BINS = 2  # from a partial: nearer bins are its peak, even under a Hann window
_FAINT_SHARE = 0.04  # of the tone: a weaker partial does not show among its leakage
_QUIET_SHARE = 0.06  # of the peak: twice what a Hann window leaks beyond its main lobe
_LEAKED_SHARE = 0.12  # of the peak, in the tallest bin that holds no partial
_DRIED_SHARE = 0.35  # of the leak, which a window may leave
_FEWEST_EMPTY = 4  # bins that hold no partial
_LEAK_CYCLES = (12, 16, 21, 28, 37, 48, 62, 80, 104)
_MOST_TONES = 6


@dataclass(frozen=True, eq=False)
class Pair:
    """Two neighbouring notes, or none, and a brief excerpt."""

    notes: tuple[int, ...]
    brief: WaveformExcerpt

    def shared_bin(self, excerpt: WaveformExcerpt) -> int | None:
        """Return the one tall peak that both notes lie on, if there is one."""
        notes_hz, magnitudes = excerpt.waveform.sound.notes_hz, excerpt.magnitudes
        if not self.notes:
            return None
        index = excerpt.bin_of(notes_hz[self.notes[0]])
        if any(abs(notes_hz[n] * excerpt.span_s - index) > _WITHIN_BINS for n in self.notes):
            return None
        is_peak = index > 0 and magnitudes[index] == magnitudes[index - 1 : index + 2].max()
        return index if is_peak and magnitudes[index] > _TALL_SHARE * excerpt.tallest else None

    def is_parted(self, dft: LabelledDft) -> bool:
        return bool(self.notes) and all(note in dft.note_peaks for note in self.notes)


def choose_pair(dft: LabelledDft, sought_hz: float) -> Pair:
    """Return the two strongest neighbours that have a peak each, but one when heard briefly."""
    waveform, magnitudes = dft.excerpt.waveform, dft.excerpt.magnitudes
    notes_hz = waveform.sound.notes_hz
    pairs = list(pairwise(sorted(dft.note_peaks)))
    pairs.sort(key=lambda pair: -min(magnitudes[dft.note_peaks[note]] for note in pair))
    for low, high in pairs:
        merging = {}
        for span_s in (_GAPS_BINS / (notes_hz[high] - notes_hz[low])).tolist():
            pair = Pair((low, high), brief := WaveformExcerpt(waveform, span_s))
            if brief.count >= _FEWEST_BINS and (index := pair.shared_bin(brief)):
                merging[pair] = brief.magnitudes[index] / brief.tallest
        if merging:
            return max(merging, key=merging.__getitem__)
    span_s = min(_LONE_CYCLES / sought_hz, dft.excerpt.span_s / 2)
    return Pair((), WaveformExcerpt(waveform, span_s))


@dataclass(frozen=True, eq=False)
class Leak:
    """The bins around one tone."""

    excerpt: WaveformExcerpt
    tone: Partial
    partials: Sequence[Partial]
    peaks: Sequence[Peak]  # of the whole sound, also those of no note

    @property
    def place(self) -> float:
        """The tone's frequency, in bins."""
        return min(self.tone.hz * self.excerpt.span_s, self.excerpt.count - 1)

    @cached_property
    def shown(self) -> NDArray[np.intp]:
        return np.flatnonzero(np.abs(np.arange(self.excerpt.count) - self.place) < LEAK_REACH_BINS)

    @cached_property
    def owners(self) -> dict[int, Partial]:
        """The strongest partial whose main lobe covers each bin that any covers."""
        heard = [p for p in self.partials if p.amplitude > _FAINT_SHARE * self.tone.amplitude]
        heard.sort(key=lambda partial: partial.amplitude)
        return {
            index: partial
            for partial in (*heard, self.tone)
            for index in self.shown.tolist()
            if abs(index - partial.hz * self.excerpt.span_s) < _LOBE_BINS
        }

    @property
    def empty(self) -> list[int]:
        """The bins that are shown and hold no partial."""
        return [index for index in self.shown.tolist() if index not in self.owners]

    @property
    def is_undisturbed(self) -> bool:
        """Whether nothing else sounds in the bins that hold no partial."""
        least = _FAINT_SHARE * self.tone.amplitude
        heard = {self.excerpt.bin_of(peak.hz) for peak in self.peaks if peak.amplitude > least}
        tapered = self.excerpt.windowed("hann")  # a wave that comes or goes shows only here
        is_quiet = tapered[self.empty].max(initial=0) < _QUIET_SHARE * tapered[round(self.place)]
        return heard.isdisjoint(self.empty) and bool(is_quiet)

    @property
    def is_between_bins(self) -> bool:
        return abs(self.place - round(self.place)) > 0.25

    @property
    def leaks(self) -> bool:
        magnitudes = self.excerpt.magnitudes
        peak, empty = magnitudes[round(self.place)], magnitudes[self.empty]
        near = magnitudes[np.abs(np.arange(len(magnitudes)) - self.place) < 1]
        return bool(
            self.is_between_bins
            and self.is_undisturbed
            and len(empty) >= _FEWEST_EMPTY
            and near.max() == magnitudes[self.shown].max() > _TALL_SHARE * self.excerpt.tallest
            and _LEAKED_SHARE * near.max() < empty.max() < peak / 2
        )

    def dries(self, window: str) -> bool:
        before = self.excerpt.magnitudes
        after = self.excerpt.windowed(window)
        left = after[self.empty].sum() < _DRIED_SHARE * before[self.empty].sum()
        return self.leaks and bool(left)


def choose_leak(excerpt: WaveformExcerpt, sought: Partial, partials: Sequence[Partial]) -> Leak:
    """Return a tone midway between two bins, with no other near, whose leak a window dries up.

    A worked example of such a tone keeps its own samples.
    """
    waveform = excerpt.waveform
    peaks = find_tones(excerpt.waveform)
    others = [p for p in partials if p != sought and p.hz < waveform.top_hz]
    tones = [sought, *sorted(others, key=lambda partial: -partial.amplitude)][:_MOST_TONES]
    trials = [(tone, (cycles + 0.5) / tone.hz) for tone in tones for cycles in _LEAK_CYCLES]
    if waveform.example_s:
        trials.insert(0, (sought, waveform.example_s))
    best = Leak(excerpt, sought, partials, peaks)
    best_merit = (False, False)
    for tone, span_s in trials:
        if span_s <= LONGEST_S:
            leak = Leak(WaveformExcerpt(waveform, span_s), tone, partials, peaks)
            merit = leak.leaks, leak.dries("hann")
            if all(merit) and set(leak.owners.values()) == {tone}:
                return leak
            if merit > best_merit:
                best, best_merit = leak, merit
    return best
