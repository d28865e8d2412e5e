"""The detector's front end: from samples to candidate notes and two windows' peaks, by steps.

It runs on many steps at once, and no step depends on which others share its call.
"""

import math
from itertools import groupby
from typing import NamedTuple

import numpy as np

from dspcore.arrays import Float32Array, FloatArray
from dspcore.detect.candidates import SalienceNetwork, Weights
from dspcore.detect.features import BINS_PER_SEMITONE, GRID_HZ, FeatureExtractor
from dspcore.detect.network import Network
from dspcore.detect.track import Candidate
from dspcore.detect.tracker import SAME_CENTS
from dspcore.fourier.resample import frames
from dspcore.fourier.windows import noise_bins
from dspcore.music.cents import hz_to_cents
from dspcore.sinusoids.hum import SortedPeaks, split_hum
from dspcore.sinusoids.picker import FIRST_BIN, WINDOW, PeakPicker, Sinusoids, Spectra
from dspcore.tuner.key_search import KEY_SEARCH, seek_key
from dspcore.tuner.pitch import WINDOWS

TOP_HZ = 5000.0  # of the peaks; the decimator's aliases begin above it
LONG_STEPS = 2  # the long window moves on once in this many steps
# A lone, clean sine in this range is always a note. It overrules a network that is not sure of a
# lead, and any network below BLURRED_HZ, where a sine is many bins wide in the features.
SINES_HZ = (26.0, 4400.0)
SURE_PROBABILITY, BLURRED_HZ = 0.9, 80.0
PURE_SHARE = 0.996  # the share of the power that a lone sine has
# A sine with a few faint tones beside it, as of a tine, settles the network's doubt about that same
# pitch. It must be louder than a machine's whine, and steadier than a clink.
DOMINANT_SHARE, DOMINANT_AMPLITUDE, DOMINANT_ERROR_HZ = 0.85, 0.003, 0.25
BRIEF_HZ = 1000.0  # a piano key above this is over too soon to be sought in the long window
SILENCE_RMS = 2.5e-4  # -69 dBFS; once a whole long window is fainter, nothing is computed
_LOWEST_CENTS = hz_to_cents(float(GRID_HZ[0]))


class _Sine(NamedTuple):
    hz: float
    is_alone: bool


class Step(NamedTuple):
    """One step. A window is None if it has not moved on, or reaches back before the stream."""

    candidates: list[Candidate]
    level: float  # the amplitude of the short window's strongest bin; infinite without one
    short: SortedPeaks | None = None
    long: SortedPeaks | None = None


_SILENT = Step([], SILENCE_RMS / 4)


