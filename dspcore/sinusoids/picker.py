"""Peak picking for the tuner: the sinusoids in a Hann window, each with its uncertainty.

Two things make a peak's frequency uncertain. One is the noise beside it. The other shows in its
shape: a steady sinusoid fills its three bins in fixed proportions, and a hidden neighbour, a quick
decay or a glide upsets them by about as much as it moves the peak.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray
from dspcore.fourier.sizes import fast_size
from dspcore.fourier.windows import lobe_bins, make_window
from dspcore.sinusoids.interpolation import interpolate_peaks, local_maxima, neighbourhoods
from dspcore.sinusoids.noise_floor import mean_noise, rough_floor, side_quartiles

Spectra = NDArray[np.complexfloating]

WINDOW = "hann"
FIRST_BIN = 2  # an offset fills bins 0 and 1
_LEAST_SNR = 2.5  # a maximum with less is no peak
_DOUBTFUL_SNR = 4.0  # a peak with this much is as likely to be noise as a sinusoid
_ROUGH_CLEARANCE = 30.0  # a maximum with less power over `rough_floor` is not looked at further
_RANGE = 1e-3  # under this share of the strongest bin lie leakage and aliases
_NOISE_BINS = 0.7  # the standard error of a frequency, for a peak as high as the noise's RMS
_DISTORTION_BINS = 0.5  # the same, for a peak whose shape is wholly wrong


class Sinusoids(NamedTuple):
    """The peaks of one spectrum, from low to high."""

    hz: FloatArray
    error_hz: FloatArray  # a standard error
    amplitude: FloatArray  # 1.0 is full scale
    snr: FloatArray  # the amplitude over the RMS of the noise in a bin

    @property
    def confidence(self) -> FloatArray:
        """Roughly the chance that each is a sinusoid and not noise."""
        return 1 / (1 + (_DOUBTFUL_SNR / self.snr) ** 4)

    def select(self, chosen: NDArray[np.bool_] | NDArray[np.intp] | slice) -> "Sinusoids":
        hz, error_hz, amplitude, snr = self
        return Sinusoids(hz[chosen], error_hz[chosen], amplitude[chosen], snr[chosen])

    def strongest_near(self, places_hz: FloatArray, within_hz: float) -> "Sinusoids":
        """Return the strongest peak near each place. Where there is none, its amplitude is 0."""
        if not len(self.hz):
            return Sinusoids(places_hz, *np.zeros((3, len(places_hz))))
        amplitudes = self.amplitude * (np.abs(self.hz - places_hz[:, np.newaxis]) < within_hz)
        return self.select(amplitudes.argmax(axis=1))._replace(amplitude=amplitudes.max(axis=1))


class PeakPicker:
    """Finds the sinusoids up to `top_hz` in the newest `size` samples: `window_s` or less."""

    def __init__(self, rate_hz: float, window_s: float, top_hz: float) -> None:
        self.size = fast_size(window_s * rate_hz)
        self.bin_hz = rate_hz / self.size
        self.bins = min(int(top_hz / self.bin_hz), self.size // 2) + 1
        window = make_window(WINDOW, self.size)
        self._window = (window * (2 / window.mean())).astype(np.float32)

    def find(self, samples: NDArray[np.floating]) -> Sinusoids:
        """Return the peaks at the end of one span of sound."""
        return self.pick(self.transform(samples[np.newaxis]))[0]

    def transform(self, rows: NDArray[np.floating]) -> Spectra:
        """Return the spectrum at the end of each row. A full-scale sine on a bin reads 1."""
        bins = np.fft.rfft(rows[:, -self.size :] * self._window, norm="forward")
        return np.ascontiguousarray(bins[:, : self.bins])

    def pick(self, spectra: Spectra) -> list[Sinusoids]:
        """Return the peaks of each spectrum that stand clear of the noise."""
        if not len(spectra):
            return []
        magnitudes = np.abs(spectra)
        tops = self._maxima(magnitudes)
        power = magnitudes**2
        lobe = lobe_bins(WINDOW)
        tops = tops[power.take(tops) > _ROUGH_CLEARANCE * rough_floor(power, tops, lobe)]
        noise = np.sqrt(mean_noise(side_quartiles(power, tops, lobe)))
        clear = magnitudes.take(tops) > _LEAST_SNR * noise
        tops, noise = tops[clear], noise[clear]

        offsets, amplitudes = interpolate_peaks(neighbourhoods(magnitudes, tops), WINDOW)
        snr = amplitudes / np.maximum(noise, amplitudes * np.finfo(np.float32).eps)
        distortion = _distortion(neighbourhoods(spectra, tops), offsets)
        error_bins = np.hypot(_NOISE_BINS / snr, _DISTORTION_BINS * distortion)

        rows, bins = np.divmod(tops, self.bins)
        peaks = Sinusoids((bins + offsets) * self.bin_hz, error_bins * self.bin_hz, amplitudes, snr)
        edges = rows.searchsorted(np.arange(len(spectra) + 1)).tolist()
        return [peaks.select(slice(start, end)) for start, end in pairwise(edges)]

    def _maxima(self, magnitudes: FloatArray) -> NDArray[np.intp]:
        """Return the local maxima that are in range, counting through all the rows."""
        least = _RANGE * magnitudes[:, FIRST_BIN:].max(axis=1, initial=0)
        tops = local_maxima(magnitudes.ravel())
        rows, bins = np.divmod(tops, self.bins)
        inside = (bins >= FIRST_BIN) & (bins < self.bins - 1)
        return np.asarray(tops[inside & (magnitudes.take(tops) > least[rows])])


def _distortion(bins: Spectra, offsets: FloatArray) -> FloatArray:
    """Return how far each peak's three complex bins are from a steady sinusoid's, from 0 to 2."""
    below, top, above = bins
    # The real part of this ratio is the offset. The imaginary part is the decay, in the same unit.
    decay = (2 * (below - above) / (2 * top - below - above)).imag
    width = (below + above) / top + (4 + 2 * offsets**2) / (4 - offsets**2)
    return np.asarray(np.hypot(decay, np.abs(width)))
