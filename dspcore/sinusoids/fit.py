"""Fit spectral peaks to a stiff-string series, by iteratively reweighted least squares in cents.

Each peak weighs by its own uncertainty, and weighs less if it disagrees with the rest. No partial
is trusted alone, least of all the first, which a body and a room pull by several cents.
"""

import math
from typing import NamedTuple

import numpy as np

from dspcore.music.cents import CENTS_PER_NEPER, cents_to_hz
from dspcore.sinusoids.picker import Sinusoids
from dspcore.sinusoids.series import PartialModel, Series, agreement

FEWEST_PARTIALS = 3  # two fit any B, so they prove no series
_MEMBER = 0.3  # the least agreement of a peak that counts as a partial
_ITERATIONS = 3
_LUCK = 3.0  # is added to the squared residuals, since a few partials may agree by chance


class Consensus(NamedTuple):
    """What the peaks of one window agree on."""

    hz: float  # of the series' first partial
    error_cents: float
    first_amplitude: float  # 0 if the first partial is missing
    amplitude: float  # the root of the agreeing partials' summed power


def fit_series(peaks: Sinusoids, rough: Series, model: PartialModel) -> Series | None:
    """Refine a rough first partial and B together. None if too few partials lie on the series."""
    peaks = rough.covered(peaks, model.count)
    variances = model.variances(peaks)
    confidence = peaks.confidence
    series = rough
    for _ in range(_ITERATIONS):
        numbers, cents = series.match(peaks.hz)
        agreements = agreement(cents, variances) * confidence
        members = len(set(numbers[agreements > _MEMBER].tolist()))
        if members < FEWEST_PARTIALS:
            return None
        # A weighted line through the residuals, against the effect that B has on each.
        weights = agreements / variances
        slopes = series.cents_per_b(numbers)
        total = weights.sum()
        mean_slope, mean_cents = weights @ slopes / total, weights @ cents / total
        spread = weights @ (slopes - mean_slope) ** 2
        b_step = max(float(weights @ ((slopes - mean_slope) * cents) / spread), -series.b)
        cents_step = mean_cents - b_step * mean_slope
        series = Series(series.hz * cents_to_hz(cents_step), series.b + b_step)
    scatter = (weights @ (cents - cents_step - b_step * slopes) ** 2 + _LUCK) / (members - 2)
    return series._replace(
        error_cents=math.sqrt(scatter * (1 / total + mean_slope**2 / spread)),
        b_error=math.sqrt(scatter / spread),
    )


def fit_pitch(peaks: Sinusoids, prior: Series, model: PartialModel) -> Consensus | None:
    """Return the pitch that most partials imply for the prior's B, within two of its errors.

    The less is known of B, the less the upper partials weigh. A sound that has shown no series,
    such as a bar's, therefore reads as its first partial.
    """
    numbers, cents = prior.match(peaks.hz)
    (near,) = ((np.abs(cents) < 2 * prior.error_cents) & (numbers <= model.count)).nonzero()
    if not len(near):
        return None
    peaks, numbers, cents = peaks.select(near), numbers[near], cents[near]
    confidence = peaks.confidence
    # Only a peak's own error changes between windows, so only that goes into the result's error.
    changing = (CENTS_PER_NEPER * peaks.error_hz / peaks.hz) ** 2
    stiffness_errors = prior.b_error * prior.cents_per_b(numbers)
    variances = model.variances(peaks) + stiffness_errors * stiffness_errors

    # Start from the peak that the others support best, so that the stronger of two sources wins.
    agreements = agreement(cents - cents[:, np.newaxis], variances) * confidence
    support = agreements @ np.sqrt(peaks.amplitude) / (prior.error_cents**2 + cents * cents)
    weights = agreements[support.argmax()] / variances
    agreements = agreement(cents - weights @ cents / weights.sum(), variances) * confidence
    weights = agreements / variances
    weights /= weights.sum()
    centre = float(weights @ cents)

    residuals = cents - centre
    variance = (weights * weights) @ (changing + residuals * residuals)
    first = peaks.amplitude[(numbers == 1) & (np.abs(residuals) < prior.error_cents)]
    return Consensus(
        hz=prior.hz * cents_to_hz(centre),
        error_cents=math.sqrt(variance + (weights @ stiffness_errors) ** 2),
        first_amplitude=max(first.tolist(), default=0.0),
        amplitude=math.sqrt(agreements @ (peaks.amplitude * peaks.amplitude)),
    )
