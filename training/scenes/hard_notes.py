"""The notes that are missed most: an upright's top keys, tines, and a note on an overtone."""

from pathlib import Path

import numpy as np
from numpy.random import Generator

from dspcore.arrays import Float32Array
from training.scenes import instruments, keyboards, pieces
from training.scenes.instruments import Instrument, PitchedSound, attack, still
from training.scenes.mix import Repertoire, draw_scene
from training.scenes.signals import log_uniform, maybe, pick, ringing, to_hz


def upright_treble(rng: Generator, _cache: Path, **_: bool) -> Instrument:
    """A dull knock up to 24 dB over a tone that falls 20 dB in as little as 0.1 s."""
    piano = keyboards.piano_treble(rng, fades=(9, 22), knocks_db=(2, 22), knees_hz=(100, 600))
    return piano._replace(lowest=99)


def tine(rng: Generator, _cache: Path, **_: bool) -> Instrument:
    """Nearly a sine, with a brief high overtone and faint neighbours that ring in sympathy."""
    fade, overtone = log_uniform(rng, 0.4, 5), rng.uniform(4.8, 7)

    def play(midi: float) -> PitchedSound:
        count = int(rng.integers(1, 6))
        neighbours = rng.choice([-1, 1], count) * rng.integers(2, 20, count)
        ratios = np.append([1, 2, overtone], 2 ** (rng.normal(neighbours, 0.2) / 12))
        levels_db = [0, rng.uniform(-60, -20), rng.uniform(-30, 0), *rng.uniform(-40, -14, count)]
        fades = fade * np.append([1, 2, rng.uniform(2, 12)], rng.uniform(0.5, 2, count))
        sound = ringing(rng, to_hz(midi) * ratios, 10 ** (np.array(levels_db) / 20), fades)
        return still(sound * attack(0.002), midi)

    return Instrument(play, 48, 96, True)


def _ringing_string(rng: Generator, cache: Path, **_: bool) -> Instrument:
    if maybe(rng, 0.35):
        return instruments.string(rng)
    while not (instrument := instruments.sampled(rng, cache)).fades:
        pass
    return instrument


REPERTOIRES = (
    Repertoire({"played": 3, "plain": 1}, {pieces.single: 3, pieces.repeated: 1}, upright_treble),
    Repertoire({"played": 2, "plain": 1}, {pieces.single: 4, pieces.line: 1}, tine),
    Repertoire({"played": 2, "plain": 1}, {pieces.takeover: 4, pieces.single: 1}, _ringing_string),
    Repertoire({"noise": 1}, {}, _ringing_string),  # so that a clink is not taken for a top key
)
ODDS = (5, 3, 8, 4)


def draw_hard_note(rng: Generator, cache: Path) -> tuple[Float32Array, np.void]:
    """A scene's sound, and its labels."""
    return draw_scene(rng, cache, pick(rng, REPERTOIRES, ODDS))
