"""The detector's front end: from samples to candidate notes and two windows' peaks, by steps.

It runs on many steps at once, and no step depends on which others share its call.
"""

import math
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from dspcore.arrays import Float32Array, FloatArray
from dspcore.detect.candidates import SalienceNetwork, Weights
from dspcore.detect.features import BINS_PER_SEMITONE, GRID_HZ, FeatureExtractor
from dspcore.detect.network import Network
from dspcore.detect.overrides import Evidence, Overrides
from dspcore.detect.schedule import NetworkSchedule
from dspcore.detect.track import Candidate
from dspcore.fourier.resample import frames
from dspcore.music.cents import hz_to_cents
from dspcore.sinusoids.lazy_peaks import LazyPeaks, PeakSource
from dspcore.sinusoids.picker import FIRST_BIN, PeakPicker
from dspcore.tuner.pitch import WINDOWS

TOP_HZ = 5000.0  # of the peaks; the decimator's aliases begin above it
LONG_STEPS = 2  # the long window moves on once in this many steps
SILENCE_RMS = 2.5e-4  # -69 dBFS; once a whole long window is fainter, nothing is computed
FAINTEST_LEVEL = SILENCE_RMS / 4  # about the strongest bin of noise that faint
_LOWEST_CENTS = hz_to_cents(float(GRID_HZ[0]))


class FrontEndStep(NamedTuple):
    """One step. A window is None if it has not moved on, or reaches back before the stream."""

    number: int
    candidates: list[Candidate] | None  # None if the network did not run
    level: float  # the amplitude of the short window's strongest bin; infinite without one
    is_steady: bool = False  # the sound has not changed for a while
    short: PeakSource | None = None
    long: PeakSource | None = None


class FrontEnd:
    """Takes samples at the working rate, and analyses them every `step` samples."""

    def __init__(self, rate_hz: float, step: int, weights: Weights) -> None:
        self._step = step
        self._extractor = FeatureExtractor(rate_hz)
        self._salience = SalienceNetwork(weights)
        self._network = Network(weights)
        self._short = PeakPicker(rate_hz, WINDOWS.short_s, TOP_HZ)
        self._long = PeakPicker(rate_hz, WINDOWS.long_s, TOP_HZ)
        self._schedule = NetworkSchedule(self._short.bins, FAINTEST_LEVEL)
        self.overrides = Overrides(self._short.bin_hz, SILENCE_RMS)
        self._size = max(self._extractor.size, self._long.size)
        self._sound = np.zeros(self._size - step, np.float32)
        self._steps = 0
        self._silent_steps = self._window_steps = math.ceil(self._size / step)

    def process(self, samples: FloatArray) -> list[FrontEndStep]:
        """Return each step that ends within `samples`."""
        sound = np.concatenate((self._sound, samples), dtype=np.float32)
        windows = frames(sound, self._size, self._step)
        self._sound = sound[len(windows) * self._step :]
        steps: list[FrontEndStep] = []
        for audible, run in groupby(self._are_audible(windows)):
            count = len(list(run))
            if audible:
                steps += self._analyse(windows[len(steps) : len(steps) + count])
            else:
                numbers = range(self._steps, self._steps + count)
                steps += (FrontEndStep(number, [], FAINTEST_LEVEL) for number in numbers)
                self._reset()
            self._steps += count
        return steps

    def _are_audible(self, windows: Float32Array) -> list[bool]:
        if not len(windows):
            return []
        newest = windows[:, -self._step :]
        audible = []
        centred = newest - np.add.reduce(newest, axis=1, keepdims=True) / self._step
        for energy in np.vecdot(centred, centred).tolist():
            self._silent_steps = (
                self._silent_steps + 1 if energy < self._step * SILENCE_RMS**2 else 0
            )
            audible.append(self._silent_steps < self._window_steps)
        return audible

    def _reset(self) -> None:
        for part in (
            self._extractor,
            self._salience,
            self._network,
            self._schedule,
            self.overrides,
        ):
            part.reset()

    def _analyse(self, windows: Float32Array) -> list[FrontEndStep]:
        spectra = self._short.transform(windows)
        power = np.square(np.abs(spectra))
        levels = np.sqrt(power[:, FIRST_BIN:].max(axis=1)).tolist()
        intervals = self._schedule.process(power, self._steps)
        due = [row for row, every in enumerate(intervals) if (self._steps + row) % every == 0]
        found = dict(zip(due, self._run_network(windows[due]), strict=True)) if due else {}
        shorts = LazyPeaks(self._short, spectra.__getitem__)
        longs = LazyPeaks(self._long, lambda rows: self._long.transform(windows[rows]), LONG_STEPS)
        steps = []
        for row, (level, interval) in enumerate(zip(levels, intervals, strict=True)):
            number = self._steps + row
            candidates = found.get(row)
            filled = (number + 1) * self._step
            if filled < self._short.size:
                steps.append(FrontEndStep(number, candidates, math.inf))
                continue
            has_long = number % LONG_STEPS == 0 and filled >= self._long.size
            short = partial(shorts.at, row)
            long = partial(longs.at, row) if has_long else None
            if candidates:
                long_spectrum = partial(self._long.transform, windows[row : row + 1])
                evidence = Evidence(power[row], short, long, long_spectrum) if long else None
                candidates = self.overrides.process(candidates, evidence)
            level = max(level, FAINTEST_LEVEL)
            steps.append(FrontEndStep(number, candidates, level, interval > 1, short, long))
        return steps

    def _run_network(self, windows: Float32Array) -> list[list[Candidate]]:
        """Return each window's candidates. The network is not told of the steps left out."""
        features = self._extractor.process(windows)
        bins, sounds, leads = self._network.process(self._salience.process(features))
        cents = _LOWEST_CENTS + bins.astype(np.float64) * (100 / BINS_PER_SEMITONE)
        rows = zip(cents.tolist(), sounds.tolist(), leads.tolist(), strict=True)
        return [list(map(Candidate, *row)) for row in rows]
