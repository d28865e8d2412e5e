"""Steady tones, their distortion and the noise between them, from an averaged spectrum."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dspcore.arrays import FloatArray, power_to_dbfs
from dspcore.fourier.spectrum import bin_frequencies
from dspcore.fourier.windows import KAISER, KAISER_LOBE_BINS, kaiser_window
from dspcore.measure.segments import Segments
from dspcore.measure.weighting import UNCALIBRATED, Calibration
from dspcore.sinusoids.interpolation import interpolate_peaks, neighbourhoods
from dspcore.sinusoids.noise_floor import noise_quantile, prominent_bins

AUDIBLE_HZ = (20.0, 20000.0)
_STEPS = 6  # windows start this many times a length: every moment then weighs alike within 2%
_FEWEST_SAMPLES = 8 * KAISER_LOBE_BINS
_ABOVE_LEAKAGE = 1e-13  # of the strongest bin: a weaker peak may be its side lobe
_QUIETEST = 1e-17  # -170 dBFS: under any converter's noise, above the arithmetic's
_LISTED_RANGE, _MOST_LISTED = 1e-9, 32  # 90 dB: further down lie the overtones of 16-bit rounding
_WANDER = 0.002  # of its frequency, that a tone may drift: a tape's or a turntable's
_DOMINANCE = 1.25  # a tone dominates with 1 dB more power than all else; a sawtooth's first does


@dataclass(frozen=True)
class Tone:
    hz: float
    level_dbfs: float


@dataclass(frozen=True)
class Tones:
    peaks: tuple[Tone, ...] = ()  # loudest first
    fundamental_hz: float | None = None  # of the tone that dominates, if one does
    thd_percent: float | None = None
    thd_n_percent: float | None = None
    noise_dbfs_per_hz: float | None = None  # None for a sound too short to have a spectrum
    top_hz: float = AUDIBLE_HZ[1]  # of the range that the last three cover


@lru_cache(maxsize=2)
def _taper(size: int) -> FloatArray:
    """Scaled so that a tone's bins sum to its squared amplitude."""
    taper = kaiser_window(size)
    return np.asarray(taper * 2 / np.sqrt(size * (taper @ taper)))


