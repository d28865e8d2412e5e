"""Find the sinusoids in windows of sound: spectral peaks that stand above the noise around them."""

from typing import NamedTuple

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.detect.decimator import TOP_HZ

BOTTOM_HZ = 24.0  # a flat A0
BAND_BINS = 12  # the noise is measured in bands this wide...
BAND_RANK = 3  # ...by the fourth weakest bin, which lies between partials even in a low note
TILT_HZ = 400.0  # rumble below this is levelled first, or its slope would pass for a peak
CLEARANCE = 3.5  # one bin of noise in fifty reaches this multiple of the floor
SILENCE = 3e-6  # -110 dBFS, the lowest floor...
RANGE = 0.003  # ...which also stays within this of the strongest bin, to bury rattles and leakage
# A partial weighs as this power of its amplitude, so that a series outvotes one loud overtone...
COMPRESSION = 0.333
WHITENING = 0.5  # ...measured against this power of the noise, so that clear bands count more
TINY = 1e-30  # keeps silence from dividing by zero


class Partial(NamedTuple):
    """A sinusoid, the noise floor beside it on the same scale, and its say in choosing a note."""

    hz: float
    amplitude: float
    noise: float
    weight: float


class PartialTable(NamedTuple):
    """The fields of Partial for many windows, a row each, low to high. Gaps have no weight."""

    hz: FloatArray
    amplitude: FloatArray
    noise: FloatArray
    weight: FloatArray

    def rows(self) -> list[list[Partial]]:
        """The partials of each window."""
        return [
            [tuple.__new__(Partial, fields) for fields in zip(*row, strict=True) if fields[3] > 0]
            for row in zip(*(column.tolist() for column in self), strict=True)
        ]


def fast_size(size: float) -> int:
    """The nearest length that the FFT handles quickly."""
    sizes = (odd << shift for odd in (1, 3, 5, 7, 9, 15) for shift in range(3, 20))
    return min(sizes, key=lambda candidate: abs(candidate - size))


def noise_weight(noise: FloatArray) -> FloatArray:
    """The weight that the noise floor itself would have as a partial."""
    return noise ** (COMPRESSION * (1 - WHITENING))


class PartialFinder:
    """Lists the `count` weightiest partials in Hann windows of about `window_s`."""

    def __init__(self, rate_hz: float, window_s: float, count: int) -> None:
        self.size = fast_size(window_s * rate_hz)
        self.bin_hz = rate_hz / self.size
        self._window = (1 - np.cos(2 * np.pi * np.arange(self.size) / self.size)) * 2 / self.size
        self.bins = min(self.size // 2, int(TOP_HZ / self.bin_hz) + BAND_BINS)
        self.bins -= self.bins % BAND_BINS
        self._count = min(count, self.bins - 2)
        hz = np.maximum(np.arange(self.bins), 1) * self.bin_hz
        self._tilt = hz / np.hypot(hz, TILT_HZ)
        self._first = max(2, round(BOTTOM_HZ / self.bin_hz))  # DC fills bins 0 and 1

    def spectra(self, windows: FloatArray) -> FloatArray:
        """Amplitude spectra, in which a full-scale sine at the centre of a bin reads 1."""
        spectra: FloatArray = np.abs(np.fft.rfft(windows * self._window)[:, : self.bins])
        return spectra

    def find(self, spectra: FloatArray) -> PartialTable:
        """Pick and measure the peaks of each spectrum."""
        floor = self._floor(spectra)
        middle = spectra[:, 1:-1]
        is_peak = (middle > spectra[:, :-2]) & (middle >= spectra[:, 2:])
        is_peak[:, : self._first - 1] = False
        rank = (middle - CLEARANCE * floor[:, 1:-1]) * is_peak / floor[:, 1:-1] ** WHITENING
        best = rank.argpartition(-self._count)[:, -self._count :]
        best.sort()
        rows = np.arange(len(spectra))[:, None]
        real = rank[rows, best] > 0
        best += 1
        below, peak, above = spectra[rows, best - 1], spectra[rows, best], spectra[rows, best + 1]
        noise = floor[rows, best]
        weight = (
            ((peak / noise) ** COMPRESSION - CLEARANCE**COMPRESSION) * noise_weight(noise) * real
        )
        # Both formulas are exact for a steady sinusoid under a Hann window.
        offset = 2 * (above - below) / (below + 2 * peak + above + TINY) * real
        amplitude = peak * (1 - offset**2) / np.sinc(offset)
        return PartialTable((best + offset) * self.bin_hz, amplitude, noise, weight)

    def _floor(self, spectra: FloatArray) -> FloatArray:
        bands = (spectra * self._tilt).reshape(len(spectra), -1, BAND_BINS)
        bands.sort()
        level = bands[:, :, BAND_RANK]
        padded = np.concatenate((level[:, :1], level, level[:, -1:]), axis=1)
        level = (padded[:, :-2] + level + padded[:, 2:]) / 3
        floor = level.repeat(BAND_BINS, axis=1) / self._tilt
        # A sinusoid is gone two or three bins away; what is still there is a resonance in noise.
        valley = np.minimum(spectra[:, :-1], spectra[:, 1:])
        inner = floor[:, 3:-3]
        np.maximum(inner, np.minimum(valley[:, :-5], valley[:, 5:]), out=inner)
        lowest = RANGE * spectra[:, self._first :].max(axis=1, keepdims=True) + SILENCE
        return np.maximum(floor, lowest)
