"""The keyboard sounds that are hardest to name: a piano's two ends, and an organ's mixtures."""

import numpy as np
from numpy.random import Generator

from dspcore.arrays import Float32Array, FloatArray
from dspcore.sinusoids.series import partial_ratio
from training.scenes.instruments import Instrument, PitchedSound, attack, still
from training.scenes.signals import (
    BINS_HZ,
    TIMES_S,
    TOP_HZ,
    curve,
    filtered,
    gain,
    levels,
    log_uniform,
    maybe,
    pick,
    ringing,
    to_hz,
    white,
)

# Each rank's pitch as a multiple of the key's, and the chance that its stop is drawn.
RANKS = {1: 1.0, 2: 0.9, 3: 0.4, 4: 0.85, 5: 0.1, 6: 0.6, 8: 0.65, 12: 0.5, 16: 0.3}


def _stiff_partials_hz(midi: float, count: int, stiffness: float) -> FloatArray:
    return to_hz(midi) * partial_ratio(np.arange(1.0, count + 1), stiffness)


def _decaying_noise(rng: Generator, response: Float32Array, fade: float) -> Float32Array:
    """Shaped noise that starts at an RMS of 1 and fades by `fade` nepers a second."""
    sound = filtered(white(rng), response) * np.exp(-np.minimum(fade * TIMES_S, 25))
    return np.asarray(sound / levels(sound).max(), np.float32)


def piano_bass(rng: Generator) -> Instrument:
    """Stiff, wound strings on a soundboard that is too small to radiate their lowest partials."""
    stiffness, struck_at = log_uniform(rng, 5e-5, 8e-4), 1 / rng.uniform(7, 9.5)
    corner_hz, order = log_uniform(rng, 55, 230), rng.uniform(2, 5)
    knee_hz, tilt = log_uniform(rng, 300, 2500), rng.uniform(0, 1)
    roughness_db, fade = rng.uniform(3, 8), log_uniform(rng, 0.15, 1.2)

    def play(midi: float) -> PitchedSound:
        hz = _stiff_partials_hz(midi, 100, stiffness * rng.lognormal(0, 0.15))
        numbers = np.arange(1, len(hz) + 1)
        gains = (0.06 + abs(np.sin(np.pi * numbers * struck_at))) * numbers**-tilt
        gains /= np.hypot(1, (corner_hz / hz) ** order) * (1 + (hz / knee_hz) ** 2)
        gains *= 10 ** (rng.normal(0, roughness_db, len(hz)) / 20)
        fades = fade * (0.7 + hz / 900) * rng.lognormal(0, 0.5, len(hz))
        # The string's second plane of motion beats with its first, and it has longitudinal modes.
        second_hz = hz * 2 ** (rng.normal(0, log_uniform(rng, 0.3, 6), len(hz)) / 1200)
        extra = rng.integers(9, 60, rng.integers(20))
        extra_hz = hz[extra] + hz[0] * rng.uniform(0.1, 0.9, len(extra))
        sound = ringing(
            rng,
            np.concatenate((hz, second_hz, extra_hz)),
            np.concatenate((gains, gains * rng.uniform(0.05, 0.7), gains[extra] * 0.4)),
            np.concatenate((fades, fades * rng.uniform(0.3, 1), fades[extra])),
        )
        return still(sound * attack(log_uniform(rng, 0.004, 0.03)), midi)

    return Instrument(play, 20.3, 34, True)


def piano_treble(
    rng: Generator,
    fades: tuple[float, float] = (4, 18),
    knocks_db: tuple[float, float] = (-16, 4),
    knees_hz: tuple[float, float] = (250, 3500),
) -> Instrument:
    """Three short strings that are seldom in unison, and a knock that may be as loud as they."""
    fade, apart_cents = log_uniform(rng, *fades), log_uniform(rng, 0.5, 14)
    knock_db, undamped_db = rng.uniform(*knocks_db), rng.uniform(-42, -17)
    corner_hz, knee_hz = log_uniform(rng, 40, 200), log_uniform(rng, *knees_hz)
    body = curve(rng.normal(0, 4, 50)) / np.hypot(1, (corner_hz / BINS_HZ) ** 3)
    body /= np.hypot(1, BINS_HZ / knee_hz) * (BINS_HZ / 100) ** rng.uniform(0, 0.7)

    def play(midi: float) -> PitchedSound:
        hz = _stiff_partials_hz(midi, 4, 6e-4 * 2 ** ((midi - 69) / 8) * rng.lognormal(0, 0.3))
        gains = np.append(1, 10 ** (rng.uniform(-36, -8, 3) / 20))
        prompt = fade * 2 ** ((midi - 102) / 16) * np.sqrt(hz / hz[0])
        sound = np.zeros_like(TIMES_S)
        for level in (1, rng.uniform(0.2, 1), rng.uniform(0, 1)):
            string_hz = hz * 2 ** (rng.normal(0, apart_cents) / 1200)
            sound += ringing(rng, string_hz, level * gains, prompt * rng.lognormal(0, 0.3))
            aftersound = level * log_uniform(rng, 0.015, 0.3)
            sound += ringing(rng, string_hz, aftersound * gains, prompt * rng.uniform(0.15, 0.5))
        return still(sound * attack(0.002), midi)

    def knock() -> Float32Array:
        """The hammer on the frame, and the strings that have no dampers."""
        low = 1 / np.hypot(1, (BINS_HZ / 250) ** 2)
        sound = _decaying_noise(rng, body, rng.uniform(7, 25))
        sound += _decaying_noise(rng, body * low, rng.uniform(2.5, 10)) * rng.uniform(0, 0.7)
        count = int(rng.integers(8, 50))
        hz = 2 ** rng.uniform(np.log2(850), np.log2(4500), count)
        undamped = ringing(rng, hz, rng.lognormal(0, 0.9, count), rng.uniform(1, 7, count))
        undamped *= np.float32(gain(undamped_db) / levels(undamped).max())
        return np.asarray(sound * gain(knock_db + rng.uniform(-3, 3)) + undamped, np.float32)

    return Instrument(play, 91, 108.7, True, knock)


def organ(rng: Generator) -> Instrument:
    """Several ranks of pipes on one key, at its octaves and fifths, each a little out of tune."""
    ranks = np.array([rank for rank, chance in RANKS.items() if maybe(rng, chance)], float)
    ranks_db = rng.uniform(-4, 1) * np.log2(ranks) + rng.normal(0, rng.uniform(0.5, 4), len(ranks))
    tilt, apart_cents = rng.uniform(0.9, 3), log_uniform(rng, 0.3, 4)
    numbers = np.arange(1.0, pick(rng, (1, 3, 4, 6, 10), (1, 2, 2, 2, 2)) + 1)

    def play(midi: float) -> PitchedSound:
        sound, together = np.zeros_like(TIMES_S), maybe(rng, 0.5)
        speech_s = log_uniform(rng, 0.002, 0.08)
        for rank, level_db in zip(ranks.tolist(), ranks_db.tolist(), strict=True):
            pipe_hz = rank * to_hz(midi + rng.normal(0, apart_cents) / 100)
            if pipe_hz < TOP_HZ:
                pipe = ringing(rng, pipe_hz * numbers, gain(level_db) * numbers**-tilt, 0)
                sound += pipe * attack(speech_s if together else speech_s / rank**0.5)
        return still(sound, midi)

    return Instrument(play, 34, 86, False)
