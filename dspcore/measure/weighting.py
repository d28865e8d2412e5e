"""The frequency weightings of IEC 61672-1, and a microphone's calibration."""

from dataclasses import dataclass

import numpy as np

from dspcore.arrays import FloatArray

AUDIBLE_HZ = (20.0, 20000.0)
WEIGHTINGS = ("Z", "A", "C")
CALIBRATOR_DB_SPL = 94.0  # one pascal
# The standard's poles. C is a band-pass between the outer two, and A adds two high-passes.
_LOW_HZ, _HIGH_HZ, _A_POLES_HZ = 20.598997, 12194.217, (107.65265, 737.86223)
_UNITY_HZ = 1000.0
# Where a microphone's response is this far down, more correction would only raise its own noise.
_MOST_BOOST_DB = 20.0


def weighting_gain(name: str, hz: FloatArray) -> FloatArray:
    """Return the factor on power at each frequency."""
    if name not in WEIGHTINGS:
        raise ValueError(f"unknown weighting {name!r}; use one of {', '.join(WEIGHTINGS)}")
    if name == "Z":
        return np.ones(len(hz))
    squared = np.append(hz, _UNITY_HZ) ** 2
    gain = (squared / (squared + _LOW_HZ**2) / (squared + _HIGH_HZ**2)) ** 2
    for pole_hz in _A_POLES_HZ if name == "A" else ():
        gain *= squared / (squared + pole_hz**2)
    return np.asarray(gain[:-1] / gain[-1])


@dataclass(frozen=True)
class Calibration:
    """A microphone's frequency response and sensitivity. The default changes no level."""

    title: str = ""  # of the response
    frequency_hz: tuple[float, ...] = ()  # rising, above zero
    response_db: tuple[float, ...] = ()  # the microphone's own, so it is subtracted
    sensitivity_dbfs: float | None = None  # the corrected level that 94 dB SPL gives

    @property
    def unit(self) -> str:
        return "dBFS" if self.sensitivity_dbfs is None else "dB SPL"

    @property
    def offset_db(self) -> float:
        """From dBFS to `unit`."""
        return 0.0 if self.sensitivity_dbfs is None else CALIBRATOR_DB_SPL - self.sensitivity_dbfs

    def gain(self, hz: FloatArray) -> FloatArray:
        """Return the factor on power that undoes the response, whose ends are held beyond it."""
        if not self.frequency_hz:
            return np.ones(len(hz))
        response_db = np.maximum(self.response_db, np.median(self.response_db) - _MOST_BOOST_DB)
        where = np.log(np.maximum(hz, self.frequency_hz[0]))
        return np.asarray(10 ** (-np.interp(where, np.log(self.frequency_hz), response_db) / 10))


UNCALIBRATED = Calibration()
