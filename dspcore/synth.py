"""Synthesis: sinusoids, band-limited wavetables, an exponential sweep, noise, and plucks."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dspcore.arrays import FloatArray

WAVES = ("sinusoids", "square", "saw", "sweep", "white noise", "pink noise")
MAX_SINUSOIDS = 8
SWEEP_S = 8.0
_LOWEST_HZ, _HIGHEST_HZ = 20.0, 20000.0  # the range of hearing
_FADE_S = 0.03  # longer than the period of any audible pitch, so a change makes no click
_TABLE_SIZE = 2**16  # linear interpolation then errs by less than -100 dBFS
_NOISE_SIZE = 2**17  # 2.7 s at 48 kHz, and twice the longest window
_NOISE_CREST = 4.0  # Gaussian noise passes four deviations once in 16,000 samples


@dataclass(frozen=True)
class Sinusoid:
    """amplitude * cos(2 pi hz t + phase_rad)"""

    hz: float
    amplitude: float
    phase_rad: float = 0.0


@dataclass(frozen=True)
class Patch:
    """What the generator plays. Waves other than "sinusoids" take the first sinusoid's values."""

    sinusoids: tuple[Sinusoid, ...] = (Sinusoid(440.0, 0.5),)
    wave: str = "sinusoids"

    @property
    def peak(self) -> float:
        used = self.sinusoids if self.wave == "sinusoids" else self.sinusoids[:1]
        return sum(sinusoid.amplitude for sinusoid in used)


def render(patch: Patch, start: int, count: int, rate_hz: float) -> FloatArray:
    """Return samples `start` to `start + count` of a patch. Nothing lies above Nyquist."""
    index = start + np.arange(count)
    time_s = index / rate_hz
    if patch.wave == "sinusoids" or not patch.sinusoids:
        total = np.zeros(count)
        for part in patch.sinusoids:
            if part.hz <= rate_hz / 2:
                total += part.amplitude * np.cos(2 * np.pi * part.hz * time_s + part.phase_rad)
        return total
    first = patch.sinusoids[0]
    if patch.wave == "sweep":
        return first.amplitude * _sweep(time_s % SWEEP_S, min(_HIGHEST_HZ, 0.45 * rate_hz))
    if patch.wave.endswith("noise"):
        return first.amplitude * _noise(patch.wave == "pink noise", rate_hz)[index % _NOISE_SIZE]
    table = _wave_table(patch.wave == "square", int(rate_hz / 2 / first.hz))
    position = (first.hz * time_s + first.phase_rad / (2 * np.pi)) % 1 * _TABLE_SIZE
    below = position.astype(int) % _TABLE_SIZE
    wave: FloatArray = table[below] + position % 1 * (table[below + 1] - table[below])
    return first.amplitude * wave


class Synth:
    """Streams a patch, cross-fading whenever `patch` is replaced."""

    def __init__(self, rate_hz: float, patch: Patch) -> None:
        self.rate_hz = rate_hz
        self.patch = patch
        self._position = 0
        self._fade_length = round(_FADE_S * rate_hz)
        self._from = Patch(())
        self._to = patch
        self._fade_start = 0

    def process(self, count: int) -> FloatArray:
        start = self._position
        self._position += count
        if start >= self._fade_start + self._fade_length and self.patch != self._to:
            self._from, self._to, self._fade_start = self._to, self.patch, start
        block = render(self._to, start, count, self.rate_hz)
        if start < self._fade_start + self._fade_length:
            done = np.minimum((start - self._fade_start + np.arange(count)) / self._fade_length, 1)
            left = np.cos(np.pi / 2 * done) ** 2
            block += left * (render(self._from, start, count, self.rate_hz) - block)
        return block


def pluck(hz: float, time_s: FloatArray, *, length_s: float, rate_hz: float) -> FloatArray:
    """Return a string-like note at `time_s` after its onset, damped at `length_s`."""
    orders = np.arange(1, min(10, math.ceil(rate_hz / 2 / hz)))[:, np.newaxis]
    age_s = np.maximum(time_s, 0)
    decay = np.exp(-(0.5 + 0.3 * orders) * age_s) / orders**1.5  # high partials die first
    envelope = np.clip(np.minimum(time_s / 0.005, (length_s - time_s) / 0.05), 0, 1)
    return np.asarray(envelope * (decay * np.sin(2 * np.pi * hz * orders * time_s)).sum(axis=0))


def _sweep(time_s: FloatArray, top_hz: float) -> FloatArray:
    growth = math.log(top_hz / _LOWEST_HZ) / SWEEP_S
    envelope = np.minimum(np.minimum(time_s, SWEEP_S - time_s) / _FADE_S, 1)
    return np.asarray(
        envelope * np.sin(2 * np.pi * _LOWEST_HZ * np.expm1(growth * time_s) / growth)
    )


@lru_cache(maxsize=4)
def _wave_table(square: bool, harmonics: int) -> FloatArray:
    """A period of a unit square or saw from its Fourier series, and its first point again."""
    orders = np.arange(1, min(harmonics, _TABLE_SIZE // 2 - 1) + 1, 2 if square else 1)
    bins = np.zeros(_TABLE_SIZE // 2 + 1, dtype=complex)
    bins[orders] = (-2j if square else 1j) / np.pi / orders * _TABLE_SIZE
    table = np.fft.irfft(bins)
    return np.append(table, table[0])


@lru_cache(maxsize=2)
def _noise(pink: bool, rate_hz: float) -> FloatArray:
    """Return one period. Only its phases are random, so its average spectrum has no ripple."""
    hz = np.maximum(np.fft.rfftfreq(_NOISE_SIZE, 1 / rate_hz), _LOWEST_HZ)
    phases = np.random.default_rng(0).uniform(0, 2 * np.pi, len(hz))
    noise = np.fft.irfft(np.exp(1j * phases) / (np.sqrt(hz) if pink else 1))
    return np.asarray(noise / noise.std() / _NOISE_CREST)
