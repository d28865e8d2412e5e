"""Measure one note from its partials: which they are, and where the first one lies."""

import math
from typing import NamedTuple

from dspcore.detect.partials import Partial

CENTS_PER_NEPER = 1200 / math.log(2)
MATCH = 0.025  # a harmonic lies within this fraction (43 cents) of its place
HIGHEST = 14  # beyond it, MATCH spans most of the gap between harmonics
FITTED = 5  # the lowest partials, which stiffness has moved least, give the reading
RESOLVED_BINS = 3.5  # closer than this, the harmonics of a note blur into each other
STRETCH_CENTS = 0.3  # a stiff string's partial n is sharp by about this times (n * n - 1)
STRAY_CENTS = 1.0  # and a body or a room moves each one off that curve by about this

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


def harmonics(partials: list[Partial], hz: float, most: int = HIGHEST) -> Series:
    """The lowest `most` harmonics of about `hz` by number, the strongest partial at each."""
    series: Series = {}
    for partial in partials:
        ratio = partial.hz / hz
        number = round(ratio)
        if number in series:
            if (
                partial.amplitude > series[number].amplitude
                and abs(ratio - number) < MATCH * number
            ):
                series[number] = partial
        elif number > HIGHEST or len(series) == most:
            break
        elif abs(ratio - number) < MATCH * number:
            series[number] = partial
    return series


def first_partial(series: Series, bin_hz: float) -> Estimate:
    """Fit a stiff string to a series by weighted least squares.

    A clear first partial decides alone; the others stand in as far as it is noisy or missing.
    """
    total = sum_x = sum_y = sum_xy = 0.0
    sum_xx = STRETCH_CENTS**-2
    for number, partial in series.items():
        x, y = number * number - 1.0, CENTS_PER_NEPER * math.log(partial.hz / number)
        error = error_cents(partial, bin_hz)
        weight = 1 / (error * error + (STRAY_CENTS * STRAY_CENTS if x else 0.0))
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


class Measure(NamedTuple):
    """What one window says of a note."""

    cents: float
    error_cents: float
    amplitude: float


def measure(partials: list[Partial], hz: float, bin_hz: float) -> Measure | None:
    """Measure the note near `hz`, or return None if the window does not show it."""
    if hz < RESOLVED_BINS * bin_hz or not (series := harmonics(partials, hz, FITTED)):
        return None
    cents, error, _ = first_partial(series, bin_hz)
    return Measure(cents, error, series[1].amplitude if 1 in series else 0.0)
