"""The RMS level of the last 100 ms, for each frame."""

import math
from collections import deque
from operator import mul

import numpy as np

from dspcore.arrays import FLOOR_DBFS, FloatArray

_HOPS = 10  # about 100 ms: three periods of the lowest note, so the level holds still
_WEIGHTS = (np.hanning(_HOPS + 2)[1:-1] / np.hanning(_HOPS + 2).sum()).tolist()
_BELOW_ROUNDING = 1 - 1e-13  # so that a constant's variance is never just above zero
_FLOOR_POWER = 10 ** (FLOOR_DBFS / 10)


class RunningLevel:
    """Uses the variance, which excludes DC. Plain floats are quicker than numpy on ten values."""

    def __init__(self) -> None:
        self._means: deque[float] = deque(maxlen=_HOPS)
        self._squares: deque[float] = deque(maxlen=_HOPS)

    def process(self, hops: FloatArray) -> list[float]:
        """Return the dBFS at the end of each row."""
        size, levels = hops.shape[1], []
        sums, energies = np.add.reduce(hops, axis=1).tolist(), np.vecdot(hops, hops).tolist()
        if not self._means:  # the silence before the stream lies at the stream's offset
            self._means += [sums[0] / size] * _HOPS
            self._squares += [(sums[0] / size) ** 2] * _HOPS
        for total, energy in zip(sums, energies, strict=True):
            self._means.append(total / size)
            self._squares.append(energy / size)
            mean = sum(map(mul, _WEIGHTS, self._means))
            power = 2 * (sum(map(mul, _WEIGHTS, self._squares)) * _BELOW_ROUNDING - mean * mean)
            levels.append(10 * math.log10(max(power, _FLOOR_POWER)))
        return levels
