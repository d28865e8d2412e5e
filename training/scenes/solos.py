"""Single notes that are easily taken for two, for their octave, or for none."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from numpy.random import Generator

from dspcore.arrays import Float32Array
from dspcore.sinusoids.series import partial_ratio
from training.scenes import instruments, keyboards, pieces
from training.scenes.instruments import Instrument, PitchedSound, attack, oscillate, still
from training.scenes.mix import Repertoire, draw_scene
from training.scenes.signals import TIMES_S, log_uniform, maybe, pick, ringing, to_hz, wander


def weak_odd_partials(rng: Generator) -> Instrument:
    """A plucked or bowed string whose odd partials are faint, or die long before the even ones."""
    plucked, numbers = maybe(rng, 0.6), np.arange(1.0, rng.integers(4, 17))
    stiffness = log_uniform(rng, 5e-6, 2e-4) * plucked

    def play(midi: float) -> PitchedSound:
        hz = to_hz(midi) * partial_ratio(numbers, stiffness)
        gains = numbers ** -rng.uniform(0.5, 2.2) * rng.lognormal(0, 0.7, len(hz))
        gains[1] = gains.max() * log_uniform(rng, 0.4, 4)
        gains[2::2] *= log_uniform(rng, 0.08, 1)
        fades = plucked * log_uniform(rng, 0.4, 2) * rng.lognormal(0, 0.4, len(hz))
        fades[::2] *= rng.uniform(1, 4)
        odd, even = (ringing(rng, hz[n::2], gains[n::2], fades[n::2]) for n in (0, 1))
        if plucked:
            return still((odd + even) * attack(0.003), midi)
        odd *= attack(log_uniform(rng, 0.02, 0.3)) * np.exp(wander(rng, 3, rng.uniform(0, 0.4)))
        even *= attack(log_uniform(rng, 0.03, 0.4)) * np.exp(wander(rng, 3, rng.uniform(0, 0.4)))
        return still(odd + even, midi)

    return Instrument(play, 35, 76, plucked)


def wide_vibrato(rng: Generator) -> Instrument:
    gains = np.arange(1.0, rng.integers(2, 20)) ** -rng.uniform(0.5, 1.6)

    def play(midi: float) -> PitchedSound:
        cycles = np.float32(rng.uniform(4.5, 7.5)) * TIMES_S + rng.random()
        midis = midi + rng.uniform(0.6, 1.2) * np.sin(2 * np.pi * cycles)
        return oscillate(rng, midis.astype(np.float32), np.stack((gains, gains)))

    return Instrument(play, 43, 88, False)


def _instrument(rng: Generator, cache: Path, **_: bool) -> Instrument:
    odds: dict[Callable[[Generator], Instrument], float] = {
        partial(instruments.sampled, cache_folder=cache): 3.0,
        weak_odd_partials: 3.0,
        partial(instruments.struck, odds=(2, 1, 1, 2, 1, 5, 2, 1, 1)): 2.5,
        keyboards.piano_treble: 2.5,
        keyboards.piano_bass: 0.5,
        wide_vibrato: 1.0,
    }
    return pick(rng, list(odds), list(odds.values()))(rng)


SOLOS = Repertoire(
    {"played": 3, "plain": 1}, {pieces.single: 6, pieces.repeated: 1, pieces.line: 1}, _instrument
)


def draw_solo(rng: Generator, cache: Path) -> tuple[Float32Array, np.void]:
    """A scene's sound, and its labels."""
    return draw_scene(rng, cache, SOLOS)
