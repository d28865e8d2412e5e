"""The peaks that the eye sees in a DFT, what each belongs to, and a span that shows every note."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.lessons.correlation import Probe
from dspcore.lessons.excerpt import LONGEST_S, WaveformExcerpt
from dspcore.lessons.partials import series_place
from dspcore.sinusoids.noise_floor import prominent_bins

# Shares of the tallest bin, chosen by eye on a projected slide.
_VISIBLE_SHARE = 0.06  # for a note's peak, which has a label to point it out
_TALL_SHARE = 0.15  # for any other peak
_MOST_PEAKS = 12  # that a slide has room to label; a note's own peak is never left out
_DIP = 0.6  # of a peak: the bins between it and any taller one must fall so low
# A note's peak lies within this share of its frequency, or else within so many bins.
_GLIDE = 0.02
_REACH_BINS = 0.95
_FEWEST_BINS = 150  # in a spectrum whose peaks look sharp
_LEAST_GROWTH = 2  # of the span, over the probe's
_MOST_TRIES = 8
_SHARPER = 0.6  # of a peak's width


@dataclass(frozen=True, eq=False)
class LabelledDft:
    excerpt: WaveformExcerpt

    @cached_property
    def _maxima(self) -> list[int]:
        """Return the bins that the eye takes for peaks. Without notes, noise is told from them."""
        magnitudes, sound = self.excerpt.magnitudes, self.excerpt.waveform.sound
        least = _VISIBLE_SHARE * self.excerpt.tallest
        if sound.notes_hz or sound.example:
            tall = np.flatnonzero(magnitudes > least)
        else:
            tall, _ = prominent_bins(magnitudes**2, lobe_bins=1, averages=1.0, least=least**2)
        return [index for index in tall.tolist() if index and _stands_alone(magnitudes, index)]

    @cached_property
    def note_peaks(self) -> dict[int, int]:
        """The bin of each note that has a peak of its own, at its frequency."""
        places = np.array(self.excerpt.waveform.sound.notes_hz) * self.excerpt.span_s
        reach = np.maximum(_GLIDE * places, _REACH_BINS)
        found = {}
        for index in sorted(self._maxima, key=lambda index: self.excerpt.magnitudes[index]):
            near = np.flatnonzero(np.abs(places - index) < reach).tolist()
            if len(near) == 1:
                found[near[0]] = index
        return found

    @cached_property
    def peaks(self) -> list[int]:
        """The bins of the notes' peaks and of the tallest others, from the lowest frequency up."""
        magnitudes = self.excerpt.magnitudes
        own = set(self.note_peaks.values())
        least = _TALL_SHARE * self.excerpt.tallest
        others = [i for i in self._maxima if i not in own and magnitudes[i] >= least]
        others.sort(key=lambda index: -magnitudes[index])
        return sorted([*own, *others[: max(_MOST_PEAKS - len(own), 0)]])

    @cached_property
    def overtones(self) -> dict[int, tuple[int, int]]:
        """The order and the note of each peak that is an overtone, by its bin.

        Of two peaks near one multiple, the taller is the overtone.
        """
        span_s, notes_hz = self.excerpt.span_s, self.excerpt.waveform.sound.notes_hz
        others = [index for index in self.peaks if index not in self.note_peaks.values()]
        others.sort(key=lambda index: self.excerpt.magnitudes[index])
        bins = {series_place(index / span_s, notes_hz, 0.5 / span_s): index for index in others}
        return {index: place for place, index in bins.items() if place and place[0] > 1}

    @property
    def strays(self) -> list[int]:
        """The peaks that are neither a note nor an overtone."""
        owned = {*self.note_peaks.values(), *self.overtones}
        return [index for index in self.peaks if index not in owned]

    @property
    def hidden_notes(self) -> list[int]:
        count = len(self.excerpt.waveform.sound.notes_hz)
        return [note for note in range(count) if note not in self.note_peaks]

    def is_faint(self, note: int) -> bool:
        """Whether a note has no peak, and only a low bin where it lies."""
        excerpt = self.excerpt
        own = excerpt.magnitudes[excerpt.bin_of(excerpt.waveform.sound.notes_hz[note])]
        return note not in self.note_peaks and bool(own < _TALL_SHARE * excerpt.tallest)

    def shows_only_overtones(self, note: int) -> bool:
        return self.is_faint(note) and any(owner == note for _, owner in self.overtones.values())

    def is_sharper_than(self, other: WaveformExcerpt) -> bool:
        """Whether it has peaks, of which the tallest is clearly narrower than the other's."""
        return bool(self.peaks) and _width_hz(self.excerpt) < _SHARPER * _width_hz(other)


def _stands_alone(magnitudes: FloatArray, index: int) -> bool:
    """Whether the bins to each side dip before they rise above this one."""
    height = magnitudes[index]
    for side in (magnitudes[:index][::-1], magnitudes[index + 1 :]):
        taller = np.flatnonzero(side > height)
        if len(taller) and side[: taller[0]].min(initial=height) > _DIP * height:
            return False
    return True


def _width_hz(excerpt: WaveformExcerpt) -> float:
    """Return the width of the tallest peak at half its height."""
    top = int(excerpt.magnitudes.argmax())
    low = np.flatnonzero(excerpt.magnitudes < excerpt.magnitudes[top] / 2)
    first, end = low[low < top].max(initial=-1) + 1, low[low > top].min(initial=excerpt.count)
    return float(end - first) / excerpt.span_s


def longer_spans_s(probe: Probe) -> list[float]:
    """Return the spans from the probe's own up that keep its right guess on a bin."""
    cycle_s = probe.excerpt.span_s / probe.right
    most = int(probe.excerpt.waveform.longest_s / cycle_s + 1e-6)
    return [cycles * cycle_s for cycles in range(probe.right, most + 1)]


def resolving_dft(probe: Probe) -> LabelledDft:
    """Return the shortest sharp DFT in which every note has a peak, or else the nearest to it.

    A long worked example keeps its own samples.
    """
    waveform = probe.excerpt.waveform
    if waveform.example_s > LONGEST_S:
        return LabelledDft(WaveformExcerpt(waveform, waveform.example_s))
    least_s = max(_FEWEST_BINS / waveform.top_hz, _LEAST_GROWTH * probe.excerpt.span_s)
    spans_s = longer_spans_s(probe)
    spans_s = [span_s for span_s in spans_s if span_s >= least_s] or spans_s[-1:]
    places = np.geomspace(1, len(spans_s), _MOST_TRIES).round().astype(int) - 1
    tried = []
    for place in np.unique(places).tolist():
        dft = LabelledDft(WaveformExcerpt(waveform, spans_s[place]))
        faults = len(dft.hidden_notes), not dft.is_sharper_than(probe.excerpt), len(dft.strays)
        if not any(faults) or not waveform.sound.notes_hz:
            return dft
        tried.append((faults, dft))
    return min(tried, key=lambda entry: entry[0])[1]
