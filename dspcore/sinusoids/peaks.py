"""The true frequency, level and phase of tones that lie between bins."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray, amplitude_to_dbfs
from dspcore.fourier.spectrum import Spectrum
from dspcore.fourier.windows import window_gain

_OFFSETS_BINS = np.linspace(0, 0.5, 257)


@dataclass(frozen=True)
class Peak:
    hz: float
    amplitude: float
    phase_rad: float  # of a cosine, at the window's first sample

    @property
    def level_dbfs(self) -> float:
        return amplitude_to_dbfs(self.amplitude)


def maxima(power: FloatArray) -> NDArray[np.intp]:
    inner = power[1:-1]
    return 1 + np.flatnonzero((inner > power[:-2]) & (inner >= power[2:]))


@cache
def _lobe(window: str) -> tuple[FloatArray, FloatArray]:
    """For each offset of a tone: its nearest bin's gain, and the next one's over that."""
    gains = window_gain(window, _OFFSETS_BINS)
    return gains, window_gain(window, 1 - _OFFSETS_BINS) / gains


def between_bins(
    power: FloatArray, tops: NDArray[np.intp], window: str
) -> tuple[FloatArray, FloatArray]:
    """Return the offset in bins and the amplitude of the tone at each of an unpadded `tops`.

    The window's shape fixes the ratio of a peak bin to its larger neighbour for every offset of
    the tone. Reading that curve backwards gives the offset, and so the level that the bin missed.
    """
    left, top, right = (np.sqrt(power[tops + step]) for step in (-1, 0, 1))
    gains, ratios = _lobe(window)
    distance = np.interp(np.maximum(left, right) / top, ratios, _OFFSETS_BINS)
    offset = np.where(right > left, distance, -distance)
    return offset, top / np.interp(distance, _OFFSETS_BINS, gains)


def find_peaks(spectrum: Spectrum, *, count: int = 8, range_db: float = 60.0) -> list[Peak]:
    """Return up to `count` peaks within `range_db` of the strongest, strongest first.

    A tone within a main lobe of DC or Nyquist overlaps its own mirror image and reads less truly.
    """
    size = len(spectrum.samples)
    if spectrum.fft_size != size:  # padding adds points but no information
        spectrum = Spectrum(spectrum.samples, spectrum.rate_hz, window=spectrum.window)
    power = spectrum.power
    tops = maxima(power)
    if not tops.size:
        return []
    offset, true = between_bins(power, tops, spectrum.window)
    # An offset tone gains half a turn per bin of offset by the window's centre.
    phase = np.angle(spectrum.bins[tops] * np.exp(-1j * np.pi * offset))
    hz = (tops + offset) * spectrum.rate_hz / size
    weakest = true.max() * 10 ** (-range_db / 20)
    return [
        Peak(float(hz[i]), float(true[i]), float(phase[i]))
        for i in np.argsort(-true)[:count]
        if true[i] >= weakest
    ]
