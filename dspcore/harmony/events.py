"""A chord as it was played, and the key of a run of chords."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dspcore.music.keys import KeyEstimate, find_key
from dspcore.music.notes import note_name, split_chord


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


def chart_key(chords: Iterable[ChordEvent]) -> KeyEstimate:
    """Find the key from each chord's pitch classes, with its root counted twice."""
    counts = np.zeros(12)
    for event in chords:
        counts[list({note.midi % 12 for note in event.notes})] += 1
        if event.chord:
            counts[split_chord(event.chord)[0]] += 1
    return find_key(counts)
