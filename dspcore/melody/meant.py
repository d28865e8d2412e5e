"""The notes that a player meant, judged by their own tuning and by the key.

The player's own tuning is a random walk from note to note, found by the Viterbi algorithm. Its
constants are round figures for untrained singers, tried on synthesized tunes and fitted to none.
Pitches are in cents, with a MIDI note's target at 100 times its number.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray
from dspcore.melody.events import NoteEvent
from dspcore.music.keys import Key, KeyEstimate, find_key
from dspcore.music.tuning import Target, Tuning

KeyChoice = Key | Literal["auto"] | None

_OFFSETS_CENTS = np.arange(-200.0, 201.0, 5.0)  # the tunings that a player may have
_IN_TUNE = len(_OFFSETS_CENTS) // 2
# Costs are negative natural logarithms of probabilities.
_WALK_COSTS = ((_OFFSETS_CENTS - _OFFSETS_CENTS[:, np.newaxis]) / 5.0) ** 2 / 2  # 5 cents a note
_START_COSTS = (_OFFSETS_CENTS / 40.0) ** 2 / 2  # a player starts about 40 cents off
_STAY_COSTS = _START_COSTS / 1000  # of two tunings a semitone apart, the nearer wins in the end
_RESTART_S = 4.0  # after a rest this long, a player may start in a new tuning
_RESTART_COST = 2.0
_OWN_TUNING_COST = 2.0  # most instruments are in tune, so another tuning needs this much evidence
_SLIP_PROBABILITY = 0.02  # of a note that is nowhere near any target
_SCATTER_CENTS = (12.0, 28.0)  # the least and the most that notes scatter about the tuning
_FOREIGN_PROBABILITY = 0.1  # of a note outside the key, against one inside it

_CHROMATIC_CENTS = 33.0  # a note outside the key is named as one if it is this near to it
_LEAST_NOTES = 8  # fewer say nothing of a key
_LEAST_IN_KEY = 0.85  # of the clear notes; music with fewer is not named by any one key
_FIRST_WEIGHT, _LAST_WEIGHT = 1.0, 2.0  # added, since a tune tends to begin and end on its tonic


class MeantNotes(NamedTuple):
    events: list[NoteEvent]
    key: KeyEstimate | None  # None if it is turned off, or no key holds the notes


def parse_key_choice(text: str) -> KeyChoice:
    """Read "auto", "none" or a key such as "F major". Raises ValueError."""
    word = text.strip().lower()
    return "auto" if word == "auto" else None if word == "none" else Key.parse(text)


def meant_notes(events: Sequence[NoteEvent], tuning: Tuning, choice: KeyChoice) -> MeantNotes:
    """Give each event the target that was meant. A scale without twelve notes is left alone."""
    chosen = KeyEstimate(choice, 1.0) if isinstance(choice, Key) else None
    is_chromatic = not (tuning.strings or tuning.locked_target)
    if not (events and is_chromatic and events[0].target.degree is None):
        return MeantNotes(list(events), chosen)
    pitches = np.array([100 * event.midi + event.cents for event in events])
    follows_rest = [True, *(b.start_s - a.end_s > _RESTART_S for a, b in pairwise(events))]
    weights = _key_weights(events)
    key = chosen
    if not chosen:
        own = pitches - _own_tuning_cents(pitches, follows_rest, None)
        key = _likely_key(own, weights) if choice else None
    if key:
        own = pitches - _own_tuning_cents(pitches, follows_rest, key.key)
    midis = _nearest_midis(own, key.key if key else None).tolist()
    renamed = [
        event if midi == event.midi else replace(event, target=Target(midi, tuning.note_hz(midi)))
        for event, midi in zip(events, midis, strict=True)
    ]
    return MeantNotes(renamed, key)


def _own_tuning_cents(pitches: FloatArray, follows_rest: list[bool], key: Key | None) -> FloatArray:
    """Return the player's tuning at each note."""
    classes_cents = np.round(pitches[:, np.newaxis] - _OFFSETS_CENTS).astype(int) % 1200
    note_costs = _note_costs(_scatter_cents(pitches), key)[classes_cents] + _STAY_COSTS
    costs = np.zeros(len(_OFFSETS_CENTS))
    origins = np.zeros(note_costs.shape, dtype=int)
    states = np.arange(len(_OFFSETS_CENTS))
    for index, is_restart in enumerate(follows_rest):
        ways = costs + _WALK_COSTS
        if is_restart:
            ways = np.minimum(ways, costs + _START_COSTS[:, np.newaxis] + _RESTART_COST)
        origins[index] = ways.argmin(axis=1)
        costs = (ways[states, origins[index]] if index else _START_COSTS) + note_costs[index]
    if note_costs[:, _IN_TUNE].sum() < costs.min() + _OWN_TUNING_COST:
        return np.zeros(len(pitches))
    path = [int(costs.argmin())]
    for row in origins[:0:-1]:
        path.append(row[path[-1]])
    return _OFFSETS_CENTS[path[::-1]]


def _scatter_cents(pitches: FloatArray) -> float:
    """Return the notes' deviation from their intervals, which a slow drift does not change."""
    least, most = _SCATTER_CENTS
    resultant = np.cos(2 * np.pi * np.diff(pitches) / 100).sum() / max(len(pitches) - 1, 1)
    if resultant <= 0:
        return most
    return float(np.clip(100 / (2 * np.pi) * np.sqrt(-np.log(resultant)), least, most))


def _note_costs(scatter_cents: float, key: Key | None) -> FloatArray:
    """Return the cost of a note at each whole cent of an octave from C."""
    classes = np.arange(13)
    priors = np.where(_is_in_key(classes, key), 1.0, _FOREIGN_PROBABILITY)
    apart = (np.arange(1200)[:, np.newaxis] - 100 * classes) / scatter_cents
    return np.asarray(-np.log(np.exp(-(apart**2) / 2) @ priors + _SLIP_PROBABILITY))


def _key_weights(events: Sequence[NoteEvent]) -> FloatArray:
    lengths_s = np.array([event.seconds for event in events])
    weights: FloatArray = np.sqrt(lengths_s / np.median(lengths_s)).clip(1 / 2, 2)
    weights[0] += _FIRST_WEIGHT
    weights[-1] += _LAST_WEIGHT
    return weights


def _likely_key(pitches: FloatArray, weights: FloatArray) -> KeyEstimate | None:
    """Find the key from the notes that are clearly one note or another."""
    midis = _nearest_midis(pitches, None)
    is_clear = np.abs(pitches - 100 * midis) <= _CHROMATIC_CENTS
    if len(midis) < _LEAST_NOTES or not is_clear.any():
        return None
    estimate = find_key(np.bincount(midis % 12, weights * is_clear, minlength=12))
    return estimate if _is_in_key(midis[is_clear], estimate.key).mean() >= _LEAST_IN_KEY else None


def _nearest_midis(pitches: FloatArray, key: Key | None) -> NDArray[np.int_]:
    """A pitch between two notes is the one that is in the key."""
    nearest = np.round(pitches / 100).astype(int)
    off_cents = pitches - 100 * nearest
    other = nearest + np.sign(off_cents).astype(int)
    is_between = np.abs(off_cents) > _CHROMATIC_CENTS
    return np.where(is_between & ~_is_in_key(nearest, key) & _is_in_key(other, key), other, nearest)


def _is_in_key(midis: NDArray[np.int_], key: Key | None) -> NDArray[np.bool_]:
    return np.isin(midis % 12, list(key.scale if key else range(12)))
