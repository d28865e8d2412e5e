"""Comb search: which stiff-string series near a pitch gathers the most of a spectrum's peaks."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dspcore.arrays import FloatArray
from dspcore.music.cents import CENTS_PER_NEPER
from dspcore.sinusoids.picker import Sinusoids
from dspcore.sinusoids.series import PartialModel, Series, agreement, greatest_b, partial_ratio

_CELL_CENTS = 1.5  # between the pitches that are tried
_B_SHARES = np.linspace(0, 1, 64) ** 2  # the values of B that are tried, as shares of the greatest
_STIFFEST_LOSS = 0.2  # of its votes, since a very stiff series is rare and may fit by chance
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
    cells_per_neper, reach = CENTS_PER_NEPER / _CELL_CENTS, round(reach_cents / _CELL_CENTS)
    each_b = greatest_b(hz) * _B_SHARES
    ratios = partial_ratio(np.arange(1.0, model.count + 1), each_b[:, np.newaxis])
    teeth = np.rint(cells_per_neper * np.log(ratios)).astype(np.intp)

    # The spectrum on an axis of cents, on which every peak is as wide as it is uncertain.
    cells = np.arange(-reach, teeth.max() + reach + 1)
    places = cells_per_neper * np.log(peaks.hz / hz)
    nearest = ((places[:-1] + places[1:]) / 2).searchsorted(cells)
    variances = model.variances(peaks) / _CELL_CENTS**2 + 1 / 4
    votes = peak_weights * peaks.confidence * peaks.amplitude**_COMPRESSION
    spectrum = votes[nearest] * agreement(cells - places[nearest], variances[nearest])

    weights = np.ones(model.count) if partial_weights is None else partial_weights
    scores = weights @ sliding_window_view(spectrum, 2 * reach + 1)[teeth]
    scores *= 1 - _STIFFEST_LOSS * _B_SHARES[:, np.newaxis]
    each_hz = hz * np.exp(cells[: 2 * reach + 1] / cells_per_neper)
    return CombScores(each_hz, each_b[scores.argmax(axis=0)], scores.max(axis=0))
