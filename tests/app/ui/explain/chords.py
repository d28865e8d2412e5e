"""Seeded chords of plucked, struck and weak-fundamental notes, as the talk captures them."""

import numpy as np

from app.formats.moments import Moment
from dspcore import midi_to_hz
from dspcore.frame import Note
from tests.strings import piano_b

KINDS = ("plucked", "struck", "weak fundamental")
SHAPES = (
    *((0, 4, 7), (0, 3, 7), (0, 4, 9), (0, 3, 8), (0, 5, 9), (0, 5, 7), (0, 3, 6)),
    *((0, 4, 7, 10), (0, 3, 7, 10), (0, 4, 7, 11), (0, 4, 7, 12), (0, 7, 16), (0, 7, 12, 15)),
    *((0, 7, 12, 16, 19, 24), (0, 5, 10, 15, 19, 24), (0, 4), (0, 7)),
)
# The frets of a guitar's open chords, from the lowest string up.
FINGERINGS = {
    **{"E": "022100", "Em": "022000", "E7": "020100", "G": "320003", "G7": "320001"},
    **{"C": "332010", "A": "002220", "Am": "002210", "D": "200232", "F": "133211"},
}
OPEN_STRINGS = (40, 45, 50, 55, 59, 64)
_LENGTH_S, _RUNG_S = 1.0, 0.5  # of a moment, and of the chord at its end


def chord_keys(random):
    """Two to six keys, the lowest from C2 to C5, and no higher than a guitar's for six."""
    shape = SHAPES[random.integers(len(SHAPES))]
    return [
        int(root + step)
        for root in [random.integers(36, 48 if len(shape) > 4 else 73)]
        for step in shape
    ]


def guitar_keys(random):
    """Six strings in an open chord, with a capo on up to the second fret."""
    frets, capo = random.choice(list(FINGERINGS.values())), int(random.integers(3))
    return [string + int(fret) + capo for string, fret in zip(OPEN_STRINGS, frets, strict=True)]


def _note(random, kind, midi, hz, age_s, rate_hz):
    """A decaying stiff string. A struck one is two strings that beat."""
    orders = np.arange(1, 13)
    stiffness = piano_b(midi) if kind == "struck" else 2e-5
    partials_hz = orders * hz * np.sqrt((1 + stiffness * orders**2) / (1 + stiffness))
    comb = np.abs(np.sin(np.pi * orders * random.uniform(0.1, 0.3)))  # of where it is excited
    levels = comb / orders ** random.uniform(1, 2) * 10 ** random.normal(0, 0.15, len(orders))
    if kind == "weak fundamental":
        levels[0] = levels[1:].max() * 10 ** random.uniform(-1.3, -0.3)  # 6 to 26 dB down
    levels *= 0.1 * 10 ** random.uniform(-0.4, 0) / levels.max() * (partials_hz < 0.45 * rate_hz)
    decay = random.uniform(0.5, 3) * (1 + partials_hz / 1500)
    turns = np.outer(partials_hz, age_s) + random.random((len(orders), 1))
    waves = np.sin(2 * np.pi * turns, dtype=np.float32)
    if kind == "struck":
        waves *= np.cos(np.pi * random.uniform(0, 6e-4) * np.outer(partials_hz, age_s) * 2)
    return levels @ (waves * np.exp(-np.outer(decay, age_s), dtype=np.float32))


def seeded_chord(seed, choose_keys=chord_keys):
    """The notes are the true ones, each up to 12 cents out of tune, in noise 25 to 50 dB down."""
    random = np.random.default_rng(seed)
    kind, rate_hz = KINDS[seed % len(KINDS)], int(random.choice([16000, 22050, 44100, 48000]))
    samples, notes = np.zeros(round(_LENGTH_S * rate_hz)), []
    for index, midi in enumerate(choose_keys(random)):
        cents, rung_s = random.uniform(-12, 12), _RUNG_S - 0.015 * index
        hz, age_s = midi_to_hz(midi + cents / 100), np.arange(round(rung_s * rate_hz)) / rate_hz
        samples[-len(age_s) :] += _note(random, kind, midi, hz, age_s, rate_hz)
        notes.append(Note(midi, hz, cents, 0.1))
    hiss = samples.std() * 10 ** random.uniform(-2.5, -1.25) * random.standard_normal(len(samples))
    return Moment(samples + hiss, rate_hz, tuple(notes), None)
