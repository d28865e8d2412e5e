"""Chooses the DFT length that resolves a sound's notes, and the bins to use as examples."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.lessons.excerpt import Excerpt
from dspcore.lessons.sinusoidal_model import Partial
from dspcore.lessons.sound import STEADY_S, Sound

LONGEST_S = 0.85 * STEADY_S  # leaves room to shift the sound in time
_NOTELESS_SIZE = 128
_FEWEST_CYCLES = 6  # of the lowest note; with fewer, a wrong test wave hardly cancels
_MOST_TRIES = 300
_LEAST_PEAK_RATIO = 1.6  # of the weakest note's bin to the largest bin that holds no partial
_SIZE_PENALTY = 0.25  # doubling N must raise a note's peak ratio by 19% to be worth it
_NEAR_CENTS = 12  # of a note's bin to its pitch: the scenes then give it nearly the same hertz
_WEAK_SHARE = 0.3  # of the longest bin: a fundamental below this is a poor first example
_NO_PEAK_SHARE = 0.1  # of the longest bin: a bar this low does not look like a peak
_WRONG_RANGE_OCTAVES = (
    0.1,
    0.45,
)  # octaves from the right bin: visibly another wave, yet a near miss


@dataclass(frozen=True, eq=False)
class LabelledDft:
    """An excerpt's DFT, with the partial that falls in each bin."""

    excerpt: Excerpt
    partials: Sequence[Partial]
    sought: int | None = None  # the right bin, once the sound has been shifted to suit it

    @cached_property
    def owners(self) -> dict[int, Partial]:
        """The partial that each bin is the nearest to. Of several, a fundamental or the loudest."""
        held = [p for p in self.partials if p.note is not None and 2 * p.hz <= self.excerpt.rate_hz]
        held.sort(key=lambda partial: (partial.order == 1, partial.amplitude))
        return {self.excerpt.bin_of(partial.hz): partial for partial in held}

    @cached_property
    def note_bins(self) -> list[int]:
        return [
            self.excerpt.bin_of(p.hz) for p in self.partials if p.order == 1 and p.note is not None
        ]

    @cached_property
    def right_bin(self) -> int:
        """The bin of the strongest fundamental, or the largest bin if those are all weak."""
        magnitudes = self.excerpt.magnitudes
        if self.sought:
            return self.sought
        if not magnitudes[1:].any():
            return max(len(magnitudes) // 8, 1)
        among = [k for k in self.note_bins if k and magnitudes[k] > _WEAK_SHARE * magnitudes.max()]
        among = among or list(range(1, len(magnitudes)))
        return among[int(np.argmax(magnitudes[among] >= 0.999 * magnitudes[among].max()))]

    @cached_property
    def wrong_bin(self) -> int:
        """The smallest bin near `right_bin`, as the example of a wrong guess."""
        magnitudes = self.excerpt.magnitudes
        near, far = _WRONG_RANGE_OCTAVES
        others = np.delete(np.arange(1, len(magnitudes)), self.right_bin - 1)
        octaves = np.abs(np.log2(others / self.right_bin))
        close = others[(octaves > near) & (octaves < far)]
        close = close[magnitudes[close] < _WEAK_SHARE * magnitudes[self.right_bin]]
        among = close if len(close) else others
        return int(among[magnitudes[among].argmin()])

    @cached_property
    def faint_notes(self) -> list[int]:
        """The notes that have hardly a peak, and were detected by their overtones."""
        magnitudes = self.excerpt.magnitudes
        return [
            n
            for n, k in enumerate(self.note_bins)
            if magnitudes[k] < _NO_PEAK_SHARE * magnitudes.max()
        ]

    @property
    def peak_ratios(self) -> FloatArray:
        """Each note's magnitude over the largest magnitude of a bin that holds no partial."""
        magnitudes = self.excerpt.magnitudes
        stray = np.delete(magnitudes, list(self.owners)).max(initial=0)
        return np.asarray((magnitudes[self.note_bins] + 1e-12) / (stray + 1e-12))

    def phase_aligned(self) -> "LabelledDft":
        """Return it with the sound shifted so that the right bin's wave begins on a crest."""
        shifted = self.excerpt.delayed(self.excerpt.delay_to(self.right_bin, 0))
        return LabelledDft(shifted, self.partials, self.right_bin)


def resolving_dft(sound: Sound, excerpt: Excerpt, partials: Sequence[Partial]) -> LabelledDft:
    """Return the shortest DFT in which every note stands clear, on a bin that names its key.

    If there is none, as when the microphone has lost a fundamental, return the nearest to it.
    """
    if not sound.notes_hz:
        return LabelledDft(excerpt.resized(_NOTELESS_SIZE), partials).phase_aligned()
    notes_hz = np.array(sound.notes_hz, dtype=float)
    widest_hz = min(notes_hz[0] / _FEWEST_CYCLES, np.diff(notes_hz).min(initial=np.inf) / 1.9)
    most = round(LONGEST_S * excerpt.rate_hz)
    least = round(excerpt.rate_hz / max(widest_hz, 2 / LONGEST_S))
    tried = []
    for size in np.unique(np.geomspace(least, most, _MOST_TRIES).round().astype(int)).tolist():
        dft = LabelledDft(excerpt.resized(size), partials).phase_aligned()
        found_hz = np.maximum(dft.note_bins, 0.5) * dft.excerpt.bin_hz
        to_key, to_note = 1200 * np.abs(np.log2(found_hz / [sound.keys_hz, notes_hz])).max(axis=1)
        clear = dft.peak_ratios
        if to_key < 50 and to_note < _NEAR_CENTS and clear.min() >= _LEAST_PEAK_RATIO:
            return dft

        # A longer excerpt is harder to see, so it has to be clearly better.
        merit = np.log(np.minimum(clear, 2 * _LEAST_PEAK_RATIO)).sum() - _SIZE_PENALTY * np.log(
            size
        )
        tried.append(((to_key < 50, clear.min() > 1, merit), dft))
    return max(tried, key=lambda entry: entry[0])[1]
