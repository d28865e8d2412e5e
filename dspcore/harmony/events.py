"""A chord as it was played, and the key of a run of chords."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dspcore.music.chords import TEMPLATES
from dspcore.music.keys import KeyEstimate, find_key
from dspcore.music.notes import note_name, split_chord

_BAR_S, _MOST_BARS = 2.0, 4  # A chord counts once for each bar that it lasts.
_OUTER_WEIGHT = 1.0  # A piece mostly begins and ends on its tonic, so those chords count more.
# A kind's first template is its whole one. The second of a ninth chord is no part of its triad.
_TRIADS = {
    kind: [step for step in steps if step != 2 or len(steps) == 3][:3]
    for _, kind, steps in reversed(TEMPLATES)
}


class ChordNote(NamedTuple):
    """One note of a `ChordEvent`. `level_dbfs` is its fundamental's, at its loudest.

    >>> ChordNote(midi=61, level_dbfs=-20.0).name
    'C#4'
    """

    midi: int
    level_dbfs: float

    @property
    def name(self) -> str:
        return note_name(self.midi)


@dataclass(frozen=True, slots=True)
class ChordEvent:
    """One chord of a chart. `chord` is None for notes that sound together and have no name.

    >>> ChordEvent(start_s=0.5, end_s=2.0, chord="Am", notes=(ChordNote(57, -20.0),)).seconds
    1.5
    """

    start_s: float
    end_s: float
    chord: str | None
    notes: tuple[ChordNote, ...]  # from low to high

    @property
    def seconds(self) -> float:
        return self.end_s - self.start_s


def chart_key(chords: Sequence[ChordEvent]) -> KeyEstimate:
    """Find the key from the chords' triads. Their sevenths would put a blues in another key."""
    counts = np.zeros(12)
    for index, event in enumerate(chords):
        if event.chord:
            root, kind = split_chord(event.chord)
            triad = _TRIADS[kind]
            is_outer = index in (0, len(chords) - 1)
            weight = min(event.seconds / _BAR_S, _MOST_BARS) + _OUTER_WEIGHT * is_outer
            counts[[(root + interval) % 12 for interval in triad]] += weight
    key, confidence = find_key(counts)
    # The same notes make a major key, its relative minor and the modes. Only the tonic tells them.
    outer_roots = [split_chord(e.chord)[0] for e in (*chords[:1], *chords[-1:]) if e.chord]
    return KeyEstimate(key, confidence if key.tonic in outer_roots else confidence / 2)
