"""Find the sinusoids in windows of sound: spectral peaks that stand above the noise around them."""

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.detect.gauge import fast_size
from dspcore.detect.series import Partial
from dspcore.fourier.resample import TOP_HZ

BOTTOM_HZ = 24.0  # a flat A0
TINY = 1e-30  # keeps silence from dividing by zero

BAND_BINS = 12  # the noise is measured in bands this wide...
BAND_RANK = 3  # ...by the fourth weakest bin, which lies between partials even in a low note
TILT_HZ = 400.0  # rumble below this is levelled first, or its slope would pass for a peak
RUMBLE_HZ = 30.0  # the floor is doubled here, where there are too few bins to trust it
SKIRT = 0.7  # a sinusoid is gone two or three bins away; this share of what is there is noise
RANGE = 0.003  # the floor stays within this of the strongest bin...
SILENCE = 3e-6  # ...and above -110 dBFS
CLEARANCE = 3.2  # a partial is this many floors high, as only one bin of noise in fifty is...
MASK = 0.015  # ...and this share of the strongest; below it lie rattles and sympathetic strings

WHITENING = 0.5  # peaks are ranked against this power of the noise: clear bands count more
COMPRESSION = 0.333  # a partial weighs as this power of its height: a series outvotes one peak
SATURATION = 100.0  # beyond this many floors a partial cannot become any more certain


def weight(partial: Partial) -> float:
    """A partial's say in choosing a series."""
    height = partial.amplitude / (partial.noise + partial.amplitude / SATURATION)
    clear = max(height**COMPRESSION - CLEARANCE**COMPRESSION, 0)
    return float(clear * partial.noise ** (COMPRESSION * (1 - WHITENING)))


class PartialFinder:
    """Lists the `count` clearest partials in Hann windows of about `window_s`."""

    def __init__(self, rate_hz: float, window_s: float, count: int) -> None:
        self.size = fast_size(window_s * rate_hz)
        self.bin_hz = rate_hz / self.size
        self._window = (1 - np.cos(2 * np.pi * np.arange(self.size) / self.size)) * 2 / self.size
        self.bins = min(self.size // 2, int(TOP_HZ / self.bin_hz) + BAND_BINS)
        self.bins -= self.bins % BAND_BINS
        self._count = min(count, self.bins - 2)
        hz = np.maximum(np.arange(self.bins), 1) * self.bin_hz
        self._tilt = hz / np.hypot(hz, TILT_HZ)
        self._untilt = (1 + (RUMBLE_HZ / hz) ** 2) / self._tilt
        self._tie_breaks = TINY * np.arange(self.bins - 2)  # ties slow a partition tenfold
        self._first = max(2, round(BOTTOM_HZ / self.bin_hz))  # DC fills bins 0 and 1

    def spectra(self, windows: FloatArray) -> FloatArray:
        """Amplitude spectra, in which a full-scale sine at the centre of a bin reads 1."""
        spectra: FloatArray = np.abs(np.fft.rfft(windows * self._window)[:, : self.bins])
        return spectra

    def find(self, spectra: FloatArray) -> list[list[Partial]]:
        """Pick and measure the peaks of each spectrum, low to high."""
        strongest = spectra[:, self._first :].max(axis=1, keepdims=True)
        floor = np.maximum(self._floor(spectra), RANGE * strongest + SILENCE)
        middle, middle_floor = spectra[:, 1:-1], floor[:, 1:-1]
        is_peak = middle > np.maximum(spectra[:, :-2], MASK * strongest)
        is_peak &= middle >= spectra[:, 2:]
        is_peak[:, : self._first - 1] = False
        rank = (CLEARANCE * middle_floor - middle) * is_peak / middle_floor**WHITENING
        rank += self._tie_breaks
        best = rank.argpartition(self._count - 1)[:, : self._count]
        best.sort()
        rows = np.arange(len(spectra))[:, None]
        real = rank[rows, best] < 0
        cells = best + (rows * self.bins + 1)
        below, peak, above = spectra.take(cells - 1), spectra.take(cells), spectra.take(cells + 1)
        noise = floor.take(cells)
        # Both formulas are exact for a steady sinusoid under a Hann window.
        offset = 2 * (above - below) / (below + 2 * peak + above + TINY) * real
        angle = np.pi * offset + TINY
        amplitude = peak * (1 - offset**2) * angle / np.sin(angle)
        table = np.stack(((best + 1 + offset) * self.bin_hz, amplitude, noise), axis=2)
        return [
            list(map(Partial._make, row[kept].tolist()))
            for row, kept in zip(table, real, strict=True)
        ]

    def _floor(self, spectra: FloatArray) -> FloatArray:
        """The noise under each bin: that of its band, or a resonance's skirt if that is higher."""
        bands = (spectra * self._tilt).reshape(len(spectra), -1, BAND_BINS)
        bands.sort()
        level = bands[:, :, BAND_RANK]
        padded = np.concatenate((level[:, :1], level, level[:, -1:]), axis=1)
        level = (padded[:, :-2] + level + padded[:, 2:]) / 3
        floor: FloatArray = level.repeat(BAND_BINS, axis=1) * self._untilt
        valley = np.minimum(spectra[:, :-1], spectra[:, 1:])
        inner = floor[:, 3:-3]
        np.maximum(inner, SKIRT * np.sqrt(valley[:, :-5] * valley[:, 5:]), out=inner)
        return floor
