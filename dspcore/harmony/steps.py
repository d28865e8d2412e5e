"""The evidence for a chord in each 50 ms of a stream, dated by the sound."""

from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from dspcore.arrays import Float32Array, FloatArray
from dspcore.fourier.resample import frames as windows_of
from dspcore.frame import Frame, Note
from dspcore.music.notes import hz_to_midi
from dspcore.sinusoids.picker import PeakPicker, Sinusoids

STEP_FRAMES = 5
STEP_S = 0.05  # near enough for counting steps at any sample rate
MIDIS = np.arange(132)  # eleven whole octaves, which hold every note that the detector names

_BATCH_STEPS = 5  # enough to spread the cost of numpy's calls, few enough for a live display
_LAG_STEPS = 2  # The detector's notes, and the long window's peaks, are this much late.
_LONG_S, _PEAKS_TOP_HZ = 0.2, 1200.0  # resolves the semitones of a guitar's lowest octave
_SHORT_S, _FLUX_TOP_HZ = 0.05, 4000.0
_PEAK_RANGE_DB = 80.0  # A weak peak counts nearly as a strong one: a bass note's often is weak.
_OFF_KEY_SEMITONES = 0.4  # a peak further than this from every note counts for none
_OFFSET_SMOOTHING = 0.2  # each step's share in the running mistuning
_DIP_HOPS = 8  # A damped chord's dip is sought in so many frames, and compared with as many before.
_PAIR_POLYPHONY = 0.3  # Two pitch classes are also what a melody's ringing notes make.
_FAINT = 1e-5  # an amplitude that keeps the ratios of a silence finite


class Step(NamedTuple):
    start_s: float
    end_s: float
    probabilities: FloatArray  # that each of MIDIS sounds as a note
    peaks: FloatArray  # the strength of a spectral peak at each of MIDIS, from 0 to 1
    polyphony: float  # 1 if three pitch classes or more sound, and 0 if one or none does
    is_sounding: bool  # the detector listed a note in most of its frames
    flux: float  # the share of the spectrum that is new
    dip: float  # how far the sound was damped as the step began, from 0 to 1
    notes: tuple[Note, ...]  # of all the frames that ended in it, which lag as the detector does


class _Reading(NamedTuple):
    """What is kept of a frame until its batch is whole. Its spectra would take megabytes."""

    time_s: float
    notes: tuple[Note, ...]
    probabilities: tuple[tuple[int, float], ...]


class StepReader:
    """Turns one stream's frames into steps, which do not depend on how they are handed over."""

    def __init__(self) -> None:
        self._readings: list[_Reading] = []
        self._newest: Frame | None = None  # that ended a step
        self._pickers: tuple[PeakPicker, PeakPicker] | None = None
        self._late_notes: list[tuple[Note, ...]] = [()] * _LAG_STEPS
        self._offset = 0.0  # how many semitones the notes lie above their names at A4 = 440 Hz

    def process(self, frames: Iterable[Frame]) -> list[Step]:
        steps = []
        for frame in frames:
            self._readings.append(_Reading(frame.time_s, frame.notes, frame.probabilities))
            if len(self._readings) % STEP_FRAMES == 0:
                self._newest = frame
            if len(self._readings) == _BATCH_STEPS * STEP_FRAMES:
                steps += self.flush()
        return steps

    def flush(self) -> list[Step]:
        """Return the whole steps of the frames that are waiting."""
        starts = range(0, len(self._readings) - STEP_FRAMES + 1, STEP_FRAMES)
        groups = [self._readings[start : start + STEP_FRAMES] for start in starts]
        steps = self._read(groups, self._newest) if self._newest else []
        self._readings = []
        self._newest = None
        return steps

    def _read(self, groups: Sequence[Sequence[_Reading]], last: Frame) -> list[Step]:
        first, second = groups[0][:2]
        hop = round((second.time_s - first.time_s) * last.rate_hz)
        step = STEP_FRAMES * hop
        count = len(groups)
        if not self._pickers:
            self._pickers = (
                PeakPicker(last.rate_hz, _LONG_S, _PEAKS_TOP_HZ),
                PeakPicker(last.rate_hz, _SHORT_S, _FLUX_TOP_HZ),
            )
        long, short = self._pickers
        sound = last.samples[-long.size - (count + _LAG_STEPS) * step :].astype(np.float32)
        dated = sound[: -_LAG_STEPS * step]
        peaks = long.pick(long.transform(_last_windows(sound, long.size, step, count)))
        fluxes = _fluxes(np.abs(short.transform(_last_windows(dated, short.size, step, count + 1))))
        dips = _dips(dated, hop, count)
        step_s = step / last.rate_hz
        steps = []
        for group, sinusoids, flux, dip in zip(groups, peaks, fluxes, dips, strict=True):
            end_s = group[-1].time_s - _LAG_STEPS * step_s
            self._follow_mistuning(group[-1].notes)
            self._late_notes.append(tuple(note for frame in group for note in frame.notes))
            steps.append(
                Step(
                    start_s=max(end_s - step_s, 0.0),
                    end_s=max(end_s, 0.0),
                    probabilities=_mean_probabilities(group),
                    peaks=_peak_strengths(sinusoids, self._offset),
                    polyphony=fmean(map(_polyphony, group)),
                    is_sounding=sum(bool(frame.notes) for frame in group) > STEP_FRAMES / 2,
                    flux=flux,
                    dip=dip,
                    notes=self._late_notes.pop(0),
                )
            )
        return steps

    def _follow_mistuning(self, notes: Sequence[Note]) -> None:
        if notes:
            midis = hz_to_midi([note.hz for note in notes])
            offset = float(midis.sum() - sum(note.midi for note in notes)) / len(notes)
            self._offset += _OFFSET_SMOOTHING * (offset - self._offset)


