"""Phase against a known frequency: the strobe, and the trigger that holds a waveform still."""

import math
from functools import lru_cache

import numpy as np

from dspcore.arrays import ComplexArray, FloatArray

STROBE_HARMONICS = (1, 2, 4)
_PERIODS = 4  # under a Hann window, neighbouring harmonics then fall on zeros
_SHORTEST_S = 0.02  # a high note is given more periods, to average the noise away
_STEPS_PER_OCTAVE = 240  # making probes costs most, so pitches within 5 cents share theirs
_TRIGGER_HARMONICS = 6
_WEAK_FUNDAMENTAL = 0.1  # below this share of the strongest harmonic, its phase is mostly noise


def harmonic_phasors(
    samples: FloatArray, hz: float, count: int, rate_hz: float, *, apart_hz: float | None = None
) -> ComplexArray:
    """Return the complex amplitudes of harmonics 1 to `count` of `hz`, at the newest sample.

    The sound's partials lie `apart_hz` from each other, or else `hz`.
    """
    near_hz, apart_hz = _on_grid(hz), _on_grid(apart_hz or hz)
    periods = max(_PERIODS, round(_SHORTEST_S * apart_hz))
    size = min(len(samples), round(periods * rate_hz / apart_hz))
    heard = min(count, int(rate_hz / 2 / hz))
    parts = samples[-size:] @ _probes(near_hz / rate_hz, size, count, heard)
    # The probes are right at the window's middle. From there each harmonic turns at its own rate.
    missing = 2j * np.pi * (hz - near_hz) / rate_hz * size / 2
    return np.asarray(parts.view(complex) * np.exp(missing * np.arange(1, count + 1)))


def _on_grid(hz: float) -> float:
    return float(2 ** (round(math.log2(hz) * _STEPS_PER_OCTAVE) / _STEPS_PER_OCTAVE))


@lru_cache(maxsize=16)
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


def strobe(samples: FloatArray, target_hz: float, time_s: float, rate_hz: float) -> ComplexArray:
    """Return the strobe's harmonics against an oscillator that has run at the target since time 0.

    Each stands still when its partial is in tune, and turns forwards once a second for every hertz
    that the partial is sharp.
    """
    orders = np.array(STROBE_HARMONICS)
    phasors = harmonic_phasors(samples, target_hz, orders[-1], rate_hz)[orders - 1]
    return np.asarray(phasors * np.exp(-2j * np.pi * (orders * target_hz * time_s % 1)))


def partial_strobe(
    samples: FloatArray, target_hz: float, ratio: float, time_s: float, rate_hz: float
) -> ComplexArray:
    """Return the strobe of one partial of a stiff string, due at `ratio` * `target_hz`."""
    hz = ratio * target_hz
    phasors = harmonic_phasors(samples, hz, 1, rate_hz, apart_hz=target_hz)
    return np.asarray(phasors * np.exp(-2j * np.pi * (hz * time_s % 1)))


def trigger_delay(samples: FloatArray, pitch_hz: float | None, rate_hz: float) -> float:
    """Return how many samples ago, fractions too, the note last began a period; 0 with no note."""
    if pitch_hz is None:
        return 0.0
    phasors = harmonic_phasors(samples, pitch_hz, _TRIGGER_HARMONICS, rate_hz)
    turning = phasors[0]
    if abs(turning) < _WEAK_FUNDAMENTAL * np.abs(phasors).max():
        turning = (phasors[1:] * phasors[:-1].conj()).sum()  # neighbours beat at the fundamental
    return float((np.angle(turning) / (2 * np.pi) + 0.25) % 1 * rate_hz / pitch_hz)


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
