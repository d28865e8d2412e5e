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
MAX_SAMPLE = 1e12  # beyond floats at 32-bit integer scale; beyond it a sample is damage


def as_samples(sound: ArrayLike) -> FloatArray:
    """Return sound as floats. An integer array of 8 to 32 bits is PCM, whose full scale becomes 1.

    Unsigned PCM, as in an 8-bit WAV, has its zero in the middle of its range.
    """
    array = np.asarray(sound)
    kind = array.dtype.kind
    if kind in "SUc" or isinstance(sound, bytearray):
        raise TypeError(
            f"expected real numbers; got {type(sound).__name__} of {array.dtype.name}. "
            "Read a file with soundfile.read, and bytes with numpy.frombuffer"
        )
    if hasattr(sound, "dtype") and kind in "iu" and array.itemsize <= 4:
        scaled = array / 2.0 ** (8 * array.itemsize - 1)
        return np.asarray(scaled - 1 if kind == "u" else scaled)
    return np.asarray(array, dtype=np.float64)


def check_rate(rate_hz: float, *, for_analysis: bool = False) -> None:
    """A transform takes any rate above 0. Notes and levels need one within RATE_RANGE_HZ."""
    low, high = RATE_RANGE_HZ
    if for_analysis and not low <= rate_hz <= high:
        raise ValueError(f"rate_hz must be {low} to {high}, such as 48000; got {rate_hz:g}")
    if not 0 < rate_hz < math.inf:
        raise ValueError(f"rate_hz must be above 0, such as 48000; got {rate_hz:g}")


def without_damage(samples: FloatArray) -> FloatArray:
    """Return a copy in which NaN, infinity and absurd values are silence."""
    return np.where(np.abs(samples) <= MAX_SAMPLE, samples, 0.0)


def power_to_dbfs(power: ArrayLike) -> FloatArray:
    """Convert squared sine amplitude (1.0 = full scale) to dBFS, no lower than FLOOR_DBFS."""
    return np.asarray(10 * np.log10(np.maximum(power, 10 ** (FLOOR_DBFS / 10))))


def amplitude_to_dbfs(amplitude: float) -> float:
    """Convert one sine amplitude (1.0 = full scale) to dBFS."""
    return 10 * math.log10(max(amplitude * amplitude, 10 ** (FLOOR_DBFS / 10)))
