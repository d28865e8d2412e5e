"""Score every possible fundamental by how well its harmonic series explains the partials."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dspcore.arrays import FloatArray
from dspcore.detect.partials import BOTTOM_HZ, Partials

STEPS_PER_OCTAVE = 72
STEPS = 545  # up to 4.5 kHz
GRID_HZ = BOTTOM_HZ * 2 ** (np.arange(STEPS) / STEPS_PER_OCTAVE)
DECAY = 0.3  # the nth partial counts n ** -DECAY, so that a note beats its own sub-octave


def _comb() -> FloatArray:
    ratio = 2 ** (np.arange(STEPS - 1, -STEPS, -1) / STEPS_PER_OCTAVE)
    number = np.maximum(np.rint(ratio), 1)
    width = np.hypot(0.03, 0.012 * ratio)
    tooth = np.exp(-0.5 * ((ratio - number) / width) ** 2)
    mean = np.minimum(2.5 * width, 0.9)
    comb = (tooth - mean) / (1 - mean) * number**-DECAY / (1 + (ratio / 20) ** 6)
    return sliding_window_view(comb, STEPS)[::-1]


_COMB = _comb()


def salience(partials: Partials) -> FloatArray:
    """One row of scores on GRID_HZ for each window; 1 is a lone sinusoid."""
    steps = np.rint(STEPS_PER_OCTAVE * np.log2(partials.hz / BOTTOM_HZ)).astype(np.intp)
    share = partials.weight / (partials.weight.sum(axis=1, keepdims=True) + 1e-12)
    scores: FloatArray = np.einsum("fp,fpg->fg", share, _COMB[steps.clip(0, STEPS - 1)])
    return scores
