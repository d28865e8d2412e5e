"""Find the centre of a vibrato from the pitch's turning points."""

from collections import deque
from dataclasses import dataclass

from dspcore.tuner.turns import Turn, TurnFinder


@dataclass(frozen=True)
class VibratoLimits:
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
        self.centre = cents
        self._finder = TurnFinder()
        self._finder.process(0.0, cents, None)
        self._turns: deque[Turn] = deque(maxlen=_TURNS)
        self._time_s = self._turned_s = 0.0
        self._swinging = False

    def update(self, cents: float) -> None:
        """Take a step's pitch."""
        self._time_s += self._step_s
        previous = self._turns[-1] if self._turns else None
        if turn := self._finder.process(self._time_s, cents, previous):
            self._add(turn)
        if self._swinging:
            late = self._time_s - self._turned_s > LIMITS.late_s
            if late or not self.covers(cents):
                self._swinging = False
                self._turns.clear()
        if not self._swinging:
            self.centre = cents

    def covers(self, cents: float) -> bool:
        """Whether a pitch lies within the swing, where it is no other note."""
        ends_cents = [turn.cents for turn in self._turns]
        return self._swinging and abs(cents - self.centre) < max(ends_cents) - min(ends_cents)

    def _add(self, turn: Turn) -> None:
        half_period_s = turn.time_s - self._turned_s
        if not LIMITS.shortest_s < half_period_s < LIMITS.longest_s:
            self._swinging = False
            self._turns.clear()
        self._turns.append(turn)
        self._turned_s = turn.time_s
        if len(self._turns) == _TURNS:
            first, middle, last = (each.cents for each in self._turns)
            if abs(first - last) < abs(first + last - 2 * middle) / 4:  # it came back to its start
                share = LIMITS.settling if self._swinging else 1
                self.centre += share * ((first + 2 * middle + last) / 4 - self.centre)
                self._swinging = True
            else:
                self._swinging = False
