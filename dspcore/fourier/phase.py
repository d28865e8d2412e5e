"""Phase against a known frequency: the strobe, and the trigger that holds a waveform still."""

import cmath
import math
from functools import lru_cache
from itertools import pairwise

import numpy as np

from dspcore.arrays import FloatArray

STROBE_HARMONICS = (1, 2, 4)
_PERIODS = 4  # under a Hann window, neighbouring harmonics then fall on zeros
_SHORTEST_S = 0.02  # a high note is given more periods, to average the noise away
_STEPS_PER_OCTAVE = 240  # making probes costs most, so pitches within 5 cents share theirs
_TRIGGER_HARMONICS = 6
_WEAK_FUNDAMENTAL = 0.1  # below this share of the strongest harmonic, its phase is mostly noise


def harmonic_phasors(
    samples: FloatArray, hz: float, count: int, rate_hz: float, *, apart_hz: float | None = None
) -> list[complex]:
    """Return the complex amplitudes of harmonics 1 to `count` of `hz`, at the newest sample.

    The sound's partials lie `apart_hz` from each other, or else `hz`.
    """
    near_hz, apart_hz = _on_grid(hz), _on_grid(apart_hz or hz)
    periods = max(_PERIODS, round(_SHORTEST_S * apart_hz))
    size = min(len(samples), round(periods * rate_hz / apart_hz))
    heard = min(count, int(rate_hz / 2 / hz))
    parts = samples[-size:] @ _probes(near_hz / rate_hz, size, count, heard)
    # The probes are right at the window's middle. From there each harmonic turns at its own rate.
    missing = 1j * math.pi * (hz - near_hz) / rate_hz * size
    return [part * cmath.exp(missing * n) for n, part in enumerate(parts.view(complex).tolist(), 1)]


def _on_grid(hz: float) -> float:
    return float(2 ** (round(math.log2(hz) * _STEPS_PER_OCTAVE) / _STEPS_PER_OCTAVE))


@lru_cache(maxsize=8)  # a bass note's take a quarter of a megabyte
def _probes(turns_per_sample: float, size: int, count: int, heard: int) -> FloatArray:
    """Return a windowed cosine and sine for each harmonic, as columns; zeros past `heard`."""
    age = np.arange(size - 1, -1, -1)
    turn = np.exp(2j * np.pi * turns_per_sample * age)
    probe = (2 - 2 * np.cos(2 * np.pi / size * age)) / size * turn
    probes = np.zeros((size, count), dtype=complex)
    for index in range(heard):
        probes[:, index] = probe
        probe *= turn
    return probes.view(float)


def strobe(samples: FloatArray, target_hz: float, time_s: float, rate_hz: float) -> list[complex]:
    """Return the strobe's harmonics against an oscillator that has run at the target since time 0.

    Each stands still when its partial is in tune, and turns forwards once a second for every hertz
    that the partial is sharp.
    """
    phasors = harmonic_phasors(samples, target_hz, STROBE_HARMONICS[-1], rate_hz)
    return [_against(phasors[n - 1], n * target_hz, time_s) for n in STROBE_HARMONICS]


def partial_strobe(
    samples: FloatArray, target_hz: float, ratio: float, time_s: float, rate_hz: float
) -> list[complex]:
    """Return the strobe of one partial of a stiff string, due at `ratio` * `target_hz`."""
    hz = ratio * target_hz
    [phasor] = harmonic_phasors(samples, hz, 1, rate_hz, apart_hz=target_hz)
    return [_against(phasor, hz, time_s)]


def _against(phasor: complex, hz: float, time_s: float) -> complex:
    return phasor * cmath.exp(-1j * math.tau * (hz * time_s % 1))


def trigger_delay(samples: FloatArray, pitch_hz: float | None, rate_hz: float) -> float:
    """Return how many samples ago, fractions too, the note last began a period; 0 with no note."""
    if pitch_hz is None:
        return 0.0
    phasors = harmonic_phasors(samples, pitch_hz, _TRIGGER_HARMONICS, rate_hz)
    turning = phasors[0]
    if abs(turning) < _WEAK_FUNDAMENTAL * max(map(abs, phasors)):
        # Neighbours beat at the fundamental.
        turning = sum(upper * lower.conjugate() for lower, upper in pairwise(phasors))
    return (cmath.phase(turning) / math.tau + 0.25) % 1 * rate_hz / pitch_hz


def triggered(
    samples: FloatArray, pitch_hz: float | None, span_s: float, rate_hz: float
) -> tuple[FloatArray, FloatArray]:
    """Return the times and values of `span_s` of recent sound that starts as a period does."""
    span = span_s * rate_hz
    back = trigger_delay(samples, pitch_hz, rate_hz)
    period = rate_hz / pitch_hz if pitch_hz else 1.0
    back += np.ceil((span - back) / period) * period
    start = max(len(samples) - 1 - back, 0.0)
    values = samples[int(start) : int(start + span) + 2]
    return (np.arange(len(values)) - start % 1) / rate_hz, values
