"""How far a player's tuning moved over a piece."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.melody.events import NoteEvent

_LEAST_NOTES = 8
# A note's own fault is taken to vary 5 times as much, in variance, as its playings do about it.
_FAULT_RIDGE = 0.2


class Drift(NamedTuple):
    cents: float  # from the first note to the last
    error_cents: float  # its standard error


def fit_drift(events: Sequence[NoteEvent]) -> Drift | None:
    """Fit a line to the notes' cents, by least squares with a random effect for each note.

    So a tune that ends on an instrument's sharp notes has not risen.
    """
    if len(events) < _LEAST_NOTES:
        return None
    _, notes, counts = np.unique([e.midi for e in events], return_inverse=True, return_counts=True)
    shares = 1 - np.sqrt(_FAULT_RIDGE / (_FAULT_RIDGE + counts))

    def without_faults(values: FloatArray) -> FloatArray:
        return np.asarray(values - (shares * np.bincount(notes, values) / counts)[notes])

    cents = without_faults(np.array([event.cents for event in events]))
    line = (np.linspace(0, 1, len(events)), np.ones(len(events)))
    design = np.column_stack([without_faults(column) for column in line])
    covariance = np.linalg.inv(design.T @ design)
    fit = covariance @ design.T @ cents
    variance = np.square(cents - design @ fit).sum() / (len(events) - len(line))
    return Drift(float(fit[0]), float(np.sqrt(variance * covariance[0, 0])))
