"""A sinusoidal model of a short segment: each partial, and the note that it belongs to.

Frequencies come from spectral peaks. Amplitudes and phases are a Hann-weighted least-squares fit
with ridge regularisation.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dspcore.arrays import ComplexArray, FloatArray
from dspcore.fourier.resample import resampled
from dspcore.fourier.spectrum import Spectrum
from dspcore.lessons.sound import Sound
from dspcore.sinusoids.peaks import find_peaks

_PERIODS = 5  # of the lowest note: enough to see a pattern, and few enough for the back row
_SPAN_RANGE_S = (0.002, 0.1)
_NOTELESS_SPAN_S = 0.02
_NOTELESS_RANGE_HZ = (50.0, 1000.0)  # one to twenty swings across the plot
_WINDOW_S = 0.25  # separates semitones from the C below middle C up
_FIT_S = 0.06  # at least; short enough that a voice stays on one pitch
_RANGE_DB = 40.0  # anything weaker would draw as a flat line
_MOST_PARTIALS, _MOST_NOTELESS = 48, 5
_MISTUNING = 0.012  # of an overtone from its multiple, in vibrato or beside another note's
_STIFFNESS = 3e-4  # a piano's overtone n is sharp by up to this times n squared
_RIDGE = 1e-4  # keeps two close sinusoids from growing large only to cancel
_SMOOTH_RATE_HZ = 48000  # slower sound is interpolated, or its wave would have corners
_PERIODIC_CORRELATION = (
    0.9  # the correlation with itself one period on, at which the eye sees a repeat
)


@dataclass(frozen=True)
class Partial:
    hz: float
    note: int | None  # None only in a sound without notes
    order: int  # 1 is the fundamental
    amplitude: float = 0.0
    phase_rad: float = 0.0  # of a cosine, at the start of the segment


@dataclass(frozen=True, eq=False)
class SinusoidalModel:
    partials: tuple[Partial, ...]  # note by note, each from its fundamental up
    wave: FloatArray  # the segment of real sound
    span_s: float
    start: int  # of the segment, among the sound's samples
    period_s: float | None  # only if the wave does repeat

    @cached_property
    def _waves(self) -> dict[Partial, FloatArray]:
        time_s = np.linspace(0, self.span_s, len(self.wave))
        return dict(zip(self.partials, phasors(self.partials, time_s).real, strict=True))

    def of(self, note: int | None) -> list[Partial]:
        return [partial for partial in self.partials if partial.note == note]

    def sum(self, partials: Sequence[Partial]) -> FloatArray:
        return sum((self._waves[partial] for partial in partials), np.zeros(len(self.wave)))


def phasors(partials: Sequence[Partial], time_s: FloatArray) -> ComplexArray:
    """Return partials as complex phasors, shaped (partials, times). The wave is the real part."""
    rows = [p.amplitude * np.exp(1j * (2 * np.pi * p.hz * time_s + p.phase_rad)) for p in partials]
    return np.array(rows, dtype=complex).reshape(len(partials), len(time_s))


def explained_energy(wave: FloatArray, copy: FloatArray) -> float:
    """Return the share of a wave's energy that `copy` accounts for."""
    energy = float(np.sum(wave**2))
    return max(1 - float(np.sum((wave - copy) ** 2)) / energy, 0.0) if energy else 0.0


def fit_sinusoids(sound: Sound) -> SinusoidalModel:
    rate_hz, notes_hz = sound.rate_hz, sound.notes_hz
    span_s = (
        float(np.clip(_PERIODS / notes_hz[0], *_SPAN_RANGE_S)) if notes_hz else _NOTELESS_SPAN_S
    )
    if sound.example and not notes_hz:
        span_s = min(span_s, 2 * sound.example.size / rate_hz)
    span = round(span_s * rate_hz)
    margin = round(max(_FIT_S - span_s, span_s) / 2 * rate_hz)
    start = len(sound.samples) - round(_WINDOW_S / 2 * rate_hz) - span // 2
    if sound.example:
        start = sound.example.start
    around = sound.samples[start - margin : start + span + margin]
    around = around - sound.samples[-round(_WINDOW_S * rate_hz) :].mean()
    partials = _fitted(_found(sound), around, (np.arange(len(around)) - margin) / rate_hz)
    finer = max(round(_SMOOTH_RATE_HZ / rate_hz), 1)
    wave = resampled(around, finer * len(around))[finer * margin : finer * (margin + span) + 1]
    period_s = _period_s(wave, notes_hz, finer * rate_hz)
    return SinusoidalModel(partials, wave, span / rate_hz, start, period_s)


def _found(sound: Sound) -> list[Partial]:
    """Return every note's fundamental, and each peak as the lowest overtone that it can be."""
    spectrum = Spectrum(sound.last(_WINDOW_S), sound.rate_hz)
    if not sound.notes_hz:
        return [Partial(hz, None, 1) for hz in _strongest_hz(spectrum, slow=not sound.example)]
    peaks = find_peaks(spectrum, count=_MOST_PARTIALS, range_db=_RANGE_DB)
    found = {(note, 1): hz for note, hz in enumerate(sound.notes_hz)}
    for peak in peaks:  # the strongest first, so that it keeps its place
        fits = [
            (order, note)
            for note, hz in enumerate(sound.notes_hz)
            if (order := round(peak.hz / hz))
            and -_MISTUNING < peak.hz / (order * hz) - 1 < _MISTUNING + _STIFFNESS * order**2
        ]
        if fits:
            order, note = min(fits)
            found.setdefault((note, order), peak.hz)
    return [Partial(hz, note, order) for (note, order), hz in sorted(found.items())]


def _strongest_hz(spectrum: Spectrum, *, slow: bool) -> list[float]:
    if not slow and spectrum.amplitude[-1] > spectrum.amplitude[:-1].max() / 2:
        return [spectrum.rate_hz / 2]  # a tone at the very edge makes no peak
    peaks = find_peaks(spectrum, count=len(spectrum.samples), range_db=_RANGE_DB)
    low_hz, high_hz = _NOTELESS_RANGE_HZ if slow else (0, np.inf)
    return [peak.hz for peak in peaks if low_hz < peak.hz < high_hz][:_MOST_NOTELESS]


def _fitted(partials: list[Partial], wave: FloatArray, time_s: FloatArray) -> tuple[Partial, ...]:
    """Return the partials with the amplitudes and phases that come closest to `wave`."""
    angles = 2 * np.pi * np.outer([partial.hz for partial in partials], time_s)
    waves = np.concatenate([np.cos(angles), -np.sin(angles)])
    weighted = waves * np.hanning(len(wave))
    overlaps = weighted @ waves.T + _RIDGE * len(wave) / 4 * np.eye(len(waves))
    real, imaginary = np.split(np.linalg.solve(overlaps, weighted @ wave), 2)
    return tuple(
        replace(partial, amplitude=float(abs(phasor)), phase_rad=float(np.angle(phasor)))
        for partial, phasor in zip(partials, real + 1j * imaginary, strict=True)
    )


def _period_s(wave: FloatArray, notes_hz: Sequence[float], rate_hz: float) -> float | None:
    if len(notes_hz) != 1 or not 0 < (lag := round(rate_hz / notes_hz[0])) < len(wave) / 2:
        return None
    early, late = wave[:-lag], wave[lag:]
    repeats = early @ late > _PERIODIC_CORRELATION * np.sqrt((early @ early) * (late @ late))
    return 1 / notes_hz[0] if repeats else None
