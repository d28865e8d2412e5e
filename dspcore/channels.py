"""Choosing the one channel to analyse."""

import numpy as np

from dspcore.arrays import FloatArray

# Another channel takes over at twice the amplitude, so the two sides of a stereo pair do not swap.
_TAKEOVER_POWER_RATIO = 4.0
# Power is remembered for about ten hops: longer than the period of the lowest note.
_MEMORY_PER_HOP = 0.9


class LoudestChannel:
    """Follows the loudest channel, hop by hop.

    A mix would cancel opposite phases and dilute one live input among dead ones. One real channel
    does neither, and its levels are true.
    """

    def __init__(self) -> None:
        self._power = np.zeros(0)
        self._channel = 0

    def process(self, hops: FloatArray) -> list[int]:
        """Return a channel index for each hop of an array shaped (hops, channels, samples)."""
        count, channels, _ = hops.shape
        if channels == 1:
            return [0] * count
        chosen = []
        for power in hops.var(axis=2):  # variance, so that a DC offset is not sound
            if len(self._power) != channels:
                self._power, self._channel = np.zeros(channels), 0
            self._power = _MEMORY_PER_HOP * self._power + power
            loudest = int(self._power.argmax())
            if self._power[loudest] > _TAKEOVER_POWER_RATIO * self._power[self._channel]:
                self._channel = loudest
            chosen.append(self._channel)
        return chosen
