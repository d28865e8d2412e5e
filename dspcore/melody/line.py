"""Which notes belong to the line, and which to a drone or an accompaniment heard in its rests."""

import math
from collections.abc import Sequence
from statistics import median

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray
from dspcore.melody.events import NoteEvent

# Set on one recorded singer: less loses the softest sung notes, and more keeps a drone's.
_BACKGROUND_DB = 16.0
_SOFT_CHORD_DB = 15.0  # below the line's usual level; a chord's level is that of one of its notes
_SHORTEST_SOFT_S = 0.15  # a briefer soft sound is more often a consonant or a finger's noise
_REACH_S = 3.0  # longer than a breath, and shorter than a phrase


def foreground(events: Sequence[NoteEvent]) -> list[NoteEvent]:
    """Leave out the events that are far softer than the notes on both sides. All are in order.

    A soft note that begins and ends by itself stays. A drone is only uncovered and covered again.
    """
    starts_s = np.array([event.start_s for event in events])
    ends_s = np.array([event.end_s for event in events])
    levels_db = np.array([event.level_dbfs for event in events], dtype=np.float64)  # None is NaN
    places = np.arange(len(events))
    before_db = _greatest(levels_db, np.searchsorted(ends_s, starts_s - _REACH_S), places)
    after_db = _greatest(levels_db, places + 1, np.searchsorted(starts_s, ends_s + _REACH_S))
    is_background = levels_db < np.fmin(before_db, after_db) - _BACKGROUND_DB
    is_background &= np.array([not _stands_alone(event) for event in events], dtype=bool)
    return [
        event for event, is_left_out in zip(events, is_background, strict=True) if not is_left_out
    ]


def is_mostly_chords(events: Sequence[NoteEvent]) -> bool:
    """Whether chords outlast the single notes. A soft introduction or interlude does not count."""
    alone = [event for event in events if not event.in_chord]
    levels_db = [event.level_dbfs for event in alone if event.level_dbfs is not None]
    least_db = median(levels_db) - _SOFT_CHORD_DB if levels_db else -math.inf
    chords = [e for e in events if e.in_chord and (e.level_dbfs is None or e.level_dbfs > least_db)]
    return sum(event.seconds for event in chords) > sum(event.seconds for event in alone)


def _stands_alone(event: NoteEvent) -> bool:
    return event.is_detached and not event.in_chord and event.seconds > _SHORTEST_SOFT_S


def _greatest(values: FloatArray, starts: NDArray[np.intp], ends: NDArray[np.intp]) -> FloatArray:
    """Return the maximum of each slice, or NaN for an empty one."""
    bounds = np.column_stack([starts, ends]).ravel()
    maxima = np.fmax.reduceat(np.append(values, np.nan), bounds)[::2]
    return np.where(starts < ends, maxima, np.nan)
