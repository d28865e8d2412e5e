"""Loudness in LUFS and true peak, by Recommendation ITU-R BS.1770-4."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dspcore.arrays import FloatArray, amplitude_to_dbfs
from dspcore.fourier.spectrum import bin_frequencies

# The K weighting is a shelf and a high-pass. The standard gives their coefficients at 48 kHz.
_K_RATE_HZ = 48000
_K_FILTERS = (
    (
        (1.53512485958697, -2.69169618940638, 1.19839281085285),
        (1.0, -1.69065929318241, 0.73248077421585),
    ),
    ((1.0, -2.0, 1.0), (1.0, -1.99004745483398, 0.99007225036621)),
)
_K_MEMORY_S = 0.06  # the high-pass forgets a sample within this time, by 100 dB
_OFFSET_DB = -0.691  # cancels the weighting's gain at 1 kHz
_STEP_S = 0.1
_MOMENTARY_STEPS = 4  # this is also the length of a gating block
_SHORT_TERM_STEPS = 30
_ABSOLUTE_GATE_LUFS = -70.0
_RELATIVE_GATE_LU = -10.0
_HISTOGRAM_STEP_LU = 0.01  # blocks are counted by loudness, so that memory does not grow
# The weights of 5.0, 5.1 and 7.1 in WAV's order. Side channels count more, and LFE not at all.
_SURROUND_WEIGHTS = {
    5: (1, 1, 1, 1.41, 1.41),
    6: (1, 1, 1, 0, 1.41, 1.41),
    8: (1, 1, 1, 0, 1, 1, 1.41, 1.41),
}
_OVERSAMPLING = 8  # twice the standard's least: a crest at 20 kHz is missed by 0.14 dB at most
_TAPS = 32
_KAISER_BETA = 5.0  # with these taps, the interpolation is flat within 0.05 dB to 0.45 of the rate
_NEAR_PEAK = 0.5  # crests are sought only beside samples of this share of the highest so far


@dataclass(frozen=True)
class Loudness:
    """A figure is None while the sound is too short for it, or under -70 LUFS.

    >>> import numpy as np
    >>> from dspcore import measure_sound
    >>> sine = 0.1 * np.sin(2 * np.pi * 997 * np.arange(48000) / 48000)
    >>> loudness = measure_sound(np.column_stack([sine, sine]), 48000).loudness
    >>> round(loudness.integrated_lufs, 1), round(loudness.true_peak_dbtp, 1)
    (-20.0, -20.0)
    """

    integrated_lufs: float | None  # of all the sound, without its pauses
    short_term_lufs: float | None  # of the last 3 s
    true_peak_dbtp: float  # the highest point of the wave, which may lie between samples


class LoudnessMeter:
    """Takes blocks shaped (count, channels). Cost: about 3 ms a second for each channel."""

    def __init__(self, rate_hz: float, channels: int) -> None:
        self._step = round(_STEP_S * rate_hz)
        self._size = 2 ** math.ceil(math.log2(self._step + _K_MEMORY_S * rate_hz))
        self._response = k_weighting(bin_frequencies(self._size, rate_hz))
        self._weights = np.array(_SURROUND_WEIGHTS.get(channels, (1,) * channels))
        self._pending = np.zeros((channels, self._size - self._step))  # the filter's memory first
        self._steps: deque[float] = deque(maxlen=_SHORT_TERM_STEPS)  # their weighted mean squares
        self.reset()

    def reset(self) -> None:
        """Start the integrated loudness and the true peak afresh."""
        self._histogram: dict[int, tuple[int, float]] = {}  # a count of blocks, and their power
        self._steps_since_reset = 0
        self._peak = 0.0
        self._tail = np.zeros((len(self._weights), 0))

    @property
    def loudness(self) -> Loudness:
        is_long_enough = len(self._steps) == _SHORT_TERM_STEPS
        short_term = _lufs(sum(self._steps) / _SHORT_TERM_STEPS) if is_long_enough else None
        return Loudness(self._integrated_lufs(), short_term, amplitude_to_dbfs(self._peak))

    def add(self, block: FloatArray) -> None:
        self._find_peak(block.T)
        self._pending = np.concatenate([self._pending, block.T], axis=1)
        while self._pending.shape[1] >= self._size:
            bins = np.fft.rfft(self._pending[:, : self._size]) * self._response
            weighted = np.fft.irfft(bins)[:, -self._step :]
            self._add_step(float(self._weights @ np.vecdot(weighted, weighted)) / self._step)
            self._pending = self._pending[:, self._step :]

    def _add_step(self, power: float) -> None:
        self._steps.append(power)
        self._steps_since_reset += 1
        if self._steps_since_reset < _MOMENTARY_STEPS:
            return
        block_power = sum(list(self._steps)[-_MOMENTARY_STEPS:]) / _MOMENTARY_STEPS
        if (lufs := _lufs(block_power)) is not None:
            index = round(lufs / _HISTOGRAM_STEP_LU)
            count, total = self._histogram.get(index, (0, 0.0))
            self._histogram[index] = count + 1, total + block_power

    def _integrated_lufs(self) -> float | None:
        if not self._histogram:
            return None
        counts, totals = np.array(list(self._histogram.values())).T
        gate = totals.sum() / counts.sum() * 10 ** (_RELATIVE_GATE_LU / 10)
        loud = totals / counts > gate
        return _lufs(totals[loud].sum() / counts[loud].sum())

    def _find_peak(self, rows: FloatArray) -> None:
        """Near the ends of the sound only samples count, because a cut would ring."""
        joined = np.concatenate([self._tail, rows], axis=1)
        self._tail = joined[:, 1 - _TAPS :]
        heights = np.abs(joined)
        self._peak = max(self._peak, float(heights.max(initial=0)))
        if joined.shape[1] < _TAPS:
            return
        is_high = sliding_window_view(heights > _NEAR_PEAK * self._peak, _TAPS, axis=1)
        is_near = is_high[..., _TAPS // 2 - 1] | is_high[..., _TAPS // 2]
        between = sliding_window_view(joined, _TAPS, axis=1)[is_near] @ _INTERPOLATOR
        self._peak = max(self._peak, float(np.abs(between).max(initial=0)))


def k_weighting(hz: FloatArray) -> FloatArray:
    """Return the complex gain. Above 24 kHz, where the standard's filter ends, it is constant."""
    delay = np.exp(-2j * np.pi * np.minimum(hz / _K_RATE_HZ, 0.5))
    gains = [np.polyval(b[::-1], delay) / np.polyval(a[::-1], delay) for b, a in _K_FILTERS]
    return np.asarray(np.prod(gains, axis=0))


def _lufs(power: float) -> float | None:
    lufs = _OFFSET_DB + 10 * math.log10(power) if power > 0 else -math.inf
    return lufs if lufs > _ABSOLUTE_GATE_LUFS else None


def _interpolator() -> FloatArray:
    """Return a windowed sinc in each column, for the points between the two middle taps."""
    points = _TAPS // 2 - 1 + np.arange(1, _OVERSAMPLING) / _OVERSAMPLING
    distance = np.arange(_TAPS)[:, np.newaxis] - points
    taps = np.sinc(distance) * np.i0(_KAISER_BETA * np.sqrt(1 - (2 * distance / _TAPS) ** 2))
    return np.asarray(taps / taps.sum(axis=0))


_INTERPOLATOR = _interpolator()
