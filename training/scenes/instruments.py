"""Instruments: each has a range, and makes a note and its pitch curve for a MIDI number."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import fft

from dspcore.arrays import Float32Array, FloatArray
from dspcore.sinusoids.series import partial_ratio
from training.scenes import fonts
from training.scenes.signals import (
    LENGTH_S,
    RATE_HZ,
    SIZE,
    STEP,
    STEPS,
    TIMES_S,
    TOP_HZ,
    log_uniform,
    maybe,
    pick,
    ringing,
    to_hz,
    wander,
    white,
)

PitchedSound = tuple[
    Float32Array, FloatArray
]  # the sound, and its MIDI number at the end of each step
TABLE = 2048  # samples in one period of a wave table

# The overtones of things that are struck, as ratios to the note that is heard.
MODES = (
    (2.756, 5.404, 8.933),  # a free bar
    (4.0, 9.9),  # a marimba's or vibraphone's carved bar
    (3.0, 6.2),  # a xylophone's
    (6.267, 17.55),  # a tine or a tuning fork
    (5.6, 14.0),  # a tine on a bridge
    (1.593, 2.136, 2.295, 2.653, 2.917),  # a drum's head
    (1.504, 1.742, 2.0, 2.245, 2.494, 2.8),  # a kettledrum
    (2.83, 5.42, 8.77),  # a bowl
    (2.32, 4.25, 6.63),  # a glass
)


class Instrument(NamedTuple):
    play: Callable[[float], PitchedSound]
    lowest: float
    highest: float
    fades: bool
    knock: Callable[[], Float32Array] | None = None  # its own, for a note whose RMS is 1


def still(sound: Float32Array, midi: float) -> PitchedSound:
    return sound, np.full(STEPS, midi)


def attack(length_s: float) -> Float32Array:
    return np.asarray(np.minimum(1, TIMES_S / np.float32(length_s)))


def oscillate(rng: Generator, midis: Float32Array, harmonics: FloatArray) -> PitchedSound:
    """Follow `midis`, a pitch for each sample, fading through the rows of `harmonics` in turn."""
    hz = 440 * np.exp2((midis - 69) / 12)
    numbers = np.arange(1, harmonics.shape[1] + 1)
    places = np.linspace(0, len(harmonics) - 1, SIZE, endpoint=False, dtype=np.float32)
    rows = places.astype(np.intp)
    highest = np.maximum.reduceat(hz, np.searchsorted(rows, np.arange(len(harmonics) - 1)))
    highest = np.maximum(np.append(highest, 0), np.insert(highest, 0, 0))
    harmonics = harmonics * (numbers * highest[:, None] < TOP_HZ)
    phases = np.exp(2j * np.pi * rng.random(len(numbers)))
    tables = fft.irfft(np.pad(harmonics * phases, ((0, 0), (1, 0))), TABLE) * TABLE / 2
    tables = np.concatenate((tables, tables[:, :1]), axis=1).astype(np.float32).ravel()
    cycle = np.cumsum(hz, dtype=float) / RATE_HZ % 1 * TABLE
    cells, part = cycle.astype(np.intp) + rows * (TABLE + 1), (cycle % 1).astype(np.float32)
    now, then = (
        tables[at] + (tables[at + 1] - tables[at]) * part for at in (cells, cells + TABLE + 1)
    )
    return now + (then - now) * (places % 1), midis[STEP - 1 :: STEP].astype(float)


def _timbre(rng: Generator) -> Callable[[float], FloatArray]:
    """A family of harmonic spectra, which differ a little from note to note."""
    most = pick(rng, (2, 3, 5, 9, 20, 100), (1, 1, 2, 4, 5, 9))
    tilt, knee_hz = rng.uniform(0, 1.7), log_uniform(rng, 500, 8000)
    roughness, plucked_at = rng.uniform(1, 8), rng.uniform(0.06, 0.5) * maybe(rng, 0.4)
    even = log_uniform(rng, 0.02, 0.4) if maybe(rng, 0.12) else 1.0

    def spectrum(midi: float) -> FloatArray:
        hz = float(to_hz(midi))
        numbers = np.arange(1.0, max(1, min(most, int(TOP_HZ / hz))) + 1)
        gains = numbers**-tilt / (1 + (numbers * hz / max(knee_hz, hz)) ** 2)
        gains *= 10 ** (rng.normal(0, roughness, len(numbers)) / 20)
        gains *= 0.05 + abs(np.sin(np.pi * numbers * plucked_at)) if plucked_at else 1
        gains[1::2] *= even
        if len(gains) > 3 and midi < 70:
            if maybe(rng, 0.25):  # a small body loses the lowest partials
                gains[: rng.integers(1, 2 + int(200 / hz))] *= log_uniform(rng, 0.01, 0.3)
            if maybe(rng, 0.2):  # and a resonance lifts one
                gains[rng.integers(1, min(6, len(gains)))] *= rng.uniform(2, 6)
        return np.asarray(gains / gains.max())

    return spectrum


def string(rng: Generator) -> Instrument:
    """A stiff string, or a course of two that beat."""
    timbre, stiffness = _timbre(rng), log_uniform(rng, 5e-6, 5e-4)
    piano, fade = maybe(rng, 0.45), log_uniform(rng, 0.3, 5)
    apart_cents = log_uniform(rng, 0.3, 12)

    def play(midi: float) -> PitchedSound:
        gains = timbre(midi)
        numbers = np.arange(1.0, len(gains) + 1)
        b = max(stiffness, 5e-5) * 2 ** max(0, (midi - 58) / 8) if piano else stiffness
        hz = to_hz(midi) * partial_ratio(numbers, b)
        fades = fade * (0.7 + hz / log_uniform(rng, 400, 4000)) * rng.lognormal(0, 0.4, len(hz))
        fades[0] *= rng.uniform(2, 6) if midi < 66 and len(hz) > 3 and maybe(rng, 0.15) else 1
        second = log_uniform(rng, 0.03, 0.9)  # rings on after the first has faded
        strays = rng.integers(len(hz), size=rng.integers(12) * piano)  # the string's long modes
        stray_hz = hz[strays] + hz[0] * rng.uniform(0.1, 0.9, len(strays))
        sound = ringing(
            rng,
            np.concatenate((hz, hz * 2 ** (rng.normal(0, apart_cents) / 1200), stray_hz)),
            np.concatenate((gains, second * gains, gains[strays] * log_uniform(rng, 0.02, 0.2))),
            np.concatenate((fades, fades * rng.uniform(0.15, 1), 2 * fades[strays])),
        )
        return still(sound * attack(0.003), midi)

    return Instrument(play, 21, 108 if piano else 90, True)


def struck(rng: Generator, odds: tuple[int, ...] = (5, 2, 2, 4, 3, 2, 1, 1, 1)) -> Instrument:
    """A bar, a tine or a drum, and now and then a neighbour that rings in sympathy."""
    ratios = np.array(pick(rng, MODES, odds))
    drum, fade = ratios[0] < 2, log_uniform(rng, 0.6, 7)

    def play(midi: float) -> PitchedSound:
        others = np.append(
            ratios * rng.normal(1, 0.005 if drum else 0.04, len(ratios)),
            2 ** rng.uniform(0.2, 3, rng.integers(3)),
        )
        gains = 10 ** (rng.uniform(-26, -2 if drum else 2, len(others)) / 20)
        gains[len(ratios) :] = 10 ** (rng.uniform(-32, -13, len(others) - len(ratios)) / 20)
        fades = fade * np.append(1, rng.uniform(0.8, 1 + others.clip(0, 5)))
        sound = ringing(rng, to_hz(midi) * np.append(1, others), np.append(1, gains), fades)
        return still(sound * attack(0.002), midi)

    return Instrument(play, 38 if drum else 50, 67 if drum else 108, True)


def held(rng: Generator) -> Instrument:
    """A bowed or blown tone, with vibrato of a semitone or less, breath, or a second reed."""
    timbre, breath = _timbre(rng), log_uniform(rng, 0.002, 0.2)
    depth = pick(rng, (0, rng.uniform(0, 0.35), rng.uniform(0.3, 1.25)), (4, 3, 3))
    reeds_cents = rng.uniform(2, 25) if not depth and maybe(rng, 0.3) else 0

    def play(midi: float) -> PitchedSound:
        swing = np.sin(np.float32(2 * np.pi * rng.uniform(4, 7.5)) * TIMES_S + rng.uniform(0, 7))
        midis = wander(rng, 8, log_uniform(rng, 0.003, 0.08))
        midis += midi + depth * swing
        midis += rng.normal(0, 0.7) * maybe(rng, 0.3) * np.exp(-TIMES_S / 0.06)
        gains = timbre(midi + depth)
        harmonics = gains * rng.lognormal(0, rng.uniform(0, 0.4), (rng.integers(2, 12), len(gains)))
        sound, curve = oscillate(rng, midis, harmonics)
        if reeds_cents:
            sound += oscillate(rng, midis + reeds_cents / 100, harmonics)[0]
        sound += white(rng) * np.float32(breath * sound.std())
        sound *= np.exp(wander(rng, 4, rng.uniform(0, 0.3))) * attack(log_uniform(rng, 0.005, 0.2))
        return sound, curve

    return Instrument(play, 21, 100, False)


def generator(rng: Generator) -> Instrument:
    """The exact waves of a signal generator: sine, saw, square, triangle and the like."""
    most = pick(rng, (1, 2, 3, 4, 6, 8, 10, 14, 20, 40, 200), (9, 1, 2, 1, 1, 2, 3, 1, 1, 2, 2))
    tilt, odd = pick(rng, (0, 0.5, 1, 2), (1, 1, 8, 1)), maybe(rng, 0.2)
    missing = pick(rng, (0, 1, 2), (12, 1.5, 0.5)) * (most > 3 and not odd)
    fade = log_uniform(rng, 0.3, 3) * maybe(rng, 0.35)

    def play(midi: float) -> PitchedSound:
        numbers = np.arange(1.0 + missing * (midi < 62), most + 1, 1 + odd)
        fades = fade * (0.85 + 0.15 * numbers)
        return still(ringing(rng, to_hz(midi) * numbers, numbers**-tilt, fades), midi)

    return Instrument(play, 20.7, 108.5, fade > 0)


def sampled(rng: Generator, cache_folder: Path) -> Instrument:
    """A sound font's instrument. A note may borrow the timbre of a higher key."""
    notes, fades = fonts.draw_patch(rng, cache_folder)
    borrowed = rng.uniform(0, 5) * maybe(rng, 0.4)

    def play(midi: float) -> PitchedSound:
        key = min(notes, key=lambda key: abs(key - midi - borrowed))
        return still(fonts.retuned(notes, key, midi), midi)

    return Instrument(play, min(notes), max(notes), fades)


