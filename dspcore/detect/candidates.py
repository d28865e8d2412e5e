"""Candidate pitches: a tiny salience network scores every pitch, and the best peaks go on.

Both networks read the features at a pitch's harmonics and subharmonics, here called its taps. That
is harmonic stacking, and it lets the same weights serve at every pitch.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray

from dspcore.arrays import Float32Array
from dspcore.detect.features import BINS, BINS_PER_SEMITONE, CHANNELS

Indices = NDArray[np.intp]
Weights = Mapping[str, Float32Array]

PITCHES = 270  # of the grid, up to a sharp C8
COUNT = 8  # six notes and two more; half as many again would find 2% more of the notes
FEATURE_MEAN = 0.3  # the features' usual value; what lies off the grid reads as this
SCORE_RELEASE = 0.4  # a pitch's score falls by at most this in a step, so a note outlasts a knock
GLIDE_BINS = 3  # a candidate continues one this near in the step before: 50 semitones a second


def _taps(ratios: Iterable[float], *bins: int) -> Indices:
    """Frequency ratios as distances on the grid."""
    per_octave = 12 * BINS_PER_SEMITONE
    return np.array(sorted({round(per_octave * np.log2(ratio)) for ratio in ratios} | {*bins}))


# A pitch is judged at its harmonics, and where those of a lower note would lie if it were itself
# an overtone. The network also looks where a stiff string's and a free bar's overtones are.
_LOWER = (1 / 2, 3 / 2, 1 / 3)
_LOWER_STILL = (5 / 2, 7 / 2, 2 / 3, 4 / 3, 5 / 3, 1 / 4, 3 / 4, 5 / 4, 1 / 5, 4 / 5, 1 / 6, 1 / 7)
_STIFF = [number * (1 + 4e-4 * number**2) ** 0.5 for number in (7, 9, 11, 13, 15)]
_BAR = (2.76, 1 / 2.76, 1 / 5.4)
SALIENCE_TAPS = _taps([*range(1, 13), 14, *_LOWER], -1, 1)
SALIENCE_CHANNELS = 5  # the levels and the peaks
TAPS = _taps([*range(1, 19), 20, *_LOWER, *_LOWER_STILL, *_STIFF, *_BAR], -2, -1, 1, 2, 35, 37)
_BELOW = -TAPS[0]  # the bins of padding under the grid
_PADDED = TAPS[-1] - TAPS[0] + PITCHES

KNOTS = 12  # a pitch's register is encoded by interpolating between this many places
REGISTERS = np.maximum(0, 1 - abs(np.linspace(0, KNOTS - 1, PITCHES)[:, None] - np.arange(KNOTS)))
REGISTERS = REGISTERS.astype(np.float32)
SCALARS = KNOTS + 3  # with the salience, whether it has a parent, and its move from that


class Candidates(NamedTuple):
    """For each step, COUNT candidates."""

    bins: Indices
    parents: Indices  # the candidate that each continues in the step before, or COUNT for none
    taps: Float32Array  # the features at each of TAPS from the bin
    scalars: Float32Array


def pad(features: Float32Array) -> Float32Array:
    """Centre the features, and widen them so that every tap of every pitch lies inside."""
    padded = np.zeros((len(features), CHANNELS, _PADDED), np.float32)
    np.subtract(features, FEATURE_MEAN, out=padded[:, :, _BELOW : _BELOW + BINS])
    return padded


def salience_input(padded: Float32Array) -> Float32Array:
    """What the salience network reads, as (steps, channels and taps, PITCHES)."""
    shape = (len(padded), SALIENCE_CHANNELS, _PADDED - PITCHES + 1, PITCHES)
    shifts = as_strided(padded, shape, (*padded.strides, padded.itemsize))
    channels = np.arange(SALIENCE_CHANNELS)[:, None]
    return shifts[:, channels, SALIENCE_TAPS + _BELOW].reshape(len(padded), -1, PITCHES)


class SalienceNetwork:
    """Scores every pitch with a tiny network, and passes on the COUNT best peaks."""

    def __init__(self, weights: Weights) -> None:
        self._taps = weights["salience.taps"]
        self._out = weights["salience.out"]
        self._register = weights["salience.register"] @ REGISTERS.T
        self.reset()

    def reset(self) -> None:
        """Go back to the state before any sound."""
        self._held = np.full(PITCHES, -np.inf, np.float32)
        self._bins = np.full((1, COUNT), -PITCHES)

    def scores(self, padded: Float32Array) -> Float32Array:
        """The log odds that each pitch sounds, give or take a constant."""
        hidden = self._taps @ salience_input(padded)
        hidden += self._register
        scores: Float32Array = (self._out @ np.maximum(hidden, 0, out=hidden))[:, 0]
        return scores

    def process(self, features: Float32Array) -> Candidates:
        """Take one step or more."""
        padded = pad(features)
        scores = self.scores(padded)
        for row in scores:
            self._held = np.maximum(row, self._held - SCORE_RELEASE)
            row += self._held
        # Local maxima rank first, by score. Other pitches only fill up the count.
        flanks = np.full_like(scores, -np.inf)
        flanks[:, 1:] = scores[:, :-1]
        np.maximum(flanks[:, :-1], scores[:, 1:], out=flanks[:, :-1])
        ranks = np.where(scores > flanks, -scores, np.float32(1000) - scores)
        bins = ranks.argpartition(COUNT - 1)[:, :COUNT]
        bins.sort()

        # Each candidate is linked to the nearest one of the step before.
        before = np.concatenate((self._bins, bins[:-1]))
        self._bins = bins[-1:]
        steps = np.arange(len(bins))[:, None]
        parents = abs(bins[:, :, None] - before[:, None]).argmin(axis=2)
        moves = bins - before[steps, parents]
        linked = abs(moves) <= GLIDE_BINS
        scalars = np.empty((*bins.shape, SCALARS), np.float32)
        scalars[..., :KNOTS] = REGISTERS[bins]
        scalars[..., -3] = np.tanh(scores[steps, bins] / 16)
        scalars[..., -2] = linked
        scalars[..., -1] = linked * moves / 2

        rows = np.ascontiguousarray(padded.swapaxes(1, 2)).reshape(-1, CHANNELS)
        taps = rows.take((bins + steps * _PADDED + _BELOW)[..., None] + TAPS, axis=0)
        parents[~linked] = COUNT
        return Candidates(bins, parents, taps.reshape(*bins.shape, -1), scalars)
