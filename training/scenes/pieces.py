"""What is played: single notes, lines, chords and small pieces, as strokes in time."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from training.scenes.instruments import Instrument
from training.scenes.signals import LENGTH_S, log_uniform, maybe, pick

RINGS_S = 2 * LENGTH_S  # the end of a note that nobody damps
CHORDS = (
    (0, 4, 7), (0, 3, 7), (0, 4, 7, 10), (0, 4, 7, 11), (0, 3, 7, 10), (0, 4, 7, 9), (0, 3, 7, 9),
    (0, 2, 7), (0, 5, 7), (0, 3, 6), (0, 4, 8), (0, 3, 6, 10), (0, 3, 6, 9), (0, 2, 4, 7), (0, 7),
    (0, 4, 10), (0, 4, 11), (0, 3, 10), (0, 4, 7, 10, 14), (0, 4, 7, 11, 14), (0, 3, 7, 10, 14),
)  # fmt: skip
CHORD_ODDS = (10, 8, 5, 4, 4, *[1] * 16)
GUITAR = (40, 45, 50, 55, 59, 64)


class Stroke(NamedTuple):
    midi: float
    start_s: float
    end_s: float
    level_db: float
    turn: int  # strokes that are played together share one, and later ones have a higher


def _any_note(rng: Generator, instrument: Instrument) -> float:
    """Anywhere in the range, but more often in its middle."""
    share = rng.random() if maybe(rng, 0.6) else rng.beta(2.5, 3)
    return instrument.lowest + share * (instrument.highest - instrument.lowest)


def _first_s(rng: Generator) -> float:
    return 0.0 if maybe(rng, 0.15) else rng.uniform(0.05, 0.9)


def _starts_s(rng: Generator, count: int) -> list[float]:
    first_s, gaps = _first_s(rng), rng.uniform(0.4, 1, count)
    return [first_s, *(first_s + np.cumsum(gaps) / gaps.sum() * (LENGTH_S - first_s)).tolist()]


def single(rng: Generator, instrument: Instrument) -> list[Stroke]:
    start_s = _first_s(rng)
    end_s = start_s + rng.uniform(0.3, 2.2) if maybe(rng, 0.4) else RINGS_S
    return [Stroke(_any_note(rng, instrument), start_s, end_s, 0, 0)]


def repeated(rng: Generator, instrument: Instrument) -> list[Stroke]:
    """One string, plucked again and again, as in tuning."""
    midi, times_s = _any_note(rng, instrument), _starts_s(rng, int(rng.integers(2, 11)))
    open_string = rng.uniform(38, 72)
    if instrument.lowest <= open_string <= instrument.highest and maybe(rng, 0.6):
        midi = open_string
    return [
        Stroke(
            midi + rng.normal(0, 0.03),
            start_s,
            end_s - rng.uniform(0, 0.1),
            rng.uniform(-10, 0),
            turn,
        )
        for turn, (start_s, end_s) in enumerate(pairwise(times_s))
    ]


def line(rng: Generator, instrument: Instrument) -> list[Stroke]:
    """One note after another: legato, with rests, or each left to ring under the next."""
    rings = maybe(rng, 0.55 if instrument.fades else 0.1)
    times_s = _starts_s(rng, pick(rng, (2, 2, 3, 4) if rings else (2, 3, 5, 8, 12)))
    midi, rest, strokes = _any_note(rng, instrument), rng.uniform(0, 0.5) * maybe(rng, 0.4), []
    for turn, (start_s, next_s) in enumerate(pairwise(times_s)):
        end_s = RINGS_S if rings else next_s - rest * (next_s - start_s)
        level_db = rng.uniform(-20 if maybe(rng, 0.15) and not rings else -6, 0)
        strokes.append(Stroke(midi, start_s, end_s, level_db, turn))
        wide = maybe(rng, 0.6 if rings else 0.25)
        leap = pick(rng, (12, 12, 12, -12, -12, 19, 24, 7, 5, -5) if wide else range(-7, 8))
        midi += leap if instrument.lowest <= midi + leap <= instrument.highest else -leap
        midi += rng.normal(0, 0.05)
    return strokes


def _voicing(rng: Generator) -> list[int]:
    """A chord in close or open position or on a guitar, or notes that make no chord."""
    steps, root = pick(rng, CHORDS, CHORD_ODDS), int(rng.triangular(36, 52, 84))
    kind = pick(rng, ("close", "open", "guitar", "any"), (7, 3, 5, 4))
    if kind == "close":
        inversion = int(rng.integers(len(steps))) * maybe(rng, 0.4)
        return sorted(root + step + 12 * (index < inversion) for index, step in enumerate(steps))
    if kind == "open":
        bass = min(root, 55) - 12 * maybe(rng, 0.3)
        return sorted({bass, *(bass + step + 12 * int(rng.integers(1, 3)) for step in steps)})
    if kind == "guitar":
        fret, first = pick(rng, (0, 0, 0, 1, 2, 3, 5, 7)), pick(rng, (0, 0, 1, 1, 2))
        return sorted(
            {
                key + fret + min((root + step - key - fret) % 12 for step in steps)
                for key in GUITAR[first:]
            }
        )
    return sorted({root, *(root + rng.integers(1, 25, pick(rng, (1, 1, 1, 2, 3, 5)))).tolist()})


def chords(rng: Generator, instrument: Instrument) -> list[Stroke]:
    times_s, strokes = _starts_s(rng, pick(rng, (1, 1, 2, 2, 3, 4))), []
    tuning, mistuning = rng.uniform(-0.5, 0.5), rng.uniform(0, 0.08)
    unevenness_db, keys = rng.uniform(0, 11), _voicing(rng)
    for turn, (start_s, next_s) in enumerate(pairwise(times_s)):
        keys = keys if maybe(rng, 0.2) else _voicing(rng)
        octaves = max(0, np.ceil((instrument.lowest - keys[0]) / 12))
        octaves -= max(0, np.ceil((keys[-1] + 12 * octaves - instrument.highest) / 12))
        spread_s = rng.uniform(0, 0.03) * maybe(rng, 0.5)
        end_s = next_s - rng.uniform(0, 0.5) * maybe(rng, 0.3)
        for order, key in enumerate(keys if maybe(rng, 0.75) else keys[::-1]):
            midi = key + 12 * octaves + tuning + rng.normal(0, mistuning)
            level_db = -rng.uniform(0, unevenness_db)
            strokes.append(Stroke(midi, start_s + order * spread_s, end_s, level_db, turn))
    return strokes


def octaves(rng: Generator, instrument: Instrument) -> list[Stroke]:
    """A note and its octave, struck one just after the other, unlike the ranks of an organ."""
    low = float(np.clip(rng.uniform(34, 72), instrument.lowest, instrument.highest - 12))
    first_s, later_s = rng.uniform(0.05, 0.9), rng.uniform(0.035, 0.12)
    high = low + 12 + rng.normal(0, 0.03) * maybe(rng, 0.6)
    return [
        Stroke(low, first_s, RINGS_S, rng.uniform(-3, 0), 0),
        Stroke(high, first_s + later_s, RINGS_S, rng.uniform(-4, 0), 0),
    ]


def takeover(rng: Generator, instrument: Instrument) -> list[Stroke]:
    """A note that is left to ring, and then one that shares its partials."""
    leap = pick(rng, (12, 19, 24, -12, 0), (12, 2, 2, 1, 3))
    first = float(
        np.clip(rng.uniform(28, 76), instrument.lowest - min(leap, 0), instrument.highest - leap)
    )
    first_s, later_s = rng.uniform(0.05, 0.5), rng.uniform(0.35, 1.5)
    second = first + leap + rng.normal(0, 0.04)
    return [
        Stroke(first, first_s, RINGS_S if leap else first_s + later_s, 0, 0),
        Stroke(second, first_s + later_s, RINGS_S, rng.uniform(-7, 2), 1),
    ]


def music(rng: Generator, instrument: Instrument) -> list[Stroke]:
    """Broken chords and a tune, in notes that overlap."""
    strokes: list[Stroke] = []
    beat_s, tuning, keys = log_uniform(rng, 0.13, 0.5), rng.uniform(-0.5, 0.5), _voicing(rng)
    for turn, time_s in enumerate(np.arange(_first_s(rng), LENGTH_S, beat_s).tolist()):
        keys = _voicing(rng) if maybe(rng, 0.15) else keys
        played = rng.permutation(keys)[: pick(rng, (0, 1, 2, 3, 4), (1, 8, 2, 2, 1))].tolist()
        for key in played if maybe(rng, 0.8) else [keys[-1] + int(rng.integers(1, 8))]:
            start_s, midi = time_s + rng.uniform(0, 0.03), key + tuning + rng.normal(0, 0.04)
            strokes = [  # a string that is played again stops first
                old._replace(end_s=min(old.end_s, start_s)) if abs(old.midi - midi) < 0.5 else old
                for old in strokes
            ]
            end_s = start_s + beat_s * pick(rng, (0.6, 1, 1, 2, 3, 4))
            strokes.append(Stroke(midi, start_s, end_s, rng.uniform(-10, 0), turn))
    return strokes


def drones(rng: Generator, instrument: Instrument) -> list[Stroke]:
    """A tune over one to three fainter notes that go on."""
    bass = max(rng.uniform(36, 57), instrument.lowest)
    steps = pick(rng, ((0,), (0, 12), (0, 12), (0, 7), (0, 7, 12)))
    times_s = _starts_s(rng, pick(rng, (1, 1, 2, 4, 7)))
    first_s = times_s[0] * maybe(rng, 0.6)
    return [Stroke(bass + step, first_s, RINGS_S, rng.uniform(-15, -4), 0) for step in steps] + [
        Stroke(bass + int(rng.integers(13, 34)), start_s, end_s, 0, turn + (start_s > first_s))
        for turn, (start_s, end_s) in enumerate(pairwise(times_s))
    ]
