"""Levels as bytes, which is how spectrograms are kept and drawn."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dspcore.arrays import FloatArray, power_to_dbfs
from dspcore.fourier.grid import Float32Array, blurred

Shades = NDArray[np.uint8]

SHADE_RANGE_DBFS = (-150, 10)  # that the shades from 0 to BRIGHTEST stand for
BRIGHTEST = 240
SHADES_PER_DB = BRIGHTEST / (SHADE_RANGE_DBFS[1] - SHADE_RANGE_DBFS[0])


def power_to_shades(power: ArrayLike) -> Shades:
    shades = (power_to_dbfs(power) - SHADE_RANGE_DBFS[0]) * SHADES_PER_DB
    return np.asarray(np.clip(shades + 0.5, 0, BRIGHTEST), dtype=np.uint8)


def shade_to_dbfs(shade: FloatArray | Shades) -> FloatArray:
    return np.asarray(shade / SHADES_PER_DB + SHADE_RANGE_DBFS[0], dtype=np.float64)


def shades_to_power(shades: Shades) -> Float32Array:
    return _POWER.take(shades)


def for_display(shades: Shades, size: tuple[int, int]) -> Shades:
    """Return an image of this size, blurred by a pixel. Each pixel is the loudest that it holds."""
    for axis, count in enumerate(size):
        if count != (cells := shades.shape[axis]):
            # The first cell whose centre is in the pixel, or else the one under the pixel's centre.
            starts = (2 * cells * np.arange(count) + min(count, cells)) // (2 * count)
            shades = np.maximum.reduceat(shades, starts, axis=axis)
    return power_to_shades(blurred(shades_to_power(shades)))


_POWER = (10 ** (shade_to_dbfs(np.arange(BRIGHTEST + 1.0)) / 10)).astype(np.float32)
