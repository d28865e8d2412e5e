"""Averaging the noise of a moving spectrum over time, while its tones stay exact."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import Float32Array, FloatArray
from dspcore.sinusoids.noise_floor import block_noise

TIME_CONSTANT_S = 0.35
WINDOWS = 1.5  # as an average of this many, the result shows a tone as soon as one window does
# A frame after a stall is still only one window, so it weighs no more than the usual one's length.
_LONGEST_STEP_S = 0.17
_BLOCK_BINS = 32  # the floor is read in blocks this wide, which reach between a note's partials
_CEILING = 8.0  # 9 dB above its mean, noise seldom reaches; a tone passes whole from twice that
_LAG = 4.0  # the mean trails a moving floor by 6 dB at most; the floor's own scatter is less
_TINY_POWER = 1e-30


class NoiseSmoother:
    """What stands 12 dB above the noise floor passes unchanged, and goes as soon as it ends."""

    def __init__(self) -> None:
        self._mean = self._floors = np.zeros(0, np.float32)
        self._time_s = 0.0

    def reset(self) -> None:
        self._mean = self._mean[:0]

    def process(
        self, power: FloatArray | Float32Array, time_s: float, padding: int = 1
    ) -> FloatArray:
        """Take the power of the window at `time_s`, with `padding` points for each bin."""
        single = np.asarray(power, np.float32)  # which keeps seven digits of every point
        floors = block_noise(single[::padding], _BLOCK_BINS) + _TINY_POWER
        step_s = min(abs(time_s - self._time_s), _LONGEST_STEP_S)
        weight = -math.expm1(-step_s / TIME_CONSTANT_S)
        if (len(power), len(floors)) != (len(self._mean), len(self._floors)):
            self._mean = np.zeros_like(single)
            self._floors = floors
            weight = 1.0
        self._time_s = time_s
        # Where the floor leaps, as at a clap or at the end of a sound, the mean follows at once.
        ratios = np.minimum(floors, self._floors) / np.maximum(floors, self._floors)
        weights = np.maximum(1 - _LAG * ratios, weight)
        self._floors = (1 - weights) * self._floors + weights * floors
        floor, weight_by_point = _between_blocks(np.array([floors, weights]), padding, len(power))
        ceiling = _CEILING * floor
        noise_share = np.minimum(2 - np.minimum(single, 2 * ceiling) / ceiling, 1)
        noise = floor + noise_share * (single - floor)
        self._mean += weight_by_point * (noise - self._mean)
        return np.asarray(noise_share * self._mean + (1 - noise_share) * single, np.float64)


def _between_blocks(rows: Float32Array, padding: int, count: int) -> Float32Array:
    """Return `count` points for each row, on straight lines between the blocks' centres."""
    size = _BLOCK_BINS * padding
    ends, shares = _interpolation(rows.shape[1], size)
    lines = rows.take(ends, axis=1) @ shares
    return np.asarray(lines.reshape(len(rows), -1)[:, size // 2 : size // 2 + count])


@lru_cache(maxsize=2)
def _interpolation(blocks: int, size: int) -> tuple[NDArray[np.intp], Float32Array]:
    """Return the two blocks at the ends of each line, and their shares in its `size` points."""
    ends = np.arange(-1, blocks + 1)[:, np.newaxis] + (0, 1)
    shares = np.arange(size) / size
    return ends.clip(0, blocks - 1), np.array([1 - shares, shares], np.float32)
