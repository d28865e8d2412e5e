"""Reading a spectrum as it is drawn: its tones, and the peak or level near a frequency."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FLOOR_DBFS, FloatArray, power_to_dbfs
from dspcore.fourier.spectrum import Spectrum
from dspcore.fourier.windows import lobe_bins
from dspcore.measure.scaling import Scaler, Scaling, scaler_for
from dspcore.sinusoids.interpolation import (
    interpolate_peaks,
    local_maxima,
    neighbourhoods,
    offset_errors,
    parabola_top,
)
from dspcore.sinusoids.noise_floor import mean_noise, prominent_bins, side_quartiles

MOVING_FFT_SIZE = 16384  # a larger transform costs too much for every frame
STILL_FFT_SIZE = 65536
_MOST_PADDING = 16
_RANGE = 1e-9  # 90 dB under the strongest bin, a peak may be a side lobe
_QUIETEST = 1e-15  # at -150 dBFS, a peak may be rounding
_CROWD = 4  # with this many tones, others may hide in the floor that they make for one another
_CROWDED_WINDOWS = 6.0  # a peak among them is tested as in an average of this many: 10 dB clear
_FLOOR_QUANTILE = 0.1  # of a curve's levels; its lowest are dips of any depth
_WIDEST_DB = 140  # of a curve's range, since a synthesized tone has no floor
# A parabola misses a steady tone's top by up to these, over the square of the padding. A peak that
# differs more from the window's shape is no steady tone, and the parabola is the better reading.
_PARABOLA_ERROR_DB, _PARABOLA_ERROR_BINS = 1.6, 0.2
_RIPPLE_DB = 0.03  # of the flat-top window
_SCALLOPING = 2.5  # 4 dB: under no window is a peak's power further above its bin's
_FLOOR_POWER = 10 ** (FLOOR_DBFS / 10)


def zero_padded(spectrum: Spectrum, most_points: int = STILL_FFT_SIZE) -> Spectrum:
    """Return the same window's spectrum with the true values between its bins."""
    size = len(spectrum.samples)
    fft_size = size * min(most_points // size, _MOST_PADDING)
    if fft_size <= spectrum.fft_size:
        return spectrum
    return Spectrum(spectrum.samples, spectrum.rate_hz, window=spectrum.window, fft_size=fft_size)


class CurvePoint(NamedTuple):
    hz: float
    level_db: float
    is_band: bool = False
    error_hz: float = 0.0  # a standard error, once `CurveReader.with_error` has found it


class ScaledCurve:
    """Power at any rising frequencies, under a scaling."""

    def __init__(self, scaler: Scaler, power: FloatArray) -> None:
        self.scaler = scaler
        self.drawn = scaler.apply(power)  # the power at each of the scaler's points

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
        floor_db = float(np.quantile(levels, 0 if self.scaler.bands else _FLOOR_QUANTILE))
        return max(floor_db, top_db - _WIDEST_DB), top_db

    def point(self, hz: float) -> CurvePoint:
        """Return the curve's level at a frequency, or that of the nearest band."""
        points_hz = self.scaler.hz
        if self.scaler.bands:
            index = int(np.abs(np.log(points_hz / max(hz, 1))).argmin())
            level_db = power_to_dbfs(self.drawn[index]) if self.scaler.resolved[index] else np.nan
            return CurvePoint(float(points_hz[index]), float(level_db), is_band=True)
        index = int(np.searchsorted(points_hz, hz))
        near = slice(max(index - 1, 0), index + 1)
        level_db = np.interp(hz, points_hz[near], power_to_dbfs(self.drawn[near]))
        return CurvePoint(hz, float(level_db))

    def levels_db(self, hz: FloatArray) -> FloatArray:
        """Return the levels at many frequencies. Beyond the curve, or on a dash, they are NaN."""
        levels = power_to_dbfs(self.drawn)
        if self.scaler.bands:
            levels[~self.scaler.resolved] = np.nan
        if not len(levels):
            return np.full(len(hz), np.nan)
        return np.asarray(np.interp(hz, self.scaler.hz, levels, np.nan, np.nan))


class CurveReader(ScaledCurve):
    """A curve on the bins of `spectrum`, whose known window lets peaks be read between them.

    `power` is the average of so many independent `windows`.
    """

    def __init__(
        self, spectrum: Spectrum, power: FloatArray, scaling: Scaling, windows: float = 1.0
    ) -> None:
        super().__init__(scaler_for(scaling, spectrum), power)
        self.spectrum = spectrum
        self.scaling = scaling
        self.windows = windows
        self.bin_hz = spectrum.rate_hz / len(spectrum.samples)
        self._padding, uneven = divmod(spectrum.fft_size, len(spectrum.samples))
        if uneven:
            power = Spectrum(spectrum.samples, spectrum.rate_hz, window=spectrum.window).power
            self._padding = 1
        self._padded_power = power
        self._power = power[:: self._padding]  # padding adds points but no information

    @cached_property
    def tones(self) -> list[CurvePoint]:
        """The peaks that stand clear of the noise, strongest first, in the scaling's tone unit."""
        power, lobe = self._power, lobe_bins(self.spectrum.window)
        tops = self._clear_bins
        if len(tops) >= _CROWD:
            least = np.sort(power[tops])[-_CROWD]
            tops = np.union1d(tops, prominent_bins(power, lobe, _CROWDED_WINDOWS, least)[0])
        return sorted(self._measured(tops.tolist()), key=lambda tone: -tone.level_db)

    def clear_tone(self, low_hz: float, high_hz: float) -> CurvePoint | None:
        """Return the strongest tone of a narrow span, without measuring all the others."""
        bins = self._bins(low_hz, high_hz)
        tops = [top for top in self._clear_bins.tolist() if bins.start <= top < bins.stop]
        inside = (tone for tone in self._measured(tops) if low_hz <= tone.hz <= high_hz)
        return max(inside, key=lambda tone: tone.level_db, default=None)

    @cached_property
    def _clear_bins(self) -> NDArray[np.intp]:
        least = max(_RANGE * self._power.max(), _QUIETEST)
        return prominent_bins(self._power, lobe_bins(self.spectrum.window), self.windows, least)[0]

    @property
    def strongest(self) -> CurvePoint | None:
        """The loudest tone and its level, whatever the tilt."""
        tilts_db = self.scaling.tilt_at(np.array([tone.hz for tone in self.tones])).tolist()
        pairs = zip(self.tones, tilts_db, strict=True)
        untilted = (CurvePoint(tone.hz, tone.level_db - tilt_db) for tone, tilt_db in pairs)
        strongest = max(untilted, key=lambda tone: tone.level_db, default=None)
        return strongest and self.with_error(strongest)

    def with_error(self, peak: CurvePoint) -> CurvePoint:
        """Add how well a peak's frequency is known. That takes too long for every frame."""
        return self.with_errors([peak])[0]

    def with_errors(self, peaks: Sequence[CurvePoint]) -> list[CurvePoint]:
        """Do so for several, which takes hardly longer than for one."""
        bins = {
            peak: tops[0]
            for peak in peaks
            if not peak.is_band and (tops := self._maxima(peak.hz, peak.hz))
        }
        if not bins:
            return list(peaks)
        top_bins, window = np.array(list(bins.values())), self.spectrum.window
        # The noisier side counts, since rumble falls steeply beside a hum.
        quartiles = side_quartiles(self._power, top_bins, lobe_bins(window)).max(axis=0)
        noise = np.sqrt(mean_noise(np.array([quartiles, quartiles])) / self.windows)
        errors = offset_errors(np.sqrt(neighbourhoods(self._power, top_bins)), noise, window)
        errors_hz = dict(zip(bins, (np.minimum(errors, 0.5) * self.bin_hz).tolist(), strict=True))
        return [peak._replace(error_hz=errors_hz.get(peak, 0.0)) for peak in peaks]

    def snapped(self, hz: float, low_hz: float, high_hz: float) -> CurvePoint:
        """Return the highest peak from `low_hz` to `high_hz`, or else the point at `hz`."""
        if self.scaling.bars or self.scaling.smoothing:
            return self.point(hz)
        return self.peaks_within([(low_hz, high_hz)])[0] or self.point(hz)

    def near(self, hz: float) -> CurvePoint:
        """Return the peak within a bin of a frequency, or else the point there."""
        return self.snapped(hz, hz - self.bin_hz, hz + self.bin_hz)

    def peaks_within(self, spans_hz: Sequence[tuple[float, float]]) -> list[CurvePoint | None]:
        """Return the highest peak of each span, if it has one, at the level that is drawn."""
        tops = [self._maxima(*span_hz) for span_hz in spans_hz]
        measured = iter(self._measured([top for own in tops for top in own]))
        found: list[CurvePoint | None] = []
        for (low_hz, high_hz), own in zip(spans_hz, tops, strict=True):
            inside = [peak for peak in islice(measured, len(own)) if low_hz <= peak.hz <= high_hz]
            highest = max(inside, key=lambda peak: peak.level_db, default=None)
            found.append(highest and self.on_curve(highest))
        return found

    def unscaled_power(self, low_hz: float, high_hz: float) -> float:
        """Return the greatest power of the bins in and around a span."""
        return float(max(self._power[self._bins(low_hz, high_hz)].tolist(), default=0))

    def _bins(self, low_hz: float, high_hz: float) -> slice:
        return slice(max(round(low_hz / self.bin_hz) - 1, 0), round(high_hz / self.bin_hz) + 2)

    def _maxima(self, low_hz: float, high_hz: float) -> list[int]:
        """Return the bins of the local maxima that may be the span's highest peak."""
        bins = self._bins(low_hz, high_hz)
        tops = local_maxima(self._power[bins]).tolist()
        if len(tops) > 1 and self.scaler.is_plain:  # a gain may change their order
            power = self._power[bins].tolist()
            # The peak of a bin at either end may lie outside the span, so it outdoes no other.
            highest = max((power[top] for top in tops if 1 < top < len(power) - 2), default=0)
            tops = [top for top in tops if _SCALLOPING * power[top] >= highest]
        return [bins.start + top for top in tops]

    def on_curve(self, tone: CurvePoint) -> CurvePoint:
        """Return one of `tones` at the level that is drawn."""
        if self.scaling.bars or self.scaling.smoothing:
            return CurvePoint(tone.hz, self.point(tone.hz).level_db)
        if self.scaling.density:
            return CurvePoint(tone.hz, tone.level_db - _level_db(self.spectrum.noise_bandwidth_hz))
        return tone

    def _measured(self, tops: list[int]) -> list[CurvePoint]:
        """A frame has few peaks to measure, and on so few numbers Python is faster than numpy."""
        if not tops:
            return []
        magnitudes = np.sqrt(neighbourhoods(self._power, np.array(tops)))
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
        return [
            CurvePoint(one.hz, one.level_db + db) for one, db in zip(peaks, gains_db, strict=True)
        ]

    def _peak(self, top: int, bins: float, level_db: float) -> CurvePoint:
        """Return the steady tone at `bins` if the padded curve agrees, or else the curve's top."""
        if (padding := self._padding) > 1:
            curve_bins, curve_db = self._curve_top(top)
            is_steady = abs(curve_db - level_db) < max(_PARABOLA_ERROR_DB / padding**2, _RIPPLE_DB)
            if self.spectrum.window != "flat-top":  # whose top says nothing of the frequency
                is_steady &= abs(curve_bins - bins) < _PARABOLA_ERROR_BINS / padding**2
            if not is_steady:
                bins, level_db = curve_bins, curve_db
        return CurvePoint(bins * self.bin_hz, level_db)

    def _curve_top(self, near: int) -> tuple[float, float]:
        """Return the place in bins and the level of the padded curve's top within a bin."""
        first = self._padding * (near - 1)
        power = self._padded_power[first : first + 2 * self._padding + 1].tolist()
        highest = power.index(max(power[1:-1]), 1)
        offset, level_db = parabola_top(*map(_level_db, power[highest - 1 : highest + 2]))
        return (first + highest + offset) / self._padding, level_db


def _level_db(power: float) -> float:
    return 10 * math.log10(max(power, _FLOOR_POWER))
