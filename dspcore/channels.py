"""Choosing the one channel to analyse."""

from collections.abc import Iterable

import numpy as np

from dspcore.arrays import FloatArray, without_damage

# Another channel takes over at twice the amplitude, so the two sides of a stereo pair do not swap.
_TAKEOVER_POWER_RATIO = 4.0
# Power is remembered for about ten hops: longer than the period of the lowest note.
_MEMORY_PER_HOP = 0.9


def loudest_channel(blocks: Iterable[FloatArray]) -> int:
    """Return the channel, counting from 1, with the most energy in blocks (count, channels).

    DC is not sound. With no samples at all, the answer is 1.
    """
    energy = sum(without_damage(block).var(axis=0) * len(block) for block in blocks if len(block))
    return int(np.argmax(energy)) + 1


class LoudestChannel:
    """Follows the loudest channel of a stream, hop by hop.

    A mix would cancel opposite phases and dilute one live input among dead ones. One real channel
    does neither, and its levels are true.
    """

    def __init__(self) -> None:
        self._powers: list[float] = []
        self._channel = 0

    def process(self, hops: FloatArray) -> list[int]:
        """Return a channel index for each hop of an array shaped (hops, channels, samples)."""
        count, channels, size = hops.shape
        if channels == 1:
            return [0] * count
        if len(self._powers) != channels:
            self._powers, self._channel = [0.0] * channels, 0
        swings = hops - np.add.reduce(hops, axis=2, keepdims=True) / size  # DC is not sound
        chosen = []
        for powers in np.vecdot(swings, swings).tolist():
            self._powers = [
                _MEMORY_PER_HOP * old + new for old, new in zip(self._powers, powers, strict=True)
            ]
            if (most := max(self._powers)) > _TAKEOVER_POWER_RATIO * self._powers[self._channel]:
                self._channel = self._powers.index(most)
            chosen.append(self._channel)
        return chosen
