"""All the array work: from samples to the network's opinions and two spectra, step by step.

It runs on many steps at once, and no step depends on which others share its call.
"""

import math
from itertools import groupby
from typing import NamedTuple

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.detect.candidates import Scout, Weights
from dspcore.detect.network import Network
from dspcore.detect.picture import BINS_PER_SEMITONE, GRID_HZ, Floats, Painter
from dspcore.fourier.resample import frames
from dspcore.fourier.windows import noise_bins
from dspcore.music.cents import hz_to_cents
from dspcore.sinusoids.hum import SortedPeaks, split_hum
from dspcore.sinusoids.picker import FIRST_BIN, WINDOW, PeakPicker, Sinusoids, Spectra
from dspcore.tuner.key_search import KEY_SEARCH, seek_key
from dspcore.tuner.pitch import WINDOWS

Opinion = tuple[float, float, float]  # cents above 1 Hz, and the chances of sounding and leading

TOP_HZ = 5000.0  # of the peaks; the decimator's aliases begin above it
LONG_STEPS = 2  # the long window moves on once in this many steps
# A lone, clean sine is always a note. It is measured when the network's chances of leading add up
# to less than FOLLOWED, and below PLACED_HZ, where it is many bins wide in the picture.
SINES_HZ = (26.0, 4400.0)
FOLLOWED, PLACED_HZ = 0.9, 80.0
PURE = 0.996  # the share of the power that a lone sine has
BRIEF_HZ = 1000.0  # a piano key above this is over too soon to be sought in the long window
SILENCE = 2.5e-4  # an RMS of -69 dBFS; once a whole long window is fainter, nothing is computed
_LOWEST_CENTS = hz_to_cents(float(GRID_HZ[0]))


class Heard(NamedTuple):
    """One step. A window is None if it has not moved on, or reaches back before the stream."""

    opinions: list[Opinion]
    level: float  # the amplitude of the short window's strongest bin; infinite without one
    short: SortedPeaks | None = None
    long: SortedPeaks | None = None


_SILENT = Heard([], SILENCE / 4)


class Listener:
    """Takes samples at the working rate, and hears them every `step` samples."""

    def __init__(self, rate_hz: float, step: int, weights: Weights) -> None:
        self.key_hz: float | None = None  # a note to seek even where the network misses it
        self._step = step
        self._painter, self._scout, self._network = (
            Painter(rate_hz),
            Scout(weights),
            Network(weights),
        )
        self._short = PeakPicker(rate_hz, WINDOWS.short_s, TOP_HZ)
        self._long = PeakPicker(rate_hz, WINDOWS.long_s, TOP_HZ)
        self._size = max(self._painter.size, self._long.size)
        self._sound = np.zeros(self._size - step, np.float32)
        self._steps = 0
        self._silent_steps = self._window_steps = -(-self._size // step)
        self._sine_hz: float | None = None
        self._key_found_hz: float | None = None

    def process(self, samples: FloatArray) -> list[Heard]:
        """Return what is heard at each step that ends within `samples`."""
        sound = np.concatenate((self._sound, samples), dtype=np.float32)
        windows = frames(sound, self._size, self._step)
        self._sound = sound[len(windows) * self._step :]
        heard: list[Heard] = []
        for awake, run in groupby(self._wakefulness(windows)):
            count = len(list(run))
            if awake:
                heard += self._hear(windows[len(heard) : len(heard) + count])
            else:
                heard += [_SILENT] * count
                self._sleep()
            self._steps += count
        return heard

    def _wakefulness(self, windows: Floats) -> list[bool]:
        if not len(windows):
            return []
        newest, awake = windows[:, -self._step :], []
        swings = newest - np.add.reduce(newest, axis=1, keepdims=True) / self._step
        for energy in np.vecdot(swings, swings).tolist():
            self._silent_steps = self._silent_steps + 1 if energy < self._step * SILENCE**2 else 0
            awake.append(self._silent_steps < self._window_steps)
        return awake

    def _sleep(self) -> None:
        self._sine_hz = self._key_found_hz = None
        for part in (self._painter, self._scout, self._network):
            part.reset()

    def _hear(self, windows: Floats) -> list[Heard]:
        bins, sounds, leads = self._network.process(
            self._scout.process(self._painter.process(windows))
        )
        cents = _LOWEST_CENTS + bins.astype(np.float64) * (100 / BINS_PER_SEMITONE)
        opinions = zip(cents.tolist(), sounds.tolist(), leads.tolist(), strict=True)
        short_spectra = self._short.transform(windows)
        levels = np.abs(short_spectra[:, FIRST_BIN:]).max(axis=1).tolist()
        shorts = split_hum(self._short.pick(short_spectra), self._short.bin_hz)
        long_spectra = self._long.transform(windows[-self._steps % LONG_STEPS :: LONG_STEPS])
        long_peaks = self._long.pick(long_spectra)
        longs = zip(
            split_hum(long_peaks, self._long.bin_hz),
            map(_lone_sine_hz, long_peaks, long_spectra),
            strict=True,
        )
        heard: list[Heard] = []
        for step, (row, short, level) in enumerate(
            zip(opinions, shorts, levels, strict=True), self._steps
        ):
            filled, long = (step + 1) * self._step, None
            if step % LONG_STEPS == 0:
                long, self._sine_hz = next(longs)
                if filled < self._long.size:
                    long = self._sine_hz = None
            each = self._overruled(list(zip(*row, strict=True)), short, long)
            if filled < self._short.size:
                heard.append(Heard(each, math.inf))
            else:
                heard.append(Heard(each, max(level, _SILENT.level), short, long))
        return heard

    def _overruled(
        self, opinions: list[Opinion], short: SortedPeaks, long: SortedPeaks | None
    ) -> list[Opinion]:
        """Return the network's opinions, or a lone sine or the sought key in their place."""
        if not self.key_hz or _chance_near(opinions, self.key_hz) > FOLLOWED:
            self._key_found_hz = None
        elif long:
            peaks = (short if self.key_hz > BRIEF_HZ else long).sound
            self._key_found_hz = seek_key(peaks.select(peaks.amplitude > SILENCE), self.key_hz)
        if self._key_found_hz:
            return [(hz_to_cents(self._key_found_hz), 1.0, 1.0)]
        sine_hz = self._sine_hz
        if sine_hz and (sine_hz < PLACED_HZ or sum(leads for *_, leads in opinions) < FOLLOWED):
            return [(hz_to_cents(sine_hz), 1.0, 1.0)]
        return opinions


def _chance_near(opinions: list[Opinion], key_hz: float) -> float:
    """Return the network's chance that the tuner's note is within reach of a key."""
    key_cents, reach = hz_to_cents(key_hz), KEY_SEARCH.reach_cents
    return sum(leads for cents, _, leads in opinions if abs(cents - key_cents) < reach)


def _lone_sine_hz(peaks: Sinusoids, spectrum: Spectra) -> float | None:
    """Return the frequency of the sound, if it is one sine in range and next to nothing else."""
    if not len(peaks.hz):
        return None
    top = peaks.amplitude.argmax()
    hz, amplitude = peaks.hz.item(top), peaks.amplitude.item(top)
    power = np.vdot(spectrum[FIRST_BIN:], spectrum[FIRST_BIN:]).real / noise_bins(WINDOW)
    is_pure = amplitude > SILENCE and amplitude**2 > PURE * power
    return hz if is_pure and SINES_HZ[0] < hz < SINES_HZ[1] else None