def _last_windows(sound: Float32Array, size: int, step: int, count: int) -> Float32Array:
    return windows_of(sound[-size - (count - 1) * step :], size, step)


def _fluxes(magnitudes: FloatArray) -> list[float]:
    """Return the half-wave rectified spectral flux into each row but the first."""
    compressed = np.sqrt(magnitudes)
    rises = np.maximum(compressed[1:] - compressed[:-1], 0).sum(axis=1)
    return list(map(float, rises / (compressed[1:].sum(axis=1) + _FAINT**0.5)))


def _dips(sound: Float32Array, hop: int, count: int) -> list[float]:
    """Return by what share the envelope falls around the start of each of the last steps."""
    unused = STEP_FRAMES - _DIP_HOPS // 2
    hops = _last_windows(
        sound[: -unused * hop], hop, hop, 2 * _DIP_HOPS + (count - 1) * STEP_FRAMES
    )
    envelopes = windows_of(np.ptp(hops, axis=1) + _FAINT, 2 * _DIP_HOPS, STEP_FRAMES)
    before, around = envelopes[:, :_DIP_HOPS], envelopes[:, _DIP_HOPS:]
    return list(map(float, np.maximum(1 - around.min(axis=1) / before.mean(axis=1), 0)))


def _mean_probabilities(group: Sequence[_Reading]) -> FloatArray:
    sums = [0.0] * len(MIDIS)
    for frame in group:
        for midi, probability in frame.probabilities:
            sums[midi] += probability
    return np.asarray(np.minimum(np.array(sums) / len(group), 1))


def _peak_strengths(sinusoids: Sinusoids, offset: float) -> FloatArray:
    strengths = np.zeros(len(MIDIS))
    if len(sinusoids.hz):
        pitches = hz_to_midi(sinusoids.hz) - offset
        midis = pitches.round().astype(np.intp)
        amplitudes = sinusoids.amplitude * sinusoids.confidence
        shares = 1 + 20 * np.log10(amplitudes / amplitudes.max()) / _PEAK_RANGE_DB
        on_key = (np.abs(pitches - midis) < _OFF_KEY_SEMITONES) & (midis >= 0)
        np.maximum.at(strengths, midis[on_key], shares[on_key])
    return strengths


def _polyphony(frame: _Reading) -> float:
    classes = len({note.midi % 12 for note in frame.notes})
    return 1.0 if classes > 2 else _PAIR_POLYPHONY * (classes == 2)
