"""What a room sounds like when nobody plays. Each sound has an RMS of about 1."""

from pathlib import Path

import numpy as np
from numpy.random import Generator

from dspcore.arrays import Float32Array
from training.scenes import fonts
from training.scenes.instruments import oscillate
from training.scenes.room import reverberation
from training.scenes.signals import (
    BINS_HZ,
    LENGTH_S,
    RATE_HZ,
    SIZE,
    TIMES_S,
    curve,
    delayed,
    filtered,
    gain,
    log_uniform,
    maybe,
    pick,
    ringing,
    unit,
    wander,
    white,
)
from training.scenes.speech import draw_speech


def _resonances(rng: Generator, count: int, sharpest: float) -> Float32Array:
    response = np.ones_like(BINS_HZ)
    for _ in range(count):
        hz, q = log_uniform(rng, 30, 5000), log_uniform(rng, 2, sharpest)
        response += log_uniform(rng, 1, 12) / np.hypot(1, q * (BINS_HZ / hz - hz / BINS_HZ))
    return np.asarray(response)


def _shape(rng: Generator) -> Float32Array:
    slope = curve(np.cumsum(rng.normal(-rng.uniform(-1, 5), rng.uniform(0, 6), 12)))
    return slope * _resonances(rng, pick(rng, (0, 0, 1, 3, 8)), 30)


def rush(rng: Generator, _cache: Path) -> Float32Array:
    """Hiss, rumble, fans, rain and surf: shaped noise, steady or in gusts."""
    gusts = wander(rng, log_uniform(rng, 0.5, 25), pick(rng, (0, 0.1, 0.4, 0.9)))
    return filtered(white(rng), _shape(rng)) * np.exp(gusts)


def wind(rng: Generator, _cache: Path) -> Float32Array:
    """A band of noise whose pitch drifts."""
    hz = log_uniform(rng, 80, 2500) * np.exp(wander(rng, 1.5, rng.uniform(0.02, 0.3)))
    band = filtered(white(rng), 1 / (1 + (BINS_HZ / (hz[0] * log_uniform(rng, 0.03, 0.3))) ** 2))
    return np.asarray(
        band * np.sin(np.cumsum(hz, dtype=float) * 2 * np.pi / RATE_HZ).astype(np.float32)
    )


def _scatter(rng: Generator, sounds: list[Float32Array], per_s: float) -> Float32Array:
    out = np.zeros(SIZE, np.float32)
    for start in rng.integers(SIZE, size=1 + rng.poisson(per_s * LENGTH_S)).tolist():
        sound = pick(rng, sounds)[: SIZE - start]
        out[start : start + len(sound)] += sound * np.float32(rng.lognormal(0, 0.8))
    return out


