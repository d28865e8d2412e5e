"""Find the centre of a vibrato from the pitch's turning points."""

from collections import deque
from dataclasses import dataclass


@dataclass(frozen=True)
class VibratoLimits:
    turn_cents: float = 8.0  # the pitch has turned once it has come back this far...
    turn_share: float = 0.25  # ...and by this share of the way that it went
    shortest_s: float = 0.03  # from one turn to the next: a vibrato has 3 to 12 cycles a second
    longest_s: float = 0.17
    late_s: float = 0.21  # with no turn noticed for this long, it has ended
    settling: float = 0.5  # the share of each new cycle's centre that is taken up


LIMITS = VibratoLimits()
_TURNS = 3  # a whole cycle


class Vibrato:
    """`centre` is the middle of the swing while there is one, and otherwise the pitch itself."""

    def __init__(self, cents: float, step_s: float) -> None:
        self._step_s = step_s
        self.centre = self._extreme = cents
        self._turns: deque[float] = deque(maxlen=_TURNS)
        self._direction = 1
        self._step = self._extreme_step = self._turn_step = 0
        self._swinging = False

    def update(self, cents: float) -> None:
        """Take a step's pitch."""
        self._step += 1
        onward = (cents - self._extreme) * self._direction
        span = abs(self._extreme - self._turns[-1]) if self._turns else 0.0
        turned = -onward > max(LIMITS.turn_cents, LIMITS.turn_share * span)
        if turned:
            self._turn()
        if onward > 0 or turned:
            self._extreme, self._extreme_step = cents, self._step
        if self._swinging:
            late = (self._step - self._turn_step) * self._step_s > LIMITS.late_s
            if late or not self.covers(cents):
                self._swinging = False
                self._turns.clear()
        if not self._swinging:
            self.centre = cents

    def covers(self, cents: float) -> bool:
        """Whether a pitch lies within the swing, where it is no other note."""
        return self._swinging and abs(cents - self.centre) < max(self._turns) - min(self._turns)

    def _turn(self) -> None:
        half_period_s = (self._extreme_step - self._turn_step) * self._step_s
        if not LIMITS.shortest_s < half_period_s < LIMITS.longest_s:
            self._swinging = False
            self._turns.clear()
        self._turns.append(self._extreme)
        self._direction, self._turn_step = -self._direction, self._extreme_step
        if len(self._turns) == _TURNS:
            first, middle, last = self._turns
            if abs(first - last) < abs(first + last - 2 * middle) / 4:  # it came back to its start
                share = LIMITS.settling if self._swinging else 1
                self.centre += share * ((first + 2 * middle + last) / 4 - self.centre)
                self._swinging = True
            else:
                self._swinging = False
