"""Name the notes that sound together, allowing for an instrument that is out of tune as a whole."""

import cmath
import math
from collections.abc import Sequence

from dspcore.music.cents import cents_to_hz
from dspcore.music.notes import cents_between
from dspcore.music.tuning import BORDER_CENTS, Target, Tuning

_SEMITONE_CENTS = 100


def common_offset_cents(
    tuning: Tuning, pitches_hz: Sequence[float], held: Sequence[Target | None]
) -> float:
    """Return how far a chord as a whole is from the tuning: the circular mean of its deviations.

    A quarter tone sharp is also a quarter tone flat, so the notes `held` a moment ago decide that.
    """
    if len(pitches_hz) < 2:
        return 0.0
    deviations = [cents_between(hz, tuning.nearest_note(hz).hz) for hz in pitches_hz]
    # The 1 is one more note that is in tune. It decides when the real ones cancel each other.
    total = 1 + sum(cmath.rect(1, math.tau * cents / _SEMITONE_CENTS) for cents in deviations)
    offset = cmath.phase(total) / math.tau * _SEMITONE_CENTS
    other = offset - math.copysign(_SEMITONE_CENTS, offset)
    before = [cents_between(hz, note.hz) for hz, note in zip(pitches_hz, held, strict=True) if note]
    if before and abs(other) < _SEMITONE_CENTS / 2 + BORDER_CENTS:
        mean_before = sum(before) / len(before)
        return min(offset, other, key=lambda cents: abs(cents - mean_before))
    return offset


def name_note(tuning: Tuning, hz: float, held: Target | None, offset_cents: float) -> Target:
    """Return the note that `hz` stands for in a chord that is `offset_cents` off as a whole."""
    return tuning.nearest_note(hz / cents_to_hz(offset_cents), held)