def clatter(rng: Generator, _cache: Path) -> Float32Array:
    """Dishes, keys, steps and doors: a few modes that ring for an instant."""
    low_hz, octaves, sounds = log_uniform(rng, 60, 2000), rng.uniform(1.5, 3.5), []
    for _ in range(rng.integers(1, 6)):
        count = int(rng.integers(2, 14))
        hz = low_hz * 2 ** rng.uniform(0, octaves, count)
        fades = log_uniform(rng, 9 if low_hz > 400 else 20, 150) * rng.lognormal(0.3, 0.4, count)
        sound = ringing(rng, hz, rng.lognormal(0, 0.7, count), fades)[: RATE_HZ // 2]
        click = white(rng)[: len(sound)] * np.exp(-np.minimum(TIMES_S[: len(sound)] / 0.008, 30))
        sounds.append(sound + click * np.float32(rng.uniform(0, 3) * maybe(rng, 0.7)))
    return _scatter(rng, sounds, log_uniform(rng, 0.5, 12))


def drips(rng: Generator, _cache: Path) -> Float32Array:
    """Drops, bubbles, squeaks and birds: short sines that glide."""
    time_s, low_hz, sounds = TIMES_S[: RATE_HZ // 5], log_uniform(rng, 250, 2500), []
    for _ in range(12):
        life_s = log_uniform(rng, 0.002, 0.025)
        hz = low_hz * 2 ** rng.uniform(0, 2) * np.exp(rng.uniform(-1.5, 5) * time_s)
        phase = np.cumsum(hz.clip(0, RATE_HZ / 2)) * (2 * np.pi / RATE_HZ)
        sounds.append(np.sin(phase) * np.exp(-np.minimum(time_s / life_s, 30)))
    return _scatter(rng, sounds, log_uniform(rng, 1, 80))


def engine(rng: Generator, _cache: Path) -> Float32Array:
    """Uneven bursts, from a train's wheels to a motor's firing."""
    per_s = log_uniform(rng, 2, 45) * np.exp(wander(rng, 1, rng.uniform(0, 0.15)))
    cycles = np.cumsum(per_s * (1 + wander(rng, 30, rng.uniform(0, 0.2))), dtype=float) / RATE_HZ
    bursts = np.exp(-(cycles % 1).astype(np.float32) * rng.uniform(3, 25))
    return filtered(bursts * (white(rng) + rng.uniform(0, 0.6)), _shape(rng))


def _shout(rng: Generator, _cache: Path) -> Float32Array:
    midis = wander(rng, log_uniform(rng, 0.7, 3), log_uniform(rng, 0.4, 3)) + wander(
        rng, 25, rng.uniform(0.05, 0.4)
    )
    harmonics = rng.lognormal(0, 1, (5, 6)) * np.arange(1.0, 7) ** -rng.uniform(0.5, 3)
    sound = oscillate(rng, midis + rng.normal(78, 5), harmonics)[0]
    return np.asarray(unit(sound) * (0.5 + wander(rng, 2, 0.7)).clip(0))


def _talker(rng: Generator, cache: Path) -> Float32Array:
    return draw_speech(rng, cache, log_uniform(rng, 0.75, 1.5))[0]


def crowd(rng: Generator, cache: Path) -> Float32Array:
    """A café, or a stadium."""
    voice = _shout if maybe(rng, 0.35) else _talker
    voices = [voice(rng, cache) * gain(rng.uniform(-12, 0)) for _ in range(rng.integers(4, 10))]
    sound = np.sum(voices, axis=0)
    echo = reverberation(rng, sound, rng.uniform(0.4, 1.5))
    return filtered(sound + echo * rng.uniform(0.5, 3), curve(rng.normal(0, 5, 10)))


def drums(rng: Generator, cache: Path) -> Float32Array:
    strokes = [fonts.draw_effect(rng, cache, drum=True) for _ in range(rng.integers(1, 4))]
    return _scatter(rng, strokes, log_uniform(rng, 0.5, 6))


def effect(rng: Generator, cache: Path) -> Float32Array:
    return delayed(fonts.draw_effect(rng, cache, drum=False), rng.uniform(0, 1) * maybe(rng, 0.5))


def whine(rng: Generator) -> Float32Array:
    """Machines: a few steady tones, unrelated or harmonic."""
    if maybe(rng, 0.6):
        count = int(rng.integers(1, 7))
        hz = 2 ** rng.uniform(np.log2(35), np.log2(5000), count)
        return unit(ringing(rng, hz, rng.lognormal(0, 0.6, count), 0))
    midis = rng.uniform(20, 85) + wander(rng, 2, log_uniform(rng, 0.005, 0.4))
    harmonics = rng.lognormal(0, 1, (4, int(rng.integers(2, 14))))
    return unit(oscillate(rng, midis, harmonics)[0])


def hum(rng: Generator, mains_hz: float) -> Float32Array:
    numbers = np.arange(1.0, pick(rng, (2, 4, 6, 6, 12, 40)))
    gains = numbers ** -rng.uniform(0.3, 1.5) * rng.lognormal(0, 0.7, len(numbers))
    gains[rng.integers(2) :: 2] *= 0.1 if maybe(rng, 0.4) else 1
    return unit(ringing(rng, mains_hz * numbers, gains, 0))


def background(rng: Generator, cache: Path) -> Float32Array:
    """A rush, and up to three other things over it."""
    sound = unit(rush(rng, cache))
    kinds, odds = (
        (rush, wind, clatter, drips, engine, crowd, drums, effect),
        (2, 1, 8, 2, 2, 7, 1, 1),
    )
    for _ in range(pick(rng, (0, 1, 2, 3), (3, 5, 2, 1))):
        kind = pick(rng, kinds, odds)
        other = unit(kind(rng, cache))
        if kind in (clatter, drips, drums) and maybe(rng, 0.6):
            other += reverberation(rng, other, rng.uniform(0.2, 0.9)) * rng.uniform(0.2, 1.2)
        sound += unit(other) * gain(rng.uniform(-6, 6 if kind is wind else 22))
    sound = unit(sound)
    if maybe(rng, 0.25):  # one voice that is about as loud as all the rest
        talk = _talker(rng, cache)
        talk += reverberation(rng, talk, rng.uniform(0.3, 1.2)) * rng.uniform(0.3, 2)
        sound += unit(talk) * gain(rng.uniform(-10, 2))
    if maybe(rng, 0.35):  # under a third of the power: a stronger tone is a pitch
        sound += whine(rng) * gain(rng.uniform(-24, -3.5))
    return unit(sound)