class ToneMeter:
    """Averages whole windows of `size` samples. It must be given one."""

    def __init__(self, rate_hz: float, size: int, calibration: Calibration = UNCALIBRATED) -> None:
        self._segments = Segments(size, max(size // _STEPS, 1))
        self._taper = _taper(size)
        self._bin_hz = rate_hz / size
        self._hz = bin_frequencies(size, rate_hz)
        self._gain = calibration.gain(self._hz)
        self._sum, self._squares = np.zeros((2, len(self._hz)))
        self._windows = 0
        self.dc = 0.0  # of the last window

    def add(self, samples: FloatArray) -> None:
        for segment in self._segments.add(samples):
            self.dc = float(self._taper @ segment / self._taper.sum())
            bins = np.fft.rfft((segment - self.dc) * self._taper)
            power = bins.real**2 + bins.imag**2
            self._sum += power
            self._squares += power * power
            self._windows += 1

    def read(self) -> Tones:
        hz, top_hz = self._hz, min(AUDIBLE_HZ[1], float(self._hz[-1]))
        if self._segments.size < _FEWEST_SAMPLES:
            return Tones(top_hz=top_hz)
        power, averages = self._sum / self._windows, self._independent_windows()
        # Where a few windows hold a bin's power, as after a knock, only those few were averaged.
        evenness = self._sum**2 / np.maximum(self._windows * self._squares, 1e-300)
        least = max(_ABOVE_LEAKAGE * power.max(), _QUIETEST)
        tops, floors = prominent_bins(
            power, KAISER_LOBE_BINS, np.maximum(averages * evenness, 1), least
        )
        floors *= self._gain[tops]
        offsets, _ = interpolate_peaks(np.sqrt(neighbourhoods(power, tops)), KAISER)
        tone_hz = (tops + offsets) * self._bin_hz
        power = power * self._gain
        # Each bin within a lobe of a tone belongs to one; neighbours part at the dip between them.
        between = np.ones(len(hz), dtype=bool)
        starts, ends = tops - KAISER_LOBE_BINS, tops + KAISER_LOBE_BINS + 1
        for i in np.flatnonzero(ends[:-1] > starts[1:]).tolist():
            ends[i] = starts[i + 1] = tops[i] + power[tops[i] : tops[i + 1]].argmin()
        powers = np.zeros(len(tops))
        for i, (start, end) in enumerate(zip(starts, ends, strict=True)):
            powers[i] = _above(power[start:end], floors[i])
            between[start:end] = False
        audible = self._within(AUDIBLE_HZ[0], top_hz)
        gaps = power[audible & between]
        noise = np.median(gaps) / noise_quantile(0, averages) if len(gaps) else None
        order = np.argsort(-powers)[:_MOST_LISTED]
        peaks = tuple(
            Tone(float(tone_hz[i]), float(power_to_dbfs(powers[i])))
            for i in order
            if powers[i] > _LISTED_RANGE * powers[order[0]]
        )
        base_hz, thd, thd_n = self._distortion(power, tone_hz, powers, floors, top_hz)
        density = None if noise is None else float(power_to_dbfs(noise / self._bin_hz))
        return Tones(peaks, base_hz, thd, thd_n, density, top_hz)

    def _distortion(
        self,
        power: FloatArray,
        tone_hz: FloatArray,
        powers: FloatArray,
        floors: FloatArray,
        top_hz: float,
    ) -> tuple[float, float, float] | tuple[None, None, None]:
        """Return the fundamental's frequency, THD and THD+N. Harmonics lost in noise are noise."""
        low_hz = AUDIBLE_HZ[0]
        audible = (tone_hz > low_hz - self._bin_hz) & (tone_hz < top_hz + self._bin_hz)
        if not audible.any():
            return None, None, None
        tone_hz, powers, floors = tone_hz[audible], powers[audible], floors[audible]
        loudest = powers.argmax()
        base_hz = float(tone_hz[loudest])
        orders = np.round(tone_hz / base_hz)
        reach_hz = np.maximum(_WANDER * orders * base_hz, (KAISER_LOBE_BINS + 0.5) * self._bin_hz)
        reach_hz = np.minimum(reach_hz, base_hz / 2)
        rest = self._within(low_hz, top_hz)
        rest &= ~self._within(base_hz - reach_hz[loudest], base_hz + reach_hz[loudest])
        residue = power[rest].sum()
        harmonic = np.flatnonzero((orders > 0) & (abs(tone_hz - orders * base_hz) < reach_hz / 2))
        series = {}
        for i in harmonic:
            centre_hz = orders[i] * base_hz
            start, end = np.searchsorted(self._hz, centre_hz + reach_hz[i] * np.array([-1, 1]))
            series[orders[i]] = _above(power[start:end], floors[i])
        fundamental = series.pop(1)
        if fundamental <= _DOMINANCE * residue:
            return None, None, None
        harmonics = min(sum(series.values()), residue)
        thd, thd_n = 100 * np.sqrt(np.array([harmonics, residue]) / fundamental)
        return base_hz, float(thd), float(thd_n)

    def _within(self, low_hz: float, high_hz: float) -> np.ndarray:
        return (self._hz >= low_hz) & (self._hz <= high_hz)

    def _independent_windows(self) -> float:
        """Overlapping windows share samples, and count for less (Welch, 1967)."""
        taper, step, count = self._taper, self._segments.step, self._windows
        shared = sum(
            (1 - lag / count) * (taper[lag * step :] @ taper[: -lag * step] / (taper @ taper)) ** 2
            for lag in range(1, min(count, _STEPS))
        )
        return float(count / (1 + 2 * shared))


def _above(power: FloatArray, floor: float) -> float:
    """Return the power that the noise does not account for. The peak bin's is certain."""
    return float(max(power.sum() - floor * len(power), power.max() - floor))
