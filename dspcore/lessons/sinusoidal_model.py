"""An excerpt as a sum of its partials.

Amplitudes and phases are a Hann-weighted least-squares fit with ridge regularisation.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from dspcore.arrays import ComplexArray, FloatArray
from dspcore.lessons.excerpt import POINTS, WaveformExcerpt
from dspcore.lessons.partials import Partial

_CHORD_FIT_S = 0.06  # at least, to tell one note's partials from another's
_OVERHANG = 1.5  # the fit's length over the excerpt's, since the weights fade its ends
_SAMPLES_PER_CYCLE = 2.5  # of the highest partial
_FIT_SIZE_RANGE = (128, 2048)
_RIDGE = 3e-3  # keeps two close sinusoids from growing large only to cancel
_LEAST_PRESENT = 0.1  # of the energy: a weaker wave cannot be recognised in the sound
_LEAST_MATCH = 0.85  # of the energy: the eye then takes two waves for the same
_LEAST_OVERTONE = 0.1  # of its note's strongest partial: a weaker one looks like a flat line
_MOST_OVERTONES = 3  # of one note, that are shown apart
_MOST_CYCLES = 80  # of an overtone across a slide; more are a blur


def explained_energy(wave: FloatArray, copy: FloatArray) -> float:
    """Return the share of a wave's energy that `copy` accounts for."""
    energy = float(np.sum(wave**2))
    return max(1 - float(np.sum((wave - copy) ** 2)) / energy, 0.0) if energy else 0.0


class SinusoidalModel:
    def __init__(self, excerpt: WaveformExcerpt, partials: Sequence[Partial]) -> None:
        self.excerpt = excerpt
        self.partials = tuple(partials)
        self._phasors = dict(zip(partials, _fit(excerpt, partials).tolist(), strict=True))
        self._sums: dict[tuple[Partial, ...], ComplexArray] = {}

    def of(self, note: int | None) -> list[Partial]:
        return [partial for partial in self.partials if partial.note == note]

    def amplitude(self, partial: Partial) -> float:
        return float(abs(self._phasors.get(partial, 0)))

    def phasor_sum(self, partials: Iterable[Partial]) -> ComplexArray:
        """Return the sum of some partials' rotating phasors, at the points that are drawn."""
        if (key := tuple(partials)) not in self._sums:
            time_s, total = np.linspace(0, self.excerpt.span_s, POINTS), np.zeros(POINTS, complex)
            for partial in key:
                total += self._phasors.get(partial, 0) * np.exp(2j * np.pi * partial.hz * time_s)
            self._sums[key] = total
        return self._sums[key]

    def wave(self, partials: Iterable[Partial]) -> FloatArray:
        return self.phasor_sum(partials).real

    def is_present(self, partial: Partial) -> bool:
        """Whether a partial is a fair share of the sound."""
        is_heard = self.amplitude(partial) > self.excerpt.waveform.floor / 2
        share = explained_energy(self.excerpt.curve, self.wave([partial]))
        return is_heard and share >= _LEAST_PRESENT

    def richest_series(self, preferred: int) -> list[Partial]:
        """Return a fundamental and its visible overtones: of this note, unless it has none."""
        own = self._series(preferred)
        others = map(self._series, range(len(self.excerpt.waveform.sound.notes_hz)))
        richest = max(others, key=lambda series: sum(map(self.amplitude, series[1:])))
        return own if len(own) > 1 or len(richest) == 1 else richest

    def _series(self, note: int) -> list[Partial]:
        ranked = sorted(self.of(note), key=self.amplitude, reverse=True)
        least = max(_LEAST_OVERTONE * self.amplitude(ranked[0]), self.excerpt.waveform.floor)
        fastest_hz = _MOST_CYCLES / self.excerpt.span_s
        shown = [
            p for p in ranked if p.order > 1 and self.amplitude(p) > least and p.hz < fastest_hz
        ]
        return [self.of(note)[0], *sorted(shown[:_MOST_OVERTONES], key=lambda p: p.order)]

    @property
    def share_explained(self) -> float:
        """The share of the sound's energy that all the partials together account for."""
        return explained_energy(self.excerpt.curve, self.wave(self.partials))

    @property
    def matches(self) -> bool:
        """Whether all the partials together look like the sound."""
        return self.share_explained >= _LEAST_MATCH


def _fit(excerpt: WaveformExcerpt, partials: Sequence[Partial]) -> ComplexArray:
    """Return each partial's phasor at the excerpt's start."""
    hz = np.array([partial.hz for partial in partials])
    fit_s = _OVERHANG * excerpt.span_s
    if len(excerpt.waveform.sound.notes_hz) != 1 or excerpt.waveform.sound.example:
        fit_s = max(fit_s, _CHORD_FIT_S)
    size = int(np.clip(_SAMPLES_PER_CYCLE * hz.max(initial=0) * fit_s, *_FIT_SIZE_RANGE))
    time_s = excerpt.span_s / 2 + np.linspace(-fit_s / 2, fit_s / 2, size)
    angles = 2 * np.pi * np.outer(hz, time_s)
    waves = np.concatenate([np.cos(angles), -np.sin(angles)])
    weighted = waves * np.hanning(size)
    overlaps = weighted @ waves.T + _RIDGE * size / 4 * np.eye(len(waves))
    solution = np.linalg.solve(overlaps, weighted @ excerpt.waveform.at(time_s))
    real, imaginary = np.split(solution, 2)
    return np.asarray(real + 1j * imaginary)
