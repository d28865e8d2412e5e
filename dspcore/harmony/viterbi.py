"""Viterbi decoding with a fixed lag, for a model in which every change of state costs the same."""

import numpy as np

from dspcore.arrays import FloatArray


class FixedLagViterbi:
    """Decides each step's state `lag` steps later, in constant memory (register exchange)."""

    def __init__(self, states: int, lag: int) -> None:
        self._states = np.arange(states)
        self._totals = np.zeros(states)
        self._paths = np.zeros((states, lag + 1), np.int16)  # the best way into each state
        self._length = 0

    @property
    def undecided(self) -> list[int]:
        """The likeliest states of the steps that are not yet decided."""
        return list(map(int, self._paths[self._totals.argmax(), : self._length]))

    def update(self, scores: FloatArray, change_cost: float) -> int | None:
        """Take a step. Return the state of the step that is `lag` old, once there is one."""
        best = self._totals.argmax()
        totals = self._totals - self._totals[best]
        self._paths[totals < -change_cost] = self._paths[best]
        self._paths[:, self._length] = self._states
        self._totals = np.maximum(totals, -change_cost) + scores
        if self._length < self._paths.shape[1] - 1:
            self._length += 1
            return None
        decided = int(self._paths[self._totals.argmax(), 0])
        self._totals[self._paths[:, 0] != decided] = -np.inf  # no later path may contradict it
        self._paths[:, :-1] = self._paths[:, 1:]
        return decided
