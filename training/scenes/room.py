"""What happens to a sound on its way: the instrument's body, the room and the microphone."""

import numpy as np
from numpy.random import Generator
from scipy import signal

from dspcore.arrays import Float32Array, FloatArray
from training.scenes.signals import (
    BINS_HZ,
    RATE_HZ,
    SIZE,
    TIMES_S,
    curve,
    filtered,
    log_uniform,
    maybe,
    pick,
    ringing,
    through,
    unit,
    wander,
    white,
)


def microphone(rng: Generator) -> Float32Array:
    """An uneven response that may lose the bass. It has no phase, so it is for `filtered`."""
    response = curve(rng.normal(0, rng.uniform(0, 5), 12))
    response *= curve(rng.normal(0, rng.uniform(0, 4), 60))
    corner_hz = pick(rng, (10, rng.uniform(40, 150), rng.uniform(150, 350)), (4, 2, 4))
    return np.asarray(response / np.hypot(1, (corner_hz / BINS_HZ) ** pick(rng, (1, 2, 4, 4, 8))))


def reverberation(rng: Generator, sound: Float32Array, decay_s: float) -> Float32Array:
    """The echoes of `sound`, with the same energy: a few reflections, and a tail."""
    time_s = TIMES_S[: int(min(decay_s, 1) * RATE_HZ)]
    echoes = white(rng)[: len(time_s)] * np.exp(-6.9 * time_s / decay_s)
    echoes[rng.integers(10, 400, 5)] += rng.normal(0, rng.uniform(0, 10), 5).astype(np.float32)
    dull = rng.uniform(0, 0.8)
    echoes = signal.lfilter([1], [1, -dull], echoes).astype(np.float32)
    wet = signal.fftconvolve(sound, echoes)[:SIZE]
    return np.asarray(wet * (sound.std() / (wet.std() + 1e-12)), np.float32)


def knock(rng: Generator) -> Float32Array:
    """The thump of a hammer, a key or a finger on a wooden body."""
    count = int(rng.integers(2, 9))
    hz = 2 ** rng.uniform(np.log2(60), np.log2(pick(rng, (450, 450, 1500))), count)
    body = ringing(rng, hz, rng.random(count) ** 2, 1 / rng.uniform(0.01, 0.08, count))
    scrape = white(rng) * np.exp(-np.minimum(TIMES_S / log_uniform(rng, 0.003, 0.04), 30))
    return np.asarray(body + scrape * np.float32(rng.uniform(0, 0.3)))


def choking(rng: Generator) -> Float32Array:
    """The envelope of a muted string, or of a phone's noise suppressor: only the attack is loud."""
    since_s = (TIMES_S - rng.uniform(0, 0.12)).clip(0)
    rest = log_uniform(rng, 0.01, 0.3) * np.exp(wander(rng, 5, rng.uniform(0, 0.8)))
    return np.asarray(np.exp(-np.minimum(log_uniform(rng, 3, 45) * since_s, 25)) + rest, np.float32)


def handling(rng: Generator, played: FloatArray) -> Float32Array:
    """A hand on the instrument: noise through its body, with each stroke and between them."""
    hz, q = log_uniform(rng, 90, 450), log_uniform(rng, 2, 14)
    body = 1 / np.hypot(1, q * (BINS_HZ / hz - hz / BINS_HZ)) * curve(rng.normal(0, 5, 50))
    between = log_uniform(rng, 0.01, 0.15) * np.exp(wander(rng, 10, rng.uniform(0.3, 1)))
    strokes = through(played) * rng.uniform(0, 0.9)
    return unit(filtered(white(rng), body)) * (strokes + between * (np.cumsum(strokes) > 0.01))


def wire(rng: Generator, sound: Float32Array) -> Float32Array:
    """Now and then the input clips, or has the band of a telephone."""
    if maybe(rng, 0.05):
        limit = np.float32(abs(sound).max() * rng.uniform(0.3, 0.9))
        sound = sound.clip(-limit, limit)
    if maybe(rng, 0.15):
        band = signal.ellip(8, 0.5, 80, rng.uniform(2800, 4000), fs=RATE_HZ, output="sos")
        sound = signal.sosfilt(band, sound).astype(np.float32)
    return sound
