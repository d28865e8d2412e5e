"""Levels as bytes, which is how spectrograms are kept and drawn."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dspcore.arrays import FloatArray, power_to_dbfs

Shades = NDArray[np.uint8]

SHADE_RANGE_DBFS = (-150, 10)  # that the shades from 0 to BRIGHTEST stand for
BRIGHTEST = 240
SHADES_PER_DB = BRIGHTEST / (SHADE_RANGE_DBFS[1] - SHADE_RANGE_DBFS[0])


def power_to_shades(power: ArrayLike) -> Shades:
    shades = (power_to_dbfs(power) - SHADE_RANGE_DBFS[0]) * SHADES_PER_DB
    return np.asarray(np.clip(shades + 0.5, 0, BRIGHTEST), dtype=np.uint8)


def shade_to_dbfs(shade: FloatArray | Shades) -> FloatArray:
    return np.asarray(shade / SHADES_PER_DB + SHADE_RANGE_DBFS[0], dtype=np.float64)
