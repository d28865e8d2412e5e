"""Resynthesis by the inverse DFT, from only some of the bins."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import ComplexArray, FloatArray
from dspcore.lessons.sinusoidal_model import Partial
from dspcore.lessons.sound import STEADY_S, Sound

_BINS_A_NOTE = 3  # the nearest and its neighbours hold at least 85% of a steady tone
_NEARLY_ALL = 0.99  # of the energy
_FEW = 0.02  # of the bins: noise would need nearly all of them


@dataclass(frozen=True, eq=False)
class Resynthesis:
    """The transform of a segment long enough to listen to, at the sound's own rate."""

    original: FloatArray
    bins: ComplexArray  # from DC to Nyquist; each stands for its mirror image too
    bin_hz: float
    ranking: NDArray[np.intp]  # the notes' own bins, then the others from the strongest down
    few: int  # how many bins of `ranking` belong to the notes' fundamentals
    enough: int  # how many hold nearly all of the energy

    def rebuilt(self, count: int) -> FloatArray:
        kept = np.zeros_like(self.bins)
        kept[self.ranking[:count]] = self.bins[self.ranking[:count]]
        return np.fft.irfft(kept, len(self.original))


def resynthesis(sound: Sound, partials: Sequence[Partial]) -> Resynthesis:
    original = sound.last(STEADY_S)
    bins = np.fft.rfft(original)
    bin_hz = sound.rate_hz / len(original)
    power = np.abs(bins) ** 2
    own = np.zeros(len(bins), dtype=bool)
    for partial in partials:
        if partial.order == 1:
            first = max(round(partial.hz / bin_hz) - _BINS_A_NOTE // 2, 0)
            own[first : first + _BINS_A_NOTE] = True
    ranking = np.lexsort((-power, ~own))
    few = max(int(own.sum()), 1)
    enough = int(np.searchsorted(np.cumsum(power[ranking]), _NEARLY_ALL * power.sum())) + 1
    enough = min(enough, round(_FEW * len(bins)))
    enough = min(max(enough, 2 * few), len(bins))
    return Resynthesis(original, bins, bin_hz, ranking, few, enough)
