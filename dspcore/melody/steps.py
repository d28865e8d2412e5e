"""Steps in pitch: the best piecewise-constant fit to a contour, found as it arrives.

This is the Viterbi algorithm over a grid of pitches. A point costs its distance from the pitch of
its piece, and a new piece costs a penalty that the evidence of an onset lowers.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dspcore.melody.contour import STEP_S, Point


@dataclass(frozen=True)
class StepCosts:
    """Set on one recorded singer and on synthesized slurs."""

    grid_cents: float = 20.0
    top_cents: float = 17200.0  # above 1 Hz: 20 kHz
    farthest_cents: float = 150.0  # a wild reading costs no more than one this far off
    penalty_cent_s: float = 3.0  # a neighbour note, with its two steps, must last 60 ms
    hindsight_s: float = 0.2  # a step stands once it has been in the best fit this long


COSTS = StepCosts()
_STATES = round(COSTS.top_cents / COSTS.grid_cents)
_DISTANCES = COSTS.grid_cents * np.abs(np.arange(-_STATES, _STATES))
_LOSSES = STEP_S * np.minimum(_DISTANCES, COSTS.farthest_cents)


class PitchStep(NamedTuple):
    time_s: float
    cents: float  # of the piece that begins there


@dataclass(slots=True)
class _Link:
    time_s: float
    before: "_Link | None"  # the previous step of its fit, until this one stands
    before_state: int  # the pitch that it leaves


class StepFinder:
    """Its memory and its cost for a point do not grow with a note's length."""

    def __init__(self) -> None:
        self._costs = np.zeros(_STATES)
        self._settled_s = -np.inf
        self._links = np.full(_STATES, None, dtype=object)  # the newest of each state's best fit
        self._best = 0

    def process(self, point: Point) -> list[PitchStep]:
        """Return the steps that now stand."""
        if point.weight:
            limit = self._costs[self._best] + COSTS.penalty_cent_s * max(1 - point.onset, 0)
            link = _Link(point.time_s, self._links[self._best], self._best)
            self._links[self._costs > limit] = link
            np.minimum(self._costs, limit, out=self._costs)
            state = min(round(point.centre_cents / COSTS.grid_cents), _STATES - 1)
            self._costs += point.weight * _LOSSES[_STATES - state : 2 * _STATES - state]
            self._best = int(self._costs.argmin())
        return self._settle(point.time_s - COSTS.hindsight_s)

    def flush(self) -> list[PitchStep]:
        """Return the rest of the steps, and begin a new fit."""
        steps = self._settle(np.inf)
        self._costs.fill(0)
        self._links.fill(None)
        return steps

    def _settle(self, until_s: float) -> list[PitchStep]:
        steps: list[PitchStep] = []
        state = self._best
        link: _Link | None = self._links[state]
        while link and link.time_s > self._settled_s:
            before, before_state = link.before, link.before_state
            if link.time_s <= until_s:
                steps.insert(0, PitchStep(link.time_s, state * COSTS.grid_cents))
                link.before = None
            link, state = before, before_state
        self._settled_s = steps[-1].time_s if steps else self._settled_s
        return steps
