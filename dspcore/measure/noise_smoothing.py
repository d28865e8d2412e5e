"""Averaging the noise of a moving spectrum over time, while its tones stay exact."""

import math

import numpy as np

from dspcore.arrays import FloatArray

TIME_CONSTANT_S = 0.35
WINDOWS = 1.5  # as an average of this many, the result shows a tone as soon as one window does
_BLOCK_BINS = 32  # the floor is read in blocks this wide, which reach between a note's partials
_CEILING = 28.0  # times a block's lower quartile: 9 dB above the mean of noise
_LAG = 4.0  # the mean trails a falling floor by 6 dB at most; the floor's own scatter is less
_TINY_POWER = 1e-30


class NoiseSmoother:
    """What stands 12 dB above the noise floor passes unchanged, and goes as soon as it ends."""

    def __init__(self) -> None:
        self._mean = self._ceiling = np.zeros(0)
        self._time_s = 0.0

    def reset(self) -> None:
        self._mean = np.zeros(0)

    def process(self, power: FloatArray, time_s: float, padding: int = 1) -> FloatArray:
        """Take the power of the window at `time_s`, with `padding` points for each bin."""
        ceiling = _noise_ceiling(power, padding)
        if len(self._mean) != len(power) or time_s < self._time_s:
            self._mean, self._ceiling = np.minimum(power, ceiling), ceiling
        weight = -math.expm1(-abs(time_s - self._time_s) / TIME_CONSTANT_S)
        self._time_s = time_s
        tone_share = np.minimum(np.maximum(power / ceiling - 1, 0), 1)
        self._mean += weight * (1 - tone_share) * (power - self._mean)
        self._ceiling = self._ceiling + weight * (ceiling - self._ceiling)
        # Where the floor has dropped, the mean drops with it at once and keeps its shape.
        drop = np.minimum(_LAG * ceiling / self._ceiling, 1)
        self._mean *= drop
        self._ceiling *= drop
        return np.asarray(self._mean + tone_share * (power - self._mean))


def _noise_ceiling(power: FloatArray, padding: int) -> FloatArray:
    """Return the power that noise seldom reaches: a straight line from block to block."""
    bins = power[::padding]
    blocks = bins[: len(bins) // _BLOCK_BINS * _BLOCK_BINS].reshape(-1, _BLOCK_BINS)
    quartiles = np.sort(blocks, axis=1)[:, _BLOCK_BINS // 4]
    centres = (np.arange(len(blocks)) + 0.5) * _BLOCK_BINS * padding
    points = np.arange(len(power), dtype=np.float64)
    return np.asarray(np.interp(points, centres, _CEILING * quartiles + _TINY_POWER))
