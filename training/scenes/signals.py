"""The length and rate of a scene, and the arithmetic that its parts share."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy import fft

from dspcore.arrays import Float32Array, FloatArray
from dspcore.detect.features import STEP_S

RATE_HZ = 12000
STEP = round(STEP_S * RATE_HZ)
STEPS = 160
SIZE = STEPS * STEP
LENGTH_S = SIZE / RATE_HZ
TOP_HZ = 5800.0  # partials stop here, short of aliasing
TIMES_S = (np.arange(SIZE) / RATE_HZ).astype(np.float32)
STEP_TIMES_S = np.arange(1, STEPS + 1) * STEP_S
BINS_HZ = np.maximum(np.fft.rfftfreq(SIZE, 1 / RATE_HZ), 1).astype(np.float32)
OCTAVES = np.log2(BINS_HZ / 20).clip(0)  # above 20 Hz

Choice = TypeVar("Choice")


def pick(rng: Generator, choices: Sequence[Choice], odds: ArrayLike | None = None) -> Choice:
    shares = None if odds is None else np.asarray(odds, float) / np.sum(np.asarray(odds))
    return choices[int(rng.choice(len(choices), p=shares))]


def maybe(rng: Generator, chance: float) -> bool:
    return rng.random() < chance


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(low * (high / low) ** rng.random())


def gain(decibels: float) -> float:
    return float(10 ** (decibels / 20))


def to_hz(midi: ArrayLike) -> FloatArray:
    return np.asarray(440 * 2 ** ((np.asarray(midi, float) - 69) / 12))


def white(rng: Generator) -> Float32Array:
    return rng.standard_normal(SIZE, np.float32)


def unit(sound: Float32Array) -> Float32Array:
    """Scale to an RMS of 1."""
    return sound / np.float32(sound.std() + 1e-12)


def through(points: ArrayLike) -> Float32Array:
    """A line through evenly spaced points, over the whole scene."""
    values = np.asarray(points)
    return np.asarray(
        np.interp(TIMES_S, np.linspace(0, LENGTH_S, len(values)), values).astype(np.float32)
    )


def wander(rng: Generator, per_s: float, deviation: float) -> Float32Array:
    """A random line that turns `per_s` times a second."""
    return through(rng.normal(0, deviation, 2 + int(per_s * LENGTH_S)))


def curve(decibels: ArrayLike) -> Float32Array:
    """A frequency response through points evenly spaced in pitch."""
    points = np.asarray(decibels)
    places = np.linspace(0, OCTAVES[-1], len(points))
    return np.asarray(
        np.exp(np.interp(OCTAVES, places, points * np.log(10) / 20).astype(np.float32))
    )


def filtered(sound: Float32Array, response: ArrayLike) -> Float32Array:
    """Apply a frequency response. The ends wrap around."""
    return np.asarray(fft.irfft(fft.rfft(sound) * response, SIZE), np.float32)


def delayed(sound: Float32Array, delay_s: float) -> Float32Array:
    out, start = np.zeros(SIZE, np.float32), min(SIZE, int(delay_s * RATE_HZ))
    part = sound[: SIZE - start]
    out[start : start + len(part)] = part
    return out


def replayed(sound: Float32Array, speed: float, start: float = 0) -> Float32Array:
    """A scene's length of `sound`, taking `speed` samples of it for each."""
    places = start + np.arange(SIZE) * speed
    places = places[places < len(sound) - 1]
    below = places.astype(np.intp)
    low, high = sound[below].astype(np.float32), sound[below + 1].astype(np.float32)
    return delayed(low + (high - low) * (places - below).astype(np.float32), 0)


def ringing(rng: Generator, hz: ArrayLike, amplitudes: ArrayLike, fades: ArrayLike) -> Float32Array:
    """Sinusoids that fade by `fades` nepers a second. One matrix product makes them all."""
    hz, amplitudes, fades = np.broadcast_arrays(hz, amplitudes, fades)
    heard = hz < TOP_HZ
    poles = 2j * np.pi * hz[heard] - fades[heard]
    starts = amplitudes[heard] * np.exp(2j * np.pi * rng.random(len(poles)))
    coarse = starts * np.exp(np.outer(STEP_TIMES_S - STEP_S, poles))
    fine = np.exp(np.outer(poles, np.arange(STEP) / RATE_HZ))
    sound = (coarse @ fine).real.ravel()
    return np.asarray(sound * (abs(sound) > 1e-12), np.float32)  # denormal floats are slow


def levels(sound: Float32Array) -> FloatArray:
    """The RMS over the three steps up to each."""
    steps = sound.reshape(STEPS, STEP)
    powers = np.einsum("ij,ij->i", steps, steps) / STEP
    return np.asarray(np.sqrt(np.convolve(powers, np.ones(3) / 3)[:STEPS]) + 1e-12)
