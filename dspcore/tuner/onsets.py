"""Onset detection by high-frequency content: a pluck or a stroke is brighter than what rings on."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from dspcore.arrays import FloatArray


@dataclass(frozen=True)
class OnsetLimits:
    attack_s: float = 0.03  # the span of the newest sound, whose energy is tested
    before_s: float = 0.25  # it is compared with the loudest of this span, so a beat is no onset
    rise: float = 2.0  # the ratio of those two energies at an onset
    faintest: float = 1e-5  # an RMS of the differenced sound; below it lies only rounding


ONSETS = OnsetLimits()


class OnsetDetector:
    """Takes a stream in hops of `hop_s`, and marks those that hold an attack."""

    def __init__(self, hop_s: float) -> None:
        attack_hops = round(ONSETS.attack_s / hop_s)
        self._energies = deque([0.0] * attack_hops, maxlen=attack_hops)
        self._waiting = deque([0.0] * attack_hops)  # energies too recent to count as before
        self._before = deque([0.0], maxlen=round(ONSETS.before_s / hop_s))
        self._was_rising = False

    def process(self, hops: FloatArray) -> list[bool]:
        """Take samples shaped (hops, samples). Only the first hop of a rise is marked."""
        differences = hops[:, 1:] - hops[:, :-1]
        marks = []
        for energy in (np.vecdot(differences, differences) / differences.shape[1]).tolist():
            self._energies.append(energy)
            newest = sum(self._energies) / len(self._energies)
            self._waiting.append(newest)
            self._before.append(self._waiting.popleft())
            is_rising = newest > max(ONSETS.rise * max(self._before), ONSETS.faintest**2)
            marks.append(is_rising and not self._was_rising)
            self._was_rising = is_rising
        return marks
