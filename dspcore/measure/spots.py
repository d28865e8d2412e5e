"""Reading a drawn spectrum as the eye does: its tones, and the peak or point near a frequency."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray, power_to_dbfs
from dspcore.fourier.spectrum import Spectrum
from dspcore.fourier.windows import lobe_bins
from dspcore.measure.scaling import Scaling, scaler_for
from dspcore.sinusoids.interpolation import interpolate_peaks, local_maxima, neighbourhoods
from dspcore.sinusoids.noise_floor import prominent_bins

_RANGE, _QUIETEST = 1e-9, 1e-15  # 90 dB down lie side lobes, and at -150 dBFS only rounding
_FLOOR_SHARE, _WIDEST_DB = 0.1, 140  # noise has dips of any depth, and a made tone has no floor


@dataclass(frozen=True)
class Spot:
    hz: float
    level_db: float
    is_band: bool = False


class Spots:
    """`power` lies on the bins of `spectrum`, and averages so many independent `windows`."""

    def __init__(
        self, spectrum: Spectrum, power: FloatArray, scaling: Scaling, windows: float = 1.0
    ) -> None:
        self.scaling, self.scaler = scaling, scaler_for(scaling, spectrum)
        self._spectrum, self._power, self._windows = spectrum, power, windows
        padding, uneven = divmod(spectrum.fft_size, len(spectrum.samples))
        self._own = Spectrum(spectrum.samples, spectrum.rate_hz, window=spectrum.window)
        # Padding adds points but no information.
        self._own_power = self._own.power if uneven else power[::padding]

    @cached_property
    def drawn(self) -> FloatArray:
        """The power at each of the scaler's points."""
        return self.scaler.apply(self._power)

    @cached_property
    def tones(self) -> list[Spot]:
        """The peaks that stand clear of the noise, strongest first, in the scaling's tone unit."""
        power = self._own_power
        least = max(_RANGE * power.max(), _QUIETEST)
        tops, _ = prominent_bins(power, lobe_bins(self._own.window), self._windows, least)
        return self._interpolated(tops)

    @property
    def bin_hz(self) -> float:
        return self._own.rate_hz / self._own.fft_size

    def range_db(self, range_hz: tuple[float, float]) -> tuple[float, float] | None:
        """Return the floor and the top of what is drawn between two frequencies, if anything."""
        hz = self.scaler.hz
        seen = (hz > 0) & (hz >= range_hz[0]) & (hz <= range_hz[1]) & (self.drawn > 0)
        levels = power_to_dbfs(
            self.drawn[seen & self.scaler.resolved if self.scaler.bands else seen]
        )
        if not len(levels):
            return None
        top_db = float(levels.max())
        floor_db = float(np.quantile(levels, 0 if self.scaler.bands else _FLOOR_SHARE))
        return max(floor_db, top_db - _WIDEST_DB), top_db

    def point(self, hz: float) -> Spot:
        """Return the curve's level at a frequency, or that of the nearest band."""
        points_hz = self.scaler.hz
        if self.scaler.bands:
            index = int(np.abs(np.log(points_hz / max(hz, 1))).argmin())
            level_db = power_to_dbfs(self.drawn[index]) if self.scaler.resolved[index] else np.nan
            return Spot(float(points_hz[index]), float(level_db), is_band=True)
        index = int(np.searchsorted(points_hz, hz))
        near = slice(max(index - 1, 0), index + 1)
        return Spot(hz, float(np.interp(hz, points_hz[near], power_to_dbfs(self.drawn[near]))))

    def snapped(self, hz: float, low_hz: float, high_hz: float) -> Spot:
        """Return the highest peak from `low_hz` to `high_hz`, or else the point at `hz`."""
        if self.scaling.bars or self.scaling.smoothing:
            return self.point(hz)
        first, last = max(round(low_hz / self.bin_hz) - 1, 0), round(high_hz / self.bin_hz) + 1
        peaks = self._interpolated(first + local_maxima(self._own_power[first : last + 1]))
        if peak := next((one for one in peaks if low_hz <= one.hz <= high_hz), None):
            return Spot(peak.hz, peak.level_db - self._density_db)
        return self.point(hz)

    @property
    def _density_db(self) -> float:
        return float(10 * np.log10(self._spectrum.noise_bandwidth_hz)) * self.scaling.density

    def _interpolated(self, tops: NDArray[np.intp]) -> list[Spot]:
        magnitudes = np.sqrt(neighbourhoods(self._own_power, tops))
        offset, amplitude = interpolate_peaks(magnitudes, self._own.window)
        hz = (tops + offset) * self.bin_hz
        level_db = power_to_dbfs(amplitude**2 * self.scaling.gain(hz))
        order = np.argsort(-level_db)
        return list(map(Spot, hz[order].tolist(), level_db[order].tolist()))
