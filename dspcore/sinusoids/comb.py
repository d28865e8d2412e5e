"""Comb search: which stiff-string series near a pitch gathers the most of a spectrum's peaks."""

from typing import NamedTuple

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.fourier.resample import frames
from dspcore.music.cents import CENTS_PER_NEPER
from dspcore.sinusoids.picker import Sinusoids
from dspcore.sinusoids.series import PartialModel, Series, agreement, greatest_b, partial_ratio

_CELL_CENTS = 1.5  # between the pitches that are tried
_B_SHARES = np.linspace(0, 1, 64) ** 2  # the values of B that are tried, as shares of the greatest
_STIFFEST_LOSS = 0.2  # the share of its votes that the stiffest series loses, since it is rare
_B_WEIGHTS = 1 - _STIFFEST_LOSS * _B_SHARES[:, np.newaxis]
_COMPRESSION = 0.3  # a peak votes as this power of its amplitude, so a series outvotes one peak


class CombScores(NamedTuple):
    """For each first partial that was tried, the best B and the votes that it earned."""

    hz: FloatArray
    b: FloatArray
    votes: FloatArray

    def best(self) -> Series:
        index = self.votes.argmax()
        return Series(float(self.hz[index]), float(self.b[index]))


def comb_search(
    peaks: Sinusoids,
    hz: float,
    reach_cents: float,
    model: PartialModel,
    *,
    peak_weights: FloatArray | float = 1.0,
    partial_weights: FloatArray | None = None,
) -> CombScores:
    """Score the series within `reach_cents` of `hz`. There must be at least one peak."""
    cells_per_neper = CENTS_PER_NEPER / _CELL_CENTS
    reach = round(reach_cents / _CELL_CENTS)
    each_b = greatest_b(hz) * _B_SHARES
    ratios = partial_ratio(np.arange(1.0, model.count + 1), each_b[:, np.newaxis])
    teeth = np.rint(cells_per_neper * np.log(ratios)).astype(np.intp)

    # The spectrum on an axis of cents, on which every peak is as wide as it is uncertain.
    cells = np.arange(-reach, teeth.max() + reach + 1, dtype=np.float32)
    places = cells_per_neper * np.log(peaks.hz / hz)
    borders = cells.searchsorted((places[:-1] + places[1:]) / 2, "right")
    widths = np.diff(np.concatenate(([0], borders, [len(cells)])))  # the cells nearest to each peak
    variances = model.variances(peaks) / _CELL_CENTS**2 + 1 / 4
    votes = peak_weights * peaks.confidence * peaks.amplitude**_COMPRESSION
    places, variances, votes = np.array([places, variances, votes], np.float32).repeat(widths, 1)
    spectrum = votes * agreement(cells - places, variances)

    weights = np.ones(model.count) if partial_weights is None else partial_weights
    scores = weights.astype(np.float32) @ frames(spectrum, 2 * reach + 1, 1)[teeth] * _B_WEIGHTS
    each_hz = hz * np.exp(np.arange(-reach, reach + 1) / cells_per_neper)
    return CombScores(each_hz, each_b[scores.argmax(axis=0)], scores.max(axis=0))
