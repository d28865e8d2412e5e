"""Levels as bytes, which is how spectrograms are kept and drawn."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dspcore.arrays import FloatArray, power_to_dbfs
from dspcore.fourier.grid import Float32Array, blurred

LevelCodes = NDArray[np.uint8]

CODE_RANGE_DBFS = (-150, 10)  # that the codes from 0 to MAX_CODE stand for
MAX_CODE = 240
CODES_PER_DB = MAX_CODE / (CODE_RANGE_DBFS[1] - CODE_RANGE_DBFS[0])


def power_to_codes(power: ArrayLike) -> LevelCodes:
    codes = (power_to_dbfs(power) - CODE_RANGE_DBFS[0]) * CODES_PER_DB
    return np.asarray(np.clip(codes + 0.5, 0, MAX_CODE), dtype=np.uint8)


def code_to_dbfs(code: FloatArray | LevelCodes) -> FloatArray:
    return np.asarray(code / CODES_PER_DB + CODE_RANGE_DBFS[0], dtype=np.float64)


def codes_to_power(codes: LevelCodes) -> Float32Array:
    return _POWER.take(codes)


def for_display(codes: LevelCodes, size: tuple[int, int]) -> LevelCodes:
    """Return an image of this size, blurred by a pixel. Each pixel is the loudest that it holds."""
    for axis, count in enumerate(size):
        if count != (cells := codes.shape[axis]):
            # The first cell whose centre is in the pixel, or else the one under the pixel's centre.
            starts = (2 * cells * np.arange(count) + min(count, cells)) // (2 * count)
            codes = np.maximum.reduceat(codes, starts, axis=axis)
    return power_to_codes(blurred(codes_to_power(codes)))


_POWER = (10 ** (code_to_dbfs(np.arange(MAX_CODE + 1.0)) / 10)).astype(np.float32)
