"""What a teacher would pick out of a tune: a drift, and the note that is always off."""

from collections import defaultdict
from statistics import fmean, median
from typing import NamedTuple

import numpy as np

from dspcore.melody.intonation import Intonation, NoteSummary
from dspcore.music.tuning import Target

_STANDARD_ERRORS = 2.5  # a smaller drift may be chance
# A note that was played less often and for less time in all may have been a slip.
_LEAST_COUNT = 3
_LEAST_S = 1.5


class Habit(NamedTuple):
    note: NoteSummary
    is_each_time: bool  # every playing of it was off in the same direction


def clear_drift_cents(intonation: Intonation, tolerance_cents: float) -> float:
    """Return the drift if it is surely there and large enough to matter, and otherwise 0."""
    cents, error_cents = intonation.drift_cents or 0.0, intonation.drift_error_cents or 0.0
    return cents if abs(cents) > max(tolerance_cents, _STANDARD_ERRORS * error_cents) else 0.0


def own_in_tune_percent(intonation: Intonation, tolerance_cents: float) -> float:
    """Return the share of some events that are in tune with the player's own pitch."""
    own_cents = _own_cents(intonation, tolerance_cents)
    return 100 * fmean(abs(round(cents)) <= tolerance_cents for cents in own_cents)


def worst_habit(intonation: Intonation, tolerance_cents: float) -> Habit | None:
    """Return the note that is most surely off against the player's own pitch, if any is."""
    playings: dict[Target, list[float]] = defaultdict(list)
    own_cents = _own_cents(intonation, tolerance_cents)
    for event, cents in zip(intonation.events, own_cents, strict=True):
        playings[event.target].append(cents)
    is_consistent = own_in_tune_percent(intonation, tolerance_cents) > 50
    worst, worst_evidence = None, 0.0
    for note in intonation.notes:
        # It must be off both as the summary gives it and with the drift taken out.
        side = np.sign(intonation.relative_cents(note))
        off_cents = [side * cents for cents in playings[note.target]]
        typical_cents = min(median(off_cents), abs(intonation.relative_cents(note)))
        is_established = note.count >= _LEAST_COUNT or note.seconds >= _LEAST_S
        evidence = typical_cents * note.count**0.5
        is_fault = round(typical_cents) > tolerance_cents
        # A note that is in tune is a fault only where the others agree on another pitch.
        is_fault &= is_consistent or abs(round(note.cents)) > tolerance_cents
        if is_established and is_fault and evidence > worst_evidence:
            worst = Habit(note, bool(min(off_cents) > tolerance_cents / 2))
            worst_evidence = evidence
    return worst


def _own_cents(intonation: Intonation, tolerance_cents: float) -> list[float]:
    """Return each event's cents from the player's own pitch at that point of the tune."""
    cents = np.array([event.cents for event in intonation.events]) - intonation.offset_cents
    places = np.linspace(-1 / 2, 1 / 2, len(cents))
    own_cents: list[float] = (
        cents - clear_drift_cents(intonation, tolerance_cents) * places
    ).tolist()
    return own_cents
