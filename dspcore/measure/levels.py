"""A level meter: fast, slow, equivalent and maximum levels under every weighting, less DC."""

import math
from dataclasses import dataclass

import numpy as np

from dspcore.arrays import FloatArray, power_to_dbfs
from dspcore.fourier.spectrum import bin_frequencies
from dspcore.fourier.windows import make_window
from dspcore.measure.segments import Segments, predict
from dspcore.measure.weighting import UNCALIBRATED, WEIGHTINGS, Calibration, weighting_gain

_TIME_CONSTANTS_S = np.array([0.125, 1.0])[:, np.newaxis, np.newaxis]  # fast and slow
_MARGIN_S = 0.085  # in which the weightings' 20.6 Hz poles die away by 95 dB
_CELL_S = 0.001  # the time weightings advance by this much at once: 0.035 dB of fast decay


@dataclass(frozen=True)
class Levels:
    """Levels in dBFS under the weightings Z, A and C. `fast` and `slow` are the latest values.

    >>> import numpy as np
    >>> from dspcore import measure_sound
    >>> levels = measure_sound(np.sin(2 * np.pi * 100 * np.arange(48000) / 48000), 48000).levels
    >>> round(levels.equivalent["A"], 1), levels.duration_s
    (-19.1, 1.0)
    """

    fast: dict[str, float]
    slow: dict[str, float]
    equivalent: dict[str, float]  # Leq
    maximum: dict[str, float]  # of the fast level
    duration_s: float  # the time that `equivalent` and `maximum` cover


class LevelMeter:
    """Filters by FFT with the standard's exact magnitudes, so every rate is as true as any other.

    The levels trail the input by up to a third of a second, until `finish`. Cost: four
    transforms of 16384 samples for every 8224, at 48 kHz.
    """

    def __init__(self, rate_hz: float, calibration: Calibration = UNCALIBRATED) -> None:
        self._rate_hz = rate_hz
        self._margin = round(_MARGIN_S * rate_hz)
        size = 2 ** math.ceil(math.log2(3 * self._margin))
        self._segments = Segments(size, size - 2 * self._margin)
        hz = bin_frequencies(size, rate_hz)
        self._gains = np.sqrt([weighting_gain(w, hz) * calibration.gain(hz) for w in WEIGHTINGS])
        self._start: FloatArray | None = np.zeros(0)  # held until there is enough to predict from
        self._running = np.zeros((2, len(WEIGHTINGS)))  # mean squares, fast and slow
        self._is_first = True
        self.reset()

    def reset(self) -> None:
        """Start the equivalent and the maximum level afresh."""
        self._count = 0
        self._mean, self._variation, self._highest = np.zeros((3, len(WEIGHTINGS)))

    @property
    def levels(self) -> Levels | None:
        if not self._count:
            return None
        squares = np.array([*self._running, self._variation / self._count, self._highest])
        fast, slow, equivalent, maximum = (
            dict(zip(WEIGHTINGS, row, strict=True)) for row in power_to_dbfs(2 * squares).tolist()
        )
        return Levels(fast, slow, equivalent, maximum, self._count / self._rate_hz)

    def add(self, samples: FloatArray) -> bool:
        """Return whether `levels` has been updated."""
        if self._start is not None:
            self._start = np.concatenate([self._start, samples])
            if len(self._start) < self._margin:
                return False
            samples = self._begin(self._start)
        for segment in (segments := self._segments.add(samples)):
            self._filter(segment, self._segments.step)
        return bool(segments)

    def finish(self) -> Levels:
        """Process the stream's last samples. The stream must not be empty."""
        if self._start is not None:
            self.add(self._begin(self._start))
        margin, pending = self._margin, self._segments.pending
        left = len(pending) - margin
        after = predict(pending[margin:][-margin:], margin)
        after = np.pad(after, (0, self._segments.size), mode="edge")
        for segment in self._segments.add(after):
            if left > 0:
                self._filter(segment, min(left, self._segments.step))
            left -= self._segments.step
        assert self.levels
        return self.levels

    def _begin(self, samples: FloatArray) -> FloatArray:
        self._start = None
        before = predict(samples[: self._margin][::-1], self._margin)[::-1]
        return np.concatenate([before, samples])

    def _filter(self, segment: FloatArray, count: int) -> None:
        offset = 2 * (make_window("hann", len(segment)) @ segment) / len(segment)
        weighted = np.fft.irfft(np.fft.rfft(segment - offset) * self._gains)
        weighted = weighted[:, self._margin : self._margin + count]
        starts = np.arange(0, count, max(round(_CELL_S * self._rate_hz), 1))
        energies = np.add.reduceat(weighted * weighted, starts, axis=1)
        if self._is_first:  # the slow level would take seconds to rise from nothing
            self._running[1] = energies.sum(axis=1) / count
            self._is_first = False
        self._update_averages(energies, np.diff(starts, append=count))
        # Merging means and variations, unlike summing squares, loses nothing to a large offset.
        mean, total = weighted.mean(axis=1), self._count + count
        shift = mean + offset * self._gains[:, 0] - self._mean
        self._variation += energies.sum(axis=1) - count * mean**2
        self._variation += shift**2 * self._count * count / total
        self._mean += shift * count / total
        self._count = total

    def _update_averages(self, energies: FloatArray, counts: FloatArray) -> None:
        """Advance the exponential averages over cells of `counts` samples."""
        steps = counts / (self._rate_hz * _TIME_CONSTANTS_S)
        decay = np.exp(-steps.cumsum(axis=2))
        gained = -np.expm1(-steps) * energies / counts
        course = decay * (self._running[..., np.newaxis] + (gained / decay).cumsum(axis=2))
        self._running = course[..., -1]
        self._highest = np.maximum(self._highest, course[0].max(axis=1))
