"""Averaging the noise of a moving spectrum over time, while its tones stay exact."""

import math

import numpy as np

from dspcore.arrays import FloatArray

TIME_CONSTANT_S = 0.35
WINDOWS = 1.5  # as an average of this many, the result shows a tone as soon as one window does
_BLOCK_BINS = 32  # the floor is read in blocks this wide, which reach between a note's partials
_MEAN_OVER_QUARTILE = 3.5  # for the power of a bin of noise
_CEILING = 8.0  # 9 dB above its mean, noise seldom reaches; a tone passes whole from twice that
_LAG = 4.0  # the mean trails a moving floor by 6 dB at most; the floor's own scatter is less
_TINY_POWER = 1e-30


class NoiseSmoother:
    """What stands 12 dB above the noise floor passes unchanged, and goes as soon as it ends."""

    def __init__(self) -> None:
        self._mean = self._floors = np.zeros(0)
        self._time_s = 0.0

    def reset(self) -> None:
        self._mean = np.zeros(0)

    def process(self, power: FloatArray, time_s: float, padding: int = 1) -> FloatArray:
        """Take the power of the window at `time_s`, with `padding` points for each bin."""
        floors = _block_floors(power[::padding])
        weight = -math.expm1(-abs(time_s - self._time_s) / TIME_CONSTANT_S)
        if (len(power), len(floors)) != (len(self._mean), len(self._floors)):
            self._mean, self._floors, weight = np.zeros(len(power)), floors, 1.0
        self._time_s = time_s
        # Where the floor leaps, as at a clap or at the end of a sound, the mean follows at once.
        ratios = np.minimum(floors / self._floors, self._floors / floors)
        weights = np.maximum(1 - _LAG * ratios, weight)
        self._floors = (1 - weights) * self._floors + weights * floors
        floor, weight_by_point = _between_blocks(np.array([floors, weights]), padding, len(power))
        tone_share = (power / (_CEILING * floor) - 1).clip(0, 1)
        noise = power * (1 - tone_share) + floor * tone_share
        self._mean = (1 - weight_by_point) * self._mean + weight_by_point * noise
        return np.asarray(self._mean + tone_share * (power - self._mean))


def _block_floors(power: FloatArray) -> FloatArray:
    """Return the mean power of the noise in each block of bins."""
    blocks = power[: len(power) // _BLOCK_BINS * _BLOCK_BINS].reshape(-1, _BLOCK_BINS)
    quartiles = np.sort(blocks, axis=1)[:, _BLOCK_BINS // 4]
    return np.asarray(_MEAN_OVER_QUARTILE * quartiles + _TINY_POWER)


def _between_blocks(rows: FloatArray, padding: int, count: int) -> FloatArray:
    """Return `count` points for each row, on straight lines between the blocks' centres."""
    size = _BLOCK_BINS * padding
    ends = rows.take(np.arange(-1, rows.shape[1] + 2), axis=1, mode="clip")
    shares = np.arange(size) / size
    lines = np.stack([ends[:, :-1], ends[:, 1:]], axis=2) @ np.array([1 - shares, shares])
    return np.asarray(lines.reshape(len(rows), -1)[:, size // 2 : size // 2 + count])