class FrontEnd:
    """Takes samples at the working rate, and analyses them every `step` samples."""

    def __init__(self, rate_hz: float, step: int, weights: Weights) -> None:
        self.key_hz: float | None = None  # a note to seek even where the network misses it
        self._step = step
        self._extractor, self._salience, self._network = (
            FeatureExtractor(rate_hz),
            SalienceNetwork(weights),
            Network(weights),
        )
        self._short = PeakPicker(rate_hz, WINDOWS.short_s, TOP_HZ)
        self._long = PeakPicker(rate_hz, WINDOWS.long_s, TOP_HZ)
        self._size = max(self._extractor.size, self._long.size)
        self._sound = np.zeros(self._size - step, np.float32)
        self._steps = 0
        self._silent_steps = self._window_steps = math.ceil(self._size / step)
        self._sine: _Sine | None = None
        self._key_found_hz: float | None = None

    def process(self, samples: FloatArray) -> list[Step]:
        """Return each step that ends within `samples`."""
        sound = np.concatenate((self._sound, samples), dtype=np.float32)
        windows = frames(sound, self._size, self._step)
        self._sound = sound[len(windows) * self._step :]
        steps: list[Step] = []
        for audible, run in groupby(self._are_audible(windows)):
            count = len(list(run))
            if audible:
                steps += self._analyse(windows[len(steps) : len(steps) + count])
            else:
                steps += [_SILENT] * count
                self._reset()
            self._steps += count
        return steps

    def _are_audible(self, windows: Float32Array) -> list[bool]:
        if not len(windows):
            return []
        newest, audible = windows[:, -self._step :], []
        centred = newest - np.add.reduce(newest, axis=1, keepdims=True) / self._step
        for energy in np.vecdot(centred, centred).tolist():
            self._silent_steps = (
                self._silent_steps + 1 if energy < self._step * SILENCE_RMS**2 else 0
            )
            audible.append(self._silent_steps < self._window_steps)
        return audible

    def _reset(self) -> None:
        self._sine = self._key_found_hz = None
        for part in (self._extractor, self._salience, self._network):
            part.reset()

    def _analyse(self, windows: Float32Array) -> list[Step]:
        features = self._extractor.process(windows)
        bins, sounds, leads = self._network.process(self._salience.process(features))
        cents = _LOWEST_CENTS + bins.astype(np.float64) * (100 / BINS_PER_SEMITONE)
        candidates = zip(cents.tolist(), sounds.tolist(), leads.tolist(), strict=True)
        short_spectra = self._short.transform(windows)
        levels = np.abs(short_spectra[:, FIRST_BIN:]).max(axis=1).tolist()
        shorts = split_hum(self._short.pick(short_spectra), self._short.bin_hz)
        long_spectra = self._long.transform(windows[-self._steps % LONG_STEPS :: LONG_STEPS])
        long_peaks = self._long.pick(long_spectra)
        longs = zip(
            split_hum(long_peaks, self._long.bin_hz),
            map(_dominant_sine, long_peaks, long_spectra),
            strict=True,
        )
        steps: list[Step] = []
        for step, (row, short, level) in enumerate(
            zip(candidates, shorts, levels, strict=True), self._steps
        ):
            filled, long = (step + 1) * self._step, None
            if step % LONG_STEPS == 0:
                long, self._sine = next(longs)
                if filled < self._long.size:
                    long = self._sine = None
            listed = self._overruled(list(map(Candidate, *row)), short, long)
            if filled < self._short.size:
                steps.append(Step(listed, math.inf))
            else:
                steps.append(Step(listed, max(level, _SILENT.level), short, long))
        return steps

    def _overruled(
        self, candidates: list[Candidate], short: SortedPeaks, long: SortedPeaks | None
    ) -> list[Candidate]:
        """Return the network's candidates, or a lone sine or the sought key in their place."""
        if not self.key_hz or _probability_near(candidates, self.key_hz) > SURE_PROBABILITY:
            self._key_found_hz = None
        elif long:
            peaks = (short if self.key_hz > BRIEF_HZ else long).sound
            self._key_found_hz = seek_key(peaks.select(peaks.amplitude > SILENCE_RMS), self.key_hz)
        if self._key_found_hz:
            return [Candidate(hz_to_cents(self._key_found_hz), 1.0, 1.0)]
        if self._sine and _overrules(self._sine, candidates):
            return [Candidate(hz_to_cents(self._sine.hz), 1.0, 1.0)]
        return candidates


def _probability_near(candidates: list[Candidate], key_hz: float) -> float:
    """Return the network's probability that the tuner's note is within reach of a key."""
    key_cents, reach = hz_to_cents(key_hz), KEY_SEARCH.reach_cents
    return sum(leads for cents, _, leads in candidates if abs(cents - key_cents) < reach)


def _dominant_sine(peaks: Sinusoids, spectrum: Spectra) -> _Sine | None:
    """Return the strongest peak, if it is in range and is all or nearly all of the sound."""
    if not len(peaks.hz):
        return None
    top = peaks.amplitude.argmax()
    hz, amplitude = peaks.hz.item(top), peaks.amplitude.item(top)
    if amplitude <= SILENCE_RMS or not SINES_HZ[0] < hz < SINES_HZ[1]:
        return None
    power = np.vdot(spectrum[FIRST_BIN:], spectrum[FIRST_BIN:]).real / noise_bins(WINDOW)
    is_alone = bool(amplitude**2 > PURE_SHARE * power)
    is_clear = amplitude > DOMINANT_AMPLITUDE and peaks.error_hz[top] < DOMINANT_ERROR_HZ
    is_dominant = is_clear and amplitude**2 > DOMINANT_SHARE * power
    return _Sine(hz, is_alone) if is_alone or is_dominant else None


def _overrules(sine: _Sine, candidates: list[Candidate]) -> bool:
    is_unsure = sum(candidate.leads for candidate in candidates) < SURE_PROBABILITY
    if sine.is_alone:
        return is_unsure or sine.hz < BLURRED_HZ
    likeliest = max(candidates, key=lambda candidate: candidate.sounds)
    return is_unsure and abs(likeliest.cents - hz_to_cents(sine.hz)) < SAME_CENTS
