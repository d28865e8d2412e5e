"""Score every possible fundamental by how well its harmonic series explains the partials."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from dspcore.arrays import FloatArray
from dspcore.detect.partials import BOTTOM_HZ, PartialTable

STEPS_PER_OCTAVE = 72
STEPS = 545  # up to 4.5 kHz
GRID_HZ = BOTTOM_HZ * 2 ** (np.arange(STEPS) / STEPS_PER_OCTAVE)
DECAY = 0.2  # the nth harmonic counts n ** -DECAY, so that a note beats its own sub-octave
TOOTH = 0.04  # a harmonic may miss its place by this share of the fundamental...
STRETCH = 0.012  # ...and by this share of its own frequency, as on a stiff string
REACH = 30  # harmonics beyond this are too crowded to say anything
LUCK = 0.5  # this share of what a tooth would earn by chance is taken off
PENALTY = 0.2  # what a partial costs that falls between harmonics
DOUBT = 0.75  # the noise takes part as this many partials that nothing explains
STIFFNESS = 2e-4  # B of a piano's bass string, whose partial n lies at n * sqrt(1 + B * n * n)
STIFF_STEPS = 150  # up to 100 Hz; higher notes are known by partials that have hardly moved


def _comb(ratio: FloatArray) -> NDArray[np.float32]:
    """What a partial at each grid step (the row) gives to each fundamental (the column)."""
    number = np.maximum(np.rint(ratio), 1)
    width = np.hypot(TOOTH, STRETCH * ratio)
    tooth = np.exp(-0.5 * ((ratio - number) / width) ** 2)
    chance = np.minimum(np.sqrt(2 * np.pi) * width, 1)  # that a stray partial meets a tooth
    gain = (tooth - LUCK * chance) / (1 - LUCK * chance) * number**-DECAY
    comb = (gain - PENALTY * (1 - tooth) * (1 - chance)) / (1 + (ratio / REACH) ** 6)
    return sliding_window_view(comb.astype(np.float32), STEPS)[::-1]


_RATIO = 2 ** (np.arange(STEPS - 1, -STEPS, -1) / STEPS_PER_OCTAVE)
_UNSTRETCHED = np.sqrt((np.sqrt(1 + 4 * STIFFNESS * _RATIO**2) - 1) / (2 * STIFFNESS))
_COMB = _comb(_RATIO)
_STIFF_COMB = _comb(_UNSTRETCHED)[:, :STIFF_STEPS]


def salience(partials: PartialTable, weight: FloatArray, *, stiff: bool = False) -> FloatArray:
    """A row of scores on GRID_HZ for each window: 1 for a lone clean sinusoid, 0 for nothing.

    With `stiff`, a bass note may also be a stiff string.
    """
    steps = np.rint(STEPS_PER_OCTAVE * np.log2(partials.hz / BOTTOM_HZ)).astype(np.intp)
    steps = np.minimum(np.maximum(steps, 0), STEPS - 1)
    share = partials.shares(weight, DOUBT).astype(np.float32)
    scores: FloatArray = np.einsum("fp,fpg->fg", share, _COMB[steps]).astype(np.float64)
    if stiff:
        bass = scores[:, :STIFF_STEPS]
        np.maximum(bass, np.einsum("fp,fpg->fg", share, _STIFF_COMB[steps]), out=bass)
    return scores
