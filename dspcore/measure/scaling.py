"""How a spectrum's power becomes what is drawn: weighted, calibrated, smoothed or in bands."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.fourier.spectrum import FFT_SIZES, Spectrum, SpectrumSettings, bin_frequencies
from dspcore.fourier.windows import lobe_bins
from dspcore.measure.bands import Bands, BandSums, bands, smoothing
from dspcore.measure.weighting import UNCALIBRATED, Calibration, weighting_gain

SMOOTHINGS = (0, 24, 12, 6, 3, 1)  # parts of an octave; 0 is none
BARS = (0, 3, 1)  # bands an octave; 0 is a curve
TILTS_DB = (0.0, 3.0, 4.5)  # an octave: pink noise lies level at 3, and most music at 4.5
_PIVOT_HZ = 1000.0  # a tilt leaves the level here as it is
_LOWEST_TILTED_HZ = 1.0  # DC lies endless octaves down


@dataclass(frozen=True, kw_only=True)
class Scaling:
    weighting: str = "Z"
    density: bool = False
    smoothing: int = 0
    bars: int = 0  # takes the place of smoothing
    calibration: Calibration = UNCALIBRATED
    tilt_db: float = 0.0  # an octave

    @property
    def tone_unit(self) -> str:
        return self.calibration.unit + ("" if self.weighting == "Z" else f"({self.weighting})")

    @property
    def unit(self) -> str:
        return self.tone_unit + "/Hz" * self.density

    @property
    def axis_unit(self) -> str:
        """The unit, and the tilt if there is one."""
        return self.unit + f", tilted {self.tilt_db:+g} dB/octave at 1 kHz" * bool(self.tilt_db)

    @property
    def remarks(self) -> tuple[str, ...]:
        """What is in force, in words. The plain spectrum has none."""
        if self.bars:
            shape = "octave bands" if self.bars == 1 else "third-octave bands"
        else:
            shape = f"1/{self.smoothing}-octave smoothing" if self.smoothing else ""
        remarks = (
            f"{self.weighting}-weighted" if self.weighting != "Z" else "",
            "density" if self.density else "",
            shape,
            f"corrected by {self.calibration.title}" if self.calibration.title else "",
        )
        return tuple(filter(None, remarks))

    def gain(self, hz: FloatArray) -> FloatArray:
        """Return the factor from a tone's power to `tone_unit`, with the tilt."""
        offset = 10 ** ((self.calibration.offset_db + self.tilt_at(hz)) / 10)
        return np.asarray(weighting_gain(self.weighting, hz) * self.calibration.gain(hz) * offset)

    def tilt_at(self, hz: FloatArray) -> FloatArray:
        """Return the decibels that the tilt adds."""
        return np.asarray(self.tilt_db * np.log2(np.maximum(hz, _LOWEST_TILTED_HZ) / _PIVOT_HZ))


PLAIN = Scaling()


class Scaler:
    """A scaling on one grid of frequencies. Built once; the plain one costs nothing a frame."""

    def __init__(
        self, scaling: Scaling, hz: FloatArray, noise_bandwidth_hz: float, lobe_hz: float
    ) -> None:
        """A bin gathers `noise_bandwidth_hz` of noise, and a tone spreads over `lobe_hz`."""
        self.hz = hz  # of the points or bands that `apply` returns
        self.bands: Bands | None = None
        self.resolved = np.ones(0, dtype=bool)  # for each band: is it as wide as a tone?
        self.is_plain = scaling == PLAIN
        self._gain = None if self.is_plain else scaling.gain(hz)
        self._band_sums: BandSums | None = None
        self._factor: FloatArray | float = 1 / noise_bandwidth_hz if scaling.density else 1.0
        if scaling.bars:
            self.bands = bands(scaling.bars, float(hz[-1]))
            low_hz, high_hz = self.bands.low_hz, np.minimum(self.bands.high_hz, hz[-1])
            self.hz = self.bands.nominal_hz
            self.resolved = high_hz - low_hz >= lobe_hz
            self._band_sums = BandSums(hz, low_hz, high_hz)
            self._factor = (1.0 if scaling.density else high_hz - low_hz) / noise_bandwidth_hz
        elif scaling.smoothing:
            self._band_sums = smoothing(hz, scaling.smoothing)
        if self._band_sums:
            self._factor = self._factor / np.maximum(self._band_sums.bins, 1e-9)

    def apply(self, power: FloatArray) -> FloatArray:
        if self._gain is None:
            return power
        power = power * self._gain
        return (self._band_sums.sums(power) if self._band_sums else power) * self._factor


def resolving_bars(settings: SpectrumSettings, bars: int, rate_hz: float) -> SpectrumSettings:
    """Return the settings with a window that is long enough for the lowest bar, if there is one."""
    if not bars:
        return settings
    edges = bands(bars, rate_hz / 2)
    needed = 2 * lobe_bins(settings.window) * rate_hz / (edges.high_hz[0] - edges.low_hz[0])
    size = next((size for size in FFT_SIZES if size >= needed), FFT_SIZES[-1])
    return replace(settings, size=max(size, settings.size))


def scaler_for(scaling: Scaling, spectrum: Spectrum) -> Scaler:
    """Return the same object for as long as the scaling and the spectrum's settings hold."""
    widths_hz = spectrum.noise_bandwidth_hz, spectrum.lobe_hz
    return _scaler(scaling, spectrum.fft_size, spectrum.rate_hz, widths_hz)


@lru_cache(maxsize=2)
def _scaler(
    scaling: Scaling, fft_size: int, rate_hz: float, widths_hz: tuple[float, float]
) -> Scaler:
    return Scaler(scaling, bin_frequencies(fft_size, rate_hz), *widths_hz)
