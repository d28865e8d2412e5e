"""Reading a drawn spectrum as the eye does: its tones, and the peak or point near a frequency."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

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
# A parabola misses a steady tone's top by up to these, over the square of the padding. A peak that
# differs more from the window's shape is no steady tone, and the parabola is the better reading.
_PARABOLA_ERROR_DB, _PARABOLA_ERROR_BINS = 1.6, 0.2
_RIPPLE_DB = 0.03  # of a flat top
_MOST_PADDING = 16
_STILL_FFT_SIZE = 65536
MOVING_FFT_SIZE = 16384  # a larger transform costs too much for every frame


def zero_padded(spectrum: Spectrum, most_points: int = _STILL_FFT_SIZE) -> Spectrum:
    """Return the same window's spectrum with the true values between its bins."""
    size = len(spectrum.samples)
    fft_size = size * min(most_points // size, _MOST_PADDING)
    if fft_size <= spectrum.fft_size:
        return spectrum
    return Spectrum(spectrum.samples, spectrum.rate_hz, window=spectrum.window, fft_size=fft_size)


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
        self.spectrum, self._power, self.windows = spectrum, power, windows
        padding, uneven = divmod(spectrum.fft_size, len(spectrum.samples))
        self._own = Spectrum(spectrum.samples, spectrum.rate_hz, window=spectrum.window)
        # Padding adds points but no information.
        self._own_power = self._own.power if uneven else power[::padding]
        self._padding = 1 if uneven else padding

    @cached_property
    def drawn(self) -> FloatArray:
        """The power at each of the scaler's points."""
        return self.scaler.apply(self._power)

    @cached_property
    def tones(self) -> list[Spot]:
        """The peaks that stand clear of the noise, strongest first, in the scaling's tone unit."""
        power = self._own_power
        least = max(_RANGE * power.max(), _QUIETEST)
        tops, _ = prominent_bins(power, lobe_bins(self._own.window), self.windows, least)
        return self._interpolated(tops)

    @property
    def strongest(self) -> Spot | None:
        """The loudest tone and its level, whatever the tilt."""
        tilts_db = self.scaling.tilt_at(np.array([tone.hz for tone in self.tones])).tolist()
        pairs = zip(self.tones, tilts_db, strict=True)
        untilted = (Spot(tone.hz, tone.level_db - tilt_db) for tone, tilt_db in pairs)
        return max(untilted, key=lambda tone: tone.level_db, default=None)

    @cached_property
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
        peaks = self._interpolated(self._maxima(low_hz, high_hz))
        peak = next((one for one in peaks if low_hz <= one.hz <= high_hz), None)
        return self.on_curve(peak) if peak else self.point(hz)

    def peaks_within(self, spans_hz: Sequence[tuple[float, float]]) -> list[Spot | None]:
        """Return the highest peak of each span, if it has one, at the level that is drawn."""
        tops = [self._maxima(*span_hz) for span_hz in spans_hz]
        if not tops:
            return []
        measured = iter(self._measured(np.concatenate(tops)))
        found: list[Spot | None] = []
        for (low_hz, high_hz), own in zip(spans_hz, tops, strict=True):
            inside = [peak for peak in islice(measured, len(own)) if low_hz <= peak.hz <= high_hz]
            highest = max(inside, key=lambda peak: peak.level_db, default=None)
            found.append(highest and self.on_curve(highest))
        return found

    def unscaled_power(self, low_hz: float, high_hz: float) -> float:
        """Return the greatest power of the bins in and around a span."""
        return float(self._own_power[self._bins(low_hz, high_hz)].max(initial=0))

    def _bins(self, low_hz: float, high_hz: float) -> slice:
        return slice(max(round(low_hz / self.bin_hz) - 1, 0), round(high_hz / self.bin_hz) + 2)

    def _maxima(self, low_hz: float, high_hz: float) -> NDArray[np.intp]:
        bins, tops = self._bins(low_hz, high_hz), self._all_maxima
        return tops[tops.searchsorted(bins.start + 1) : tops.searchsorted(bins.stop - 1)]

    @cached_property
    def _all_maxima(self) -> NDArray[np.intp]:
        return local_maxima(self._own_power)

    def on_curve(self, tone: Spot) -> Spot:
        """Return one of `tones` at the level that is drawn."""
        if self.scaling.bars or self.scaling.smoothing:
            return Spot(tone.hz, self.point(tone.hz).level_db)
        return Spot(tone.hz, tone.level_db - self._density_db)

    @property
    def _density_db(self) -> float:
        return 10 * math.log10(self.spectrum.noise_bandwidth_hz) if self.scaling.density else 0.0

    def _interpolated(self, tops: NDArray[np.intp]) -> list[Spot]:
        return sorted(self._measured(tops), key=lambda tone: -tone.level_db)

    def _measured(self, tops: NDArray[np.intp]) -> list[Spot]:
        magnitudes = np.sqrt(neighbourhoods(self._own_power, tops))
        offset, amplitude = interpolate_peaks(magnitudes, self._own.window)
        bins, level_db = tops + offset, power_to_dbfs(amplitude**2)
        if self._padding > 1:
            curve_bins, curve_db = self._curve_tops(tops)
            error_db = max(_PARABOLA_ERROR_DB / self._padding**2, _RIPPLE_DB)
            steady = np.abs(curve_db - level_db) < error_db
            if self._own.window != "flat-top":  # whose top says nothing of the frequency
                steady &= np.abs(curve_bins - bins) < _PARABOLA_ERROR_BINS / self._padding**2
            bins, level_db = np.where(steady, (bins, level_db), (curve_bins, curve_db))
        hz = bins * self.bin_hz
        if not self.scaler.is_plain:
            level_db = level_db + power_to_dbfs(self.scaling.gain(hz))
        return list(map(Spot, hz.tolist(), level_db.tolist()))

    def _curve_tops(self, tops: NDArray[np.intp]) -> tuple[FloatArray, FloatArray]:
        """Return the place in bins and the level of the padded curve's top near each of `tops`."""
        padding = self._padding
        near = padding * tops[:, np.newaxis] + np.arange(1 - padding, padding)
        highest = near[:, 0] + self._power[near].argmax(axis=1)
        left, top, right = power_to_dbfs(self._power[highest + np.arange(-1, 2)[:, np.newaxis]])
        offset = (left - right) / (2 * np.minimum(left - 2 * top + right, -1e-9))
        return (highest + offset) / padding, top - (left - right) * offset / 4