def _vowels(rng: Generator, midis: Float32Array, count: int) -> FloatArray:
    """A voice's harmonics at `count` moments, through formants that move."""
    at = np.linspace(0, SIZE - 1, count).astype(np.intp)
    numbers = np.arange(1.0, 61)
    hz, sharpness = to_hz(midis[at])[:, None] * numbers, rng.uniform(50, 140)
    response = np.full(hz.shape, rng.uniform(0.05, 0.6))
    for low, high, height in ((250, 950, 3), (750, 2500, 2.5), (2300, 3400, 1.5)):
        moving = np.interp(at, np.linspace(0, SIZE, 12), rng.uniform(low, high, 12))
        response += height / np.hypot(1, (hz - moving[:, None]) / sharpness)
    return np.asarray(response * numbers ** -rng.uniform(0.6, 2.4))


def sing(rng: Generator, midi: float) -> PitchedSound:
    """A phrase that slides from note to note, with vibrato, jitter, consonants and breaths."""
    count, leaps = int(rng.integers(2, 16)), (0, 0, -1, 1, -2, 2, -2, 2, -3, 3, 4, -4, 5, -5, 7, -7)
    changes = np.sort(rng.uniform(0, LENGTH_S, count))
    midis = midi + wander(rng, 12, rng.uniform(0.03, 0.3)) + wander(rng, 90, rng.uniform(0, 0.15))
    voiced = np.ones(SIZE, np.float32)
    for change_s in changes.tolist():
        since_s = TIMES_S - change_s
        midis += pick(rng, leaps) * (0.5 + 0.5 * np.tanh(since_s / rng.uniform(0.015, 0.07)))
        if maybe(rng, 0.5):  # a consonant or a breath, and a scoop out of it
            half_s = log_uniform(rng, 0.015, 0.2)
            voiced *= np.clip(
                (abs(since_s + half_s) - half_s) / 0.025, rng.uniform(-0.3, 0.3), 1
            ).clip(0)
            midis += rng.uniform(-2.5, 1.5) * np.exp(-np.minimum(abs(since_s) / 0.05, 30))
    depth = pick(rng, (rng.uniform(0, 0.7), rng.uniform(0.7, 1.2)), (4, 1))
    midis += depth * np.sin(np.float32(2 * np.pi * rng.uniform(4.5, 7)) * TIMES_S)
    midis = midis.clip(35, 89)
    sound, curve = oscillate(rng, midis, _vowels(rng, midis, 40))
    sound += white(rng) * sound * np.float32(log_uniform(rng, 0.01, 0.3))
    swell = np.exp(wander(rng, 6, rng.uniform(0.1, 0.6)) + wander(rng, 70, rng.uniform(0, 0.15)))
    return sound * swell * voiced * attack(0.03), curve
