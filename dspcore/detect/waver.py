"""Tell how much of a pitch's movement is only the beating of two sources.

A second string or reed turns the sum's phase as fast as it changes the sum's level, in radians
and nepers. A vibrato or a turning peg moves the pitch and leaves the level nearly alone.
"""

import math

from dspcore.detect.overtones import Measure
from dspcore.detect.picture import STEP_S
from dspcore.detect.series import CENTS_PER_NEPER, to_hz

UPTAKE = 0.15  # the averages remember about one quick beat
CREST = 3.0  # the pitch's widest swing, against its mean one
EXPLAINED = 2.0  # a pitch that swings this many times as far as the level explains does move
DRIFT_CENTS = 1.5  # in a step. A voice's level wavers too, but then the long window's pitch moves.


class Waver:
    """`cents` is how far beating may have the short window's pitch from the stronger source."""

    def __init__(self) -> None:
        self.cents = 0.0
        self._amplitude = self._long_cents = 0.0
        self._rise = self._fall = self._drift_cents = self._swing_cents = 0.0

    def follow(self, short: Measure | None, long: Measure | None) -> None:
        """Take a step."""
        before, self._amplitude = self._amplitude, short.amplitude if short else 0.0
        if not (short and long and before and self._amplitude):
            return
        nepers = math.log(self._amplitude / before)
        moved_cents = abs(long.cents - (self._long_cents or long.cents))
        self._long_cents = long.cents
        self._rise += UPTAKE * (max(nepers, 0) - self._rise)
        self._fall += UPTAKE * (max(-nepers, 0) - self._fall)
        self._drift_cents += UPTAKE * (moved_cents - self._drift_cents)
        self._swing_cents += UPTAKE * (abs(short.cents - long.cents) - self._swing_cents)
        hz = 2 * min(self._rise, self._fall) / (math.tau * STEP_S)  # a decay has no rise
        cents = CENTS_PER_NEPER * hz / to_hz(long.cents)
        moves = (self._drift_cents / DRIFT_CENTS) ** 2
        swings = (self._swing_cents / (EXPLAINED * cents)) ** 6 if cents > 1e-6 else 0.0
        self.cents = CREST * cents / (1 + moves + swings)
