"""Frequency resolution: the DFT lengths at which two close notes merge, separate and leak."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.fourier.transform import fft
from dspcore.fourier.windows import make_window
from dspcore.lessons.dft import LONGEST_S
from dspcore.lessons.excerpt import Excerpt
from dspcore.lessons.sinusoidal_model import Partial

_LONE_GAP = 0.2  # of its frequency: a lone tone is shown as if it had a neighbour a third away
_FEWEST_SAMPLES = 4
_PARTED_BINS, _LEAKY_BINS = (3.5, 6.0), (6.0, 10.0)  # from one note to the other


@dataclass(frozen=True, eq=False)
class Neighbours:
    tones: tuple[Partial, ...]  # two, or all that there are
    range_hz: tuple[float, float]
    whole: Excerpt  # the longest excerpt; the three lengths below begin at its start
    merged: int  # both tones fall in one bin
    parted: int  # each falls on a bin of its own
    leaky: int  # they fall between bins

    def amplitudes(self, size: int, window: str = "rectangular") -> FloatArray:
        """Return the bins up to Nyquist, scaled so that a tone on a bin reads its amplitude."""
        samples = self.whole.resized(size).samples
        taper = make_window(window, len(samples))
        return np.asarray(2 * np.abs(fft(samples * taper)[: len(samples) // 2 + 1]) / taper.sum())


def neighbours(excerpt: Excerpt, partials: Sequence[Partial]) -> Neighbours:
    """Choose the two notes that are closest together and most alike in strength."""
    rate_hz = excerpt.rate_hz
    held = [partial for partial in partials if 2 * partial.hz <= rate_hz]
    notes = [p for p in held if p.order == 1 and p.note is not None]
    tones = tuple(sorted(held, key=lambda partial: -partial.amplitude)[:1])
    if len(notes) > 1:
        tones = max(combinations(notes, 2), key=_pair_score)
    tones_hz = np.array([tone.hz for tone in tones] or [rate_hz / 8])
    gap_hz = float(np.ptp(tones_hz)) or _LONE_GAP * tones_hz[0]
    most = round(LONGEST_S * rate_hz)

    def places(gap_bins: tuple[float, float]) -> tuple[FloatArray, FloatArray]:
        """Return the sizes that set the tones so many bins apart, and where each sets them."""
        high = int(np.clip(gap_bins[1] * rate_hz / gap_hz, _FEWEST_SAMPLES, most))
        sizes = np.arange(max(high * gap_bins[0] // gap_bins[1], _FEWEST_SAMPLES), high + 1.0)
        return sizes, np.outer(sizes, tones_hz) / rate_hz

    sizes, bins = places((0.3, 0.8))
    shared_bin = bins.mean(axis=1, keepdims=True).round()
    merged = int(sizes[np.abs(bins - shared_bin).max(axis=1).argmin()])
    sizes, bins = places(_PARTED_BINS)
    parted = int(sizes[np.abs(bins - bins.round()).max(axis=1).argmin()])
    sizes, bins = places(_LEAKY_BINS)
    leaky = int(sizes[np.abs(bins - bins.round()).min(axis=1).argmax()])
    low_hz = tones_hz[0] - 1.2 * gap_hz
    high_hz = tones_hz[-1] + 1.2 * gap_hz
    range_hz = (max(low_hz, 0.0), min(high_hz, rate_hz / 2))
    return Neighbours(tones, range_hz, excerpt.resized(max(parted, leaky)), merged, parted, leaky)


def _pair_score(pair: tuple[Partial, Partial]) -> float:
    weak, strong = sorted(partial.amplitude for partial in pair)
    return weak / (strong + 1e-12) / max(pair[1].hz / pair[0].hz - 1, 0.1)
