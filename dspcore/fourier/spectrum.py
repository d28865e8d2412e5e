"""The spectrum of one window of sound, scaled so that a full-scale sine reads 0 dBFS."""

import math
import operator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from dspcore.arrays import (
    ComplexArray,
    Float32Array,
    FloatArray,
    as_samples,
    check_rate,
    power_to_dbfs,
)
from dspcore.fourier.windows import check_window, lobe_bins, make_window, noise_bins

FFT_SIZES = tuple(2**power for power in range(8, 17))
OVERLAPS = (0.0, 0.5, 0.75, 0.875, 0.9375, 0.96875)
PADDINGS = (1, 2, 4)
AVERAGE_OVERLAP = 0.75  # more windows than this add no information to an average


def bin_frequencies(fft_size: int, rate_hz: float) -> FloatArray:
    """From DC to Nyquist."""
    return np.arange(fft_size // 2 + 1) * rate_hz / fft_size


@dataclass(frozen=True, kw_only=True)
class SpectrumSettings:
    """How a stream is cut into windows.

    >>> SpectrumSettings(size=4096, overlap=0.75).step
    1024
    """

    size: int = 8192
    window: str = "hann"
    overlap: float = 0.9375  # the share of a window that the next one repeats
    padding: int = 1  # the transform is this many times longer than the window

    def __post_init__(self) -> None:
        check_window(self.window)
        if not FFT_SIZES[0] <= operator.index(self.size) <= FFT_SIZES[-1]:
            raise ValueError(f"size must be {FFT_SIZES[0]} to {FFT_SIZES[-1]}; got {self.size}")
        if not 0 <= self.overlap <= OVERLAPS[-1]:
            raise ValueError(f"overlap must be 0 to {OVERLAPS[-1]}; got {self.overlap}")
        if self.padding not in PADDINGS:
            raise ValueError(f"padding must be one of {PADDINGS}; got {self.padding}")

    @property
    def step(self) -> int:
        """Samples from the end of one window to the end of the next."""
        return round(self.size * (1 - self.overlap))

    def newest(self, samples: FloatArray, rate_hz: float) -> "Spectrum":
        """Return the spectrum of the window at the end of `samples`."""
        return Spectrum(
            samples[-self.size :], rate_hz, window=self.window, fft_size=self.size * self.padding
        )

    def average(self, samples: FloatArray, rate_hz: float) -> tuple["Spectrum", FloatArray]:
        """Return the last window of `samples`, and the mean power of windows spread over them."""
        spare = max(len(samples) - self.size, 0)
        count = 1 + math.ceil(spare / (self.size * (1 - AVERAGE_OVERLAP)))
        ends = len(samples) - np.linspace(0, spare, count).round().astype(int)
        total = sum(self.newest(samples[:end], rate_hz).power for end in ends)
        return self.newest(samples, rate_hz), np.asarray(total / count)


class Spectrum:
    """Bins from DC to Nyquist of `samples` under a window, zero-padded to `fft_size`.

    The transform runs when it is first read, so a spectrum that nobody looks at is free.
    It keeps its own copy of `samples`, unless they are read-only.

    >>> import numpy as np
    >>> sine = 0.5 * np.sin(2 * np.pi * 440 * np.arange(8000) / 8000)
    >>> spectrum = Spectrum(sine, 8000)
    >>> top = spectrum.amplitude.argmax()
    >>> print(spectrum.frequency_hz[top], spectrum.level_dbfs[top].round(2))
    440.0 -6.02
    """

    def __init__(
        self,
        samples: ArrayLike,
        rate_hz: float,
        *,
        window: str = "hann",
        fft_size: int | None = None,
    ) -> None:
        check_window(window)
        check_rate(rate_hz)
        samples = as_samples(samples)
        if samples.ndim != 1:
            raise ValueError(f"expected one channel, shaped (count,); got shape {samples.shape}")
        if samples.flags.writeable:
            samples = samples.copy()
            samples.flags.writeable = False
        self.samples = samples
        self.rate_hz = rate_hz
        self.window = window
        self.fft_size = fft_size or len(samples)
        if not 0 < len(samples) <= self.fft_size:
            raise ValueError(f"expected 1 to fft_size samples; got {len(samples)}")

    @cached_property
    def bins(self) -> ComplexArray:
        """Complex amplitudes: a cosine on a bin reads its amplitude and its starting phase."""
        taper = make_window(self.window, len(self.samples))
        bins = np.fft.rfft(self.samples * taper, self.fft_size)
        bins *= 2 / taper.sum()
        bins[0] /= 2  # DC and Nyquist have no mirror image to share their amplitude with
        if self.fft_size % 2 == 0:
            bins[-1] /= 2
        bins.flags.writeable = False
        return bins

    @property
    def frequency_hz(self) -> FloatArray:
        return bin_frequencies(self.fft_size, self.rate_hz)

    @property
    def noise_bandwidth_hz(self) -> float:
        """Power over this is density: per hertz, and the same for every window and size."""
        return noise_bins(self.window) * self.rate_hz / len(self.samples)

    @property
    def lobe_hz(self) -> float:
        """The width of a pure tone's peak."""
        return 2 * lobe_bins(self.window) * self.rate_hz / len(self.samples)

    @property
    def amplitude(self) -> FloatArray:
        return np.abs(self.bins)

    @property
    def power(self) -> FloatArray:
        """Amplitude squared: the quantity to average."""
        return self.bins.real**2 + self.bins.imag**2

    @property
    def level_dbfs(self) -> FloatArray:
        return power_to_dbfs(self.power)

    @property
    def phase_rad(self) -> FloatArray:
        return np.angle(self.bins)


def single_precision_power(spectrum: Spectrum) -> Float32Array:
    """Return its `power` faster. The error lies some 140 dB below the strongest tone."""
    padded = np.zeros(spectrum.fft_size, np.float32)
    size = len(spectrum.samples)
    padded[:size] = spectrum.samples
    padded[:size] *= _scaled_taper(spectrum.window, size, spectrum.fft_size)
    # With the default `norm`, numpy would transform in double precision.
    power: Float32Array = np.abs(np.fft.rfft(padded, norm="forward")) ** 2
    power[0] /= 4
    if spectrum.fft_size % 2 == 0:
        power[-1] /= 4
    return power


@lru_cache(maxsize=1)
def _scaled_taper(window: str, size: int, fft_size: int) -> Float32Array:
    taper = make_window(window, size)
    return np.asarray(taper * (2 * fft_size / taper.sum()), np.float32)
