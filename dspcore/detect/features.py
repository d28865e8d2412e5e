"""Log-frequency features: three short-time spectra on a grid of pitches, and five more maps."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import Float32Array, FloatArray
from dspcore.fourier.sizes import fast_size

STEP_S = 0.02
BINS_PER_SEMITONE = 3
LOWEST_MIDI = 20  # a flat A0
BINS = 277  # up to 5.3 kHz, which every rate from 11025 Hz has
CHANNELS = 8
GRID_HZ = 440 * 2 ** ((LOWEST_MIDI + np.arange(BINS) / BINS_PER_SEMITONE - 69) / 12)

WINDOWS_S = (0.043, 0.085, 0.256)  # for attacks, for a singer, for low notes and chords
FALL = 0.25  # a window peaks this far from its end, so that it leans toward the newest sound
PADDING = 1.5  # the transform is up to this much longer, so that peaks keep their height
DC_BINS = 96  # an offset leaks no further than this many bins

# Levels are relative to the loudest recent bin, so the microphone's gain does not matter.
RANGE_DB = 70.0
RELEASE_DB = 6 * STEP_S  # The reference level falls by this much in a step.
FAINT_DBFS = -60.0  # The reference level never falls below this.
PEAK_DB = 35.0  # a bin this far above its surroundings is as peaked as can be
SURROUNDINGS = 0.12  # they reach two semitones each way, or further than the window blurs
# The running averages of the short level, the middle level and the long peaks take up this share
# of each step: they remember 70 ms, 0.7 s and 0.25 s.
SMOOTHING = np.array([[0.25], [0.03], [0.08]], np.float32)


class _GridSpectrum:
    """One window's amplitudes on the grid: interpolated, or the peak of the bins that one spans."""

    def __init__(self, rate_hz: float, window_s: float) -> None:
        size = round(window_s * rate_hz)
        fall = round(size * FALL)
        rise = size - fall
        window = np.concatenate((np.hanning(2 * rise)[:rise], np.hanning(2 * fall)[fall:]))
        window /= window.sum()
        self._fft_size = fast_size(PADDING * size)
        self._window = (2 * self._fft_size * window).astype(np.float32)
        self._offset = np.fft.rfft(window, self._fft_size)[:DC_BINS].astype(np.complex64)
        place = GRID_HZ * self._fft_size / rate_hz
        place = place[place < self._fft_size // 2 - 1]
        half = 2 ** (0.5 / 12 / BINS_PER_SEMITONE)
        narrow = place[place * (half - 1 / half) < 1]
        self._below = narrow.astype(np.intp)
        self._part = (narrow % 1).astype(np.float32)
        self._edges = np.ceil(place[len(narrow) :] / half).astype(np.intp)
        self._end = int(place[-1] * half) + 2

    def write(self, windows: Float32Array, out: Float32Array) -> None:
        padded = np.zeros((len(windows), self._fft_size), np.float32)
        size = len(self._window)
        np.multiply(windows[:, -size:], self._window, out=padded[:, :size])
        spectra = np.fft.rfft(padded, norm="forward")  # unscaled, numpy would work in float64
        spectra[:, :DC_BINS] -= spectra[:, :1] * self._offset
        amplitudes = np.abs(spectra[:, : self._end])
        below, above = amplitudes.take(self._below, 1), amplitudes.take(self._below + 1, 1)
        narrow, wide = len(self._below), len(self._edges)
        out[:, :narrow] = below + (above - below) * self._part
        if wide:
            out[:, narrow : narrow + wide] = np.maximum.reduceat(amplitudes, self._edges, 1)


_grid_spectrum = lru_cache(2 * len(WINDOWS_S))(_GridSpectrum)  # they hold no state


def _surroundings(window_s: float) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For each bin, the first of the bins around it, and the one after the last."""
    reach_hz = np.maximum(SURROUNDINGS * GRID_HZ, 5 / window_s)
    return GRID_HZ.searchsorted(GRID_HZ - reach_hz), GRID_HZ.searchsorted(GRID_HZ + reach_hz)


_FIRST, _AFTER = (
    np.concatenate((middle, long + BINS))
    for middle, long in zip(*map(_surroundings, WINDOWS_S[1:]), strict=True)
)
_SHARE = (1 / (_AFTER - _FIRST)).astype(np.float32)


class FeatureExtractor:
    """Turns each step's window of sound into CHANNELS x BINS numbers from 0 to 1.

    The channels are the level in three windows, how peaked it is in the longer two, how far the
    shorter two have risen, and how long a peak has stood. Windows are `size` samples or longer.
    """

    def __init__(self, rate_hz: float) -> None:
        self.size = round(WINDOWS_S[-1] * rate_hz)
        self._spectra = [_grid_spectrum(rate_hz, window_s) for window_s in WINDOWS_S]
        self.reset()

    def reset(self) -> None:
        """Go back to the state before any sound."""
        self._top_db = FAINT_DBFS
        self._averages = np.zeros((3, BINS), np.float32)

    def process(self, windows: FloatArray | Float32Array) -> Float32Array:
        """Take a window for each step; return (steps, CHANNELS, BINS)."""
        steps = len(windows)
        sound = windows.astype(np.float32, copy=False)
        features = np.zeros((steps, CHANNELS, BINS), np.float32)
        levels, peaks = features[:, :3], features[:, 3:5]
        for index, spectrum in enumerate(self._spectra):
            spectrum.write(sound, levels[:, index])
        levels[:] = np.log10(levels + 1e-10) * (20 / RANGE_DB)
        tops = self._tops(levels[:, 1].max(axis=1).tolist())
        levels -= tops[1:, None, None] - 1
        np.maximum(levels, 0, out=levels)

        longer = levels[:, 1:].reshape(steps, -1)
        sums = np.zeros((steps, 2 * BINS + 1), np.float32)
        longer.cumsum(axis=1, out=sums[:, 1:])
        around = (sums.take(_AFTER, 1) - sums.take(_FIRST, 1)) * _SHARE
        peaks[:] = ((longer - around) * (RANGE_DB / PEAK_DB) + 0.3).reshape(peaks.shape)

        tracked = features[:, (0, 1, 4)]
        for step, shift in enumerate((tops[:-1] - tops[1:]).tolist()):
            levels_before = self._averages[:2]
            np.maximum(levels_before + shift, 0, out=levels_before)
            features[step, 5:] = self._averages
            self._averages += SMOOTHING * (tracked[step] - self._averages)
        features[:, 5:7] = 0.4 + 1.2 * (levels[:, :2] - features[:, 5:7])
        return np.clip(features, 0, 1, out=features)

    def _tops(self, loudest: list[float]) -> Float32Array:
        """The loudest recent level before the first step and at each, in units of RANGE_DB."""
        tops_db = [self._top_db]
        for level in loudest:
            tops_db.append(max(level * RANGE_DB, tops_db[-1] - RELEASE_DB, FAINT_DBFS))
        self._top_db = tops_db[-1]
        return np.array(tops_db, np.float32) / RANGE_DB
