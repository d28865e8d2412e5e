"""Find the sinusoids in windows of sound: spectral peaks that stand above the noise around them."""

from typing import NamedTuple

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.detect.decimator import TOP_HZ

BOTTOM_HZ = 24.0  # A0, flat, with A4 low
BAND_BINS = 12  # the noise is measured in bands this wide...
BAND_RANK = 3  # ...by the fourth weakest bin, which lies between partials even in a low note
TILT_HZ = 150.0  # rumble below this is levelled first, or its slope would pass for a peak
CLEARANCE = 3.5  # peaks of noise alone seldom reach this multiple of the floor
SILENCE = 3e-6  # -110 dBFS, the lowest floor
RANGE = 1e-3  # and the floor is never more than 60 dB under the strongest bin


class Partials(NamedTuple):
    """One row for each window, low to high. Unused places have no weight."""

    hz: FloatArray
    amplitude: FloatArray
    noise: FloatArray
    weight: FloatArray


def fast_size(size: float) -> int:
    """The nearest length that the FFT handles quickly."""
    sizes = (odd << shift for odd in (1, 3, 5, 9, 15) for shift in range(3, 20))
    return min(sizes, key=lambda candidate: abs(candidate - size))


class PartialFinder:
    """Lists the `count` weightiest partials in Hann windows of about `window_s`."""

    def __init__(self, rate_hz: float, window_s: float, count: int) -> None:
        self.size = fast_size(window_s * rate_hz)
        self.bin_hz = rate_hz / self.size
        self._window = (1 - np.cos(2 * np.pi * np.arange(self.size) / self.size)) * 2 / self.size
        bins = min(self.size // 2, int(TOP_HZ / self.bin_hz) + BAND_BINS)
        self._bins = bins - bins % BAND_BINS
        self._count = min(count, self._bins - 2)
        hz = np.maximum(np.arange(self._bins), 1) * self.bin_hz
        self._tilt = hz / np.hypot(hz, TILT_HZ)
        self._first = max(2, round(BOTTOM_HZ / self.bin_hz))

    def spectra(self, windows: FloatArray) -> FloatArray:
        """Amplitude spectra, in which a full-scale sine at the centre of a bin reads 1."""
        spectra: FloatArray = np.abs(np.fft.rfft(windows * self._window)[:, : self._bins])
        return spectra

    def find(self, spectra: FloatArray) -> Partials:
        floor = self._floor(spectra)
        middle = spectra[:, 1:-1]
        is_peak = (middle > spectra[:, :-2]) & (middle >= spectra[:, 2:])
        is_peak[:, : self._first - 1] = False
        weight = (np.sqrt(middle) - np.sqrt(CLEARANCE * floor[:, 1:-1])) * is_peak
        rows = np.arange(len(spectra))[:, None]
        best = np.argpartition(weight, -self._count)[:, -self._count :]
        best.sort()
        weight = np.maximum(weight[rows, best], 0)
        best += 1
        below, peak, above = spectra[rows, best - 1], spectra[rows, best], spectra[rows, best + 1]
        # Both formulas are exact for a steady sinusoid under a Hann window.
        offset = 2 * (above - below) / (below + 2 * peak + above + SILENCE**2) * (weight > 0)
        amplitude = peak * (1 - offset**2) / np.sinc(offset)
        return Partials((best + offset) * self.bin_hz, amplitude, floor[rows, best], weight)

    def _floor(self, spectra: FloatArray) -> FloatArray:
        bands = (spectra * self._tilt).reshape(len(spectra), -1, BAND_BINS)
        bands.sort()
        level = bands[:, :, BAND_RANK]
        padded = np.concatenate((level[:, :1], level, level[:, -1:]), axis=1)
        level = (padded[:, :-2] + level + padded[:, 2:]) / 3
        floor = level.repeat(BAND_BINS, axis=1) / self._tilt
        lowest = RANGE * spectra[:, self._first :].max(axis=1, keepdims=True) + SILENCE
        return np.maximum(floor, lowest)
