"""The turning points of a pitch that swings, as in a vibrato."""

from typing import NamedTuple

TURN_CENTS = 8.0  # The pitch has turned once it has come back this far,
TURN_SHARE = 0.25  # and by this share of the way that it went.


class Turn(NamedTuple):
    time_s: float
    cents: float


class TurnFinder:
    """Finds peaks and troughs in turn, with hysteresis."""

    def __init__(self) -> None:
        self._extreme: Turn | None = None
        self._direction = 1

    def process(self, time_s: float, cents: float, previous: Turn | None) -> Turn | None:
        """Return the turn that this pitch confirms, if any. `previous` is where the swing began."""
        now = Turn(time_s, cents)
        extreme = self._extreme or now
        onward_cents = (cents - extreme.cents) * self._direction
        swing_cents = abs(extreme.cents - previous.cents) if previous else 0.0
        has_turned = -onward_cents > max(TURN_CENTS, TURN_SHARE * swing_cents)
        self._extreme = now if onward_cents > 0 or has_turned else extreme
        if has_turned:
            self._direction = -self._direction
        return extreme if has_turned else None
