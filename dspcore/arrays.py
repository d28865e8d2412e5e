"""Array types and decibel conversions shared by the whole package."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
Float32Array = NDArray[np.float32]
ComplexArray = NDArray[np.complex128]

# Stands for digital silence. Far below 24-bit noise, yet finite, so JSON and CSV can hold it.
FLOOR_DBFS = -200.0
RATE_RANGE_HZ = (1000, 768000)  # the sample rates that can be analysed
_MAX_SAMPLE = 1e12  # beyond floats at 32-bit integer scale; beyond it a sample is damage


def as_samples(sound: ArrayLike) -> FloatArray:
    """Return sound as floats. An int16 or int32 array is PCM, and its full scale becomes 1.0."""
    array = np.asarray(sound)
    is_pcm = hasattr(sound, "dtype") and array.dtype.kind == "i" and array.itemsize in (2, 4)
    if is_pcm:
        return np.asarray(array / -float(np.iinfo(array.dtype).min))
    return np.asarray(array, dtype=np.float64)


def without_damage(samples: FloatArray) -> FloatArray:
    """Return a copy in which NaN, infinity and absurd values are silence."""
    return np.where(np.abs(samples) <= _MAX_SAMPLE, samples, 0.0)


def power_to_dbfs(power: ArrayLike) -> FloatArray:
    """Convert squared sine amplitude (1.0 = full scale) to dBFS, no lower than FLOOR_DBFS."""
    return np.asarray(10 * np.log10(np.maximum(power, 10 ** (FLOOR_DBFS / 10))))


def amplitude_to_dbfs(amplitude: float) -> float:
    """Convert one sine amplitude (1.0 = full scale) to dBFS."""
    return 10 * math.log10(max(amplitude * amplitude, 10 ** (FLOOR_DBFS / 10)))
