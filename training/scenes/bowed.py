"""Bowed notes that scratch, or that have faint subharmonics and so look like their lower octave."""

from pathlib import Path

import numpy as np
from numpy.random import Generator

from dspcore.arrays import Float32Array
from training.scenes import noises, pieces
from training.scenes.instruments import Instrument, PitchedSound, attack, oscillate
from training.scenes.mix import Repertoire, draw_scene
from training.scenes.signals import gain, log_uniform, maybe, unit, wander


def _bowed_string(rng: Generator, cache: Path, **_: bool) -> Instrument:
    is_low = maybe(rng, 0.6)

    def play(midi: float) -> PitchedSound:
        # The wave is built an octave down, so that its odd harmonics are the note's subharmonics.
        numbers = np.arange(1.0, 25)
        gains = np.zeros(2 * len(numbers))
        gains[1::2] = numbers ** -rng.uniform(0.2, 1.6) * rng.lognormal(0, 0.8, len(numbers))
        gains[1] *= log_uniform(rng, 0.05, 1)
        halves_db = rng.uniform(-70, -48, len(numbers))
        halves_db[:2] = rng.uniform(-45, -20, 2)
        gains[::2] = gains.max() * 10 ** (halves_db / 20)
        midis = midi - 12 + wander(rng, 10, log_uniform(rng, 0.005, 0.15))
        sound, curve = oscillate(rng, midis, gains * rng.lognormal(0, 0.3, (8, len(gains))))
        scratch = unit(noises.rush(rng, cache)) * gain(rng.uniform(-45, -20 if is_low else -8))
        swell = np.exp(wander(rng, 5, rng.uniform(0.05, 0.5))) * attack(log_uniform(rng, 0.02, 0.4))
        return (unit(sound) + scratch) * swell, curve + 12

    return Instrument(play, 28, 50, False) if is_low else Instrument(play, 55, 92, False)


BOWED = Repertoire({"played": 1, "plain": 1}, {pieces.single: 5, pieces.line: 1}, _bowed_string)


def draw_bowed(rng: Generator, cache: Path) -> tuple[Float32Array, np.void]:
    """A scene's sound, and its labels."""
    return draw_scene(rng, cache, BOWED)
