"""Reading a drawn spectrum as the eye does: its tones, and the peak or point near a frequency."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from dspcore.arrays import FLOOR_DBFS, FloatArray, power_to_dbfs
from dspcore.fourier.spectrum import Spectrum
from dspcore.fourier.windows import lobe_bins
from dspcore.measure.scaling import Scaling, scaler_for
from dspcore.sinusoids.interpolation import interpolate_peaks, neighbourhoods
from dspcore.sinusoids.noise_floor import prominent_bins

_RANGE, _QUIETEST = 1e-9, 1e-15  # 90 dB down lie side lobes, and at -150 dBFS only rounding
_FLOOR_SHARE, _WIDEST_DB = 0.1, 140  # noise has dips of any depth, and a made tone has no floor
# A parabola misses a steady tone's top by up to these, over the square of the padding. A peak that
# differs more from the window's shape is no steady tone, and the parabola is the better reading.
_PARABOLA_ERROR_DB, _PARABOLA_ERROR_BINS = 1.6, 0.2
_RIPPLE_DB = 0.03  # of a flat top
_MOST_PADDING = 16
_FLOOR_POWER = 10 ** (FLOOR_DBFS / 10)
_SCALLOPING_DB = 4.0  # under no window is a peak so far above its bin; less by the padding squared
_STILL_FFT_SIZE = 65536
MOVING_FFT_SIZE = 16384  # a larger transform costs too much for every frame


def zero_padded(spectrum: Spectrum, most_points: int = _STILL_FFT_SIZE) -> Spectrum:
    """Return the same window's spectrum with the true values between its bins."""
    size = len(spectrum.samples)
    fft_size = size * min(most_points // size, _MOST_PADDING)
    if fft_size <= spectrum.fft_size:
        return spectrum
    return Spectrum(spectrum.samples, spectrum.rate_hz, window=spectrum.window, fft_size=fft_size)


class Spot(NamedTuple):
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
        self.drawn = self.scaler.apply(power)  # the power at each of the scaler's points
        self.bin_hz = spectrum.rate_hz / len(spectrum.samples)
        # Padding adds points but no information.
        self._own_power = power[::padding]
        if uneven:
            own = Spectrum(spectrum.samples, spectrum.rate_hz, window=spectrum.window)
            self._own_power = self._power = own.power
        self._padding = 1 if uneven else padding

    @cached_property
    def tones(self) -> list[Spot]:
        """The peaks that stand clear of the noise, strongest first, in the scaling's tone unit."""
        power = self._own_power
        least = max(_RANGE * power.max(), _QUIETEST)
        tops, _ = prominent_bins(power, lobe_bins(self.spectrum.window), self.windows, least)
        return sorted(self._measured(tops.tolist()), key=lambda tone: -tone.level_db)

    @property
    def strongest(self) -> Spot | None:
        """The loudest tone and its level, whatever the tilt."""
        tilts_db = self.scaling.tilt_at(np.array([tone.hz for tone in self.tones])).tolist()
        pairs = zip(self.tones, tilts_db, strict=True)
        untilted = (Spot(tone.hz, tone.level_db - tilt_db) for tone, tilt_db in pairs)
        return max(untilted, key=lambda tone: tone.level_db, default=None)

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
        return self.peaks_within([(low_hz, high_hz)])[0] or self.point(hz)

    def peaks_within(self, spans_hz: Sequence[tuple[float, float]]) -> list[Spot | None]:
        """Return the highest peak of each span, if it has one, at the level that is drawn."""
        tops = [self._maxima(*span_hz) for span_hz in spans_hz]
        measured = iter(self._measured([top for own in tops for top in own]))
        found: list[Spot | None] = []
        for (low_hz, high_hz), own in zip(spans_hz, tops, strict=True):
            inside = [peak for peak in islice(measured, len(own)) if low_hz <= peak.hz <= high_hz]
            highest = max(inside, key=lambda peak: peak.level_db, default=None)
            found.append(highest and self.on_curve(highest))
        return found

    def unscaled_power(self, low_hz: float, high_hz: float) -> float:
        """Return the greatest power of the bins in and around a span."""
        return float(max(self._own_power[self._bins(low_hz, high_hz)].tolist(), default=0))

    def _bins(self, low_hz: float, high_hz: float) -> slice:
        return slice(max(round(low_hz / self.bin_hz) - 1, 0), round(high_hz / self.bin_hz) + 2)

    def _maxima(self, low_hz: float, high_hz: float) -> list[int]:
        """Return the bins of the local maxima that may be the span's highest peak."""
        bins = self._bins(low_hz, high_hz)
        power = self._own_power[bins].tolist()
        tops = [i for i in range(1, len(power) - 1) if power[i - 1] < power[i] >= power[i + 1]]
        if len(tops) < 2 or not self.scaler.is_plain:  # a gain may change their order
            return [bins.start + i for i in tops]
        padding = self._padding
        curve = self._power[padding * bins.start : padding * bins.stop].tolist()
        heights = {i: max(curve[padding * (i - 1) + 1 : padding * (i + 1)]) for i in tops}
        # The peak of a bin at either end may lie outside the span, so it outdoes no other.
        highest = max((heights[i] for i in tops if 1 < i < len(power) - 2), default=0)
        least = highest / 10 ** (_SCALLOPING_DB / padding**2 / 10)
        return [bins.start + i for i in tops if heights[i] >= least]

    def on_curve(self, tone: Spot) -> Spot:
        """Return one of `tones` at the level that is drawn."""
        if self.scaling.bars or self.scaling.smoothing:
            return Spot(tone.hz, self.point(tone.hz).level_db)
        if self.scaling.density:
            return Spot(tone.hz, tone.level_db - _level_db(self.spectrum.noise_bandwidth_hz))
        return tone

    def _measured(self, tops: list[int]) -> list[Spot]:
        """A frame has few peaks to measure, and on so few numbers Python is faster than numpy."""
        if not tops:
            return []
        magnitudes = np.sqrt(neighbourhoods(self._own_power, np.array(tops)))
        offsets, amplitudes = interpolate_peaks(magnitudes, self.spectrum.window)
        peaks = [
            self._peak(top, top + offset, _level_db(amplitude**2))
            for top, offset, amplitude in zip(
                tops, offsets.tolist(), amplitudes.tolist(), strict=True
            )
        ]
        if self.scaler.is_plain:
            return peaks
        gains_db = power_to_dbfs(self.scaling.gain(np.array([peak.hz for peak in peaks]))).tolist()
        return [Spot(one.hz, one.level_db + db) for one, db in zip(peaks, gains_db, strict=True)]

    def _peak(self, top: int, bins: float, level_db: float) -> Spot:
        """Return the steady tone at `bins` if the padded curve agrees, or else the curve's top."""
        if (padding := self._padding) > 1:
            curve_bins, curve_db = self._curve_top(top)
            is_steady = abs(curve_db - level_db) < max(_PARABOLA_ERROR_DB / padding**2, _RIPPLE_DB)
            if self.spectrum.window != "flat-top":  # whose top says nothing of the frequency
                is_steady &= abs(curve_bins - bins) < _PARABOLA_ERROR_BINS / padding**2
            if not is_steady:
                bins, level_db = curve_bins, curve_db
        return Spot(bins * self.bin_hz, level_db)

    def _curve_top(self, near: int) -> tuple[float, float]:
        """Return the place in bins and the level of the padded curve's top within a bin."""
        first = self._padding * (near - 1)
        power = self._power[first : first + 2 * self._padding + 1].tolist()
        highest = power.index(max(power[1:-1]), 1)
        left, top, right = map(_level_db, power[highest - 1 : highest + 2])
        offset = (left - right) / (2 * min(left - 2 * top + right, -1e-9))
        return (first + highest + offset) / self._padding, top - (left - right) * offset / 4


def _level_db(power: float) -> float:
    return 10 * math.log10(max(power, _FLOOR_POWER))
