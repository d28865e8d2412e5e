"""Pitch on a linear scale: cents above 1 Hz."""

import math

CENTS_PER_NEPER = 1200 / math.log(2)


def hz_to_cents(hz: float) -> float:
    return CENTS_PER_NEPER * math.log(hz)


def cents_to_hz(cents: float) -> float:
    return math.exp(cents / CENTS_PER_NEPER)
