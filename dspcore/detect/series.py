"""Fit a note's partials to a stiff string, to find where the first one lies."""

import math
from collections.abc import Iterable
from typing import NamedTuple

CENTS_PER_NEPER = 1200 / math.log(2)
STRETCH_CENTS = 0.3  # a stiff string's partial n is sharp by about this times (n * n - 1)
STRAY_CENTS = 1.0  # and a body or a room moves each one off that curve by about this


class Partial(NamedTuple):
    """A sinusoid, and the noise floor beside it on the same scale."""

    hz: float
    amplitude: float
    noise: float


Series = dict[int, Partial]


class Estimate(NamedTuple):
    """The first partial in cents above 1 Hz, its standard error, and the string's stretch."""

    cents: float
    error_cents: float
    stretch_cents: float


def to_cents(hz: float) -> float:
    """Cents above 1 Hz."""
    return CENTS_PER_NEPER * math.log(hz)


def to_hz(cents: float) -> float:
    """The inverse of `to_cents`."""
    return math.exp(cents / CENTS_PER_NEPER)


def error_cents(partial: Partial, bin_hz: float) -> float:
    """The standard error that noise gives to a partial's frequency."""
    return CENTS_PER_NEPER * bin_hz * partial.noise / (partial.amplitude * partial.hz)


def first_partial(series: Series, bin_hz: float) -> Estimate:
    """Fit a stiff string to a series by weighted least squares.

    A clear first partial decides alone; the others stand in as far as it is noisy or missing.
    """
    return fit_stretch(
        (n * n - 1.0, to_cents(p.hz / n), error_cents(p, bin_hz) ** 2 + (n > 1) * STRAY_CENTS**2)
        for n, p in series.items()
    )


def fit_stretch(
    points: Iterable[tuple[float, float, float]], stretch_cents: float = STRETCH_CENTS
) -> Estimate:
    """Fit a line to points of (n * n - 1, the cents that partial n implies, their variance)."""
    total = sum_x = sum_y = sum_xy = 0.0
    sum_xx = stretch_cents**-2
    for x, y, variance in points:
        weight = 1 / variance
        total += weight
        sum_x += weight * x
        sum_y += weight * y
        sum_xx += weight * x * x
        sum_xy += weight * x * y
    determinant = total * sum_xx - sum_x * sum_x
    return Estimate(
        (sum_xx * sum_y - sum_x * sum_xy) / determinant,
        math.sqrt(sum_xx / determinant),
        (total * sum_xy - sum_x * sum_y) / determinant,
    )
