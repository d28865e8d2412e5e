"""Which notes and peaks of a spectrum get a label, and the numbers that it carries."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from dspcore.arrays import power_to_dbfs
from dspcore.frame import Note
from dspcore.measure.scaling import Scaling
from dspcore.measure.spots import Spot

MOST_PEAKS = 4  # notes included, so that a chord is not buried under its overtones
_RANGE_DB = 80
_SAME_SHARE = 0.015  # a quarter of a semitone


@dataclass(frozen=True)
class Tag:
    hz: float
    level_db: float
    home_hz: float  # its label stands here, so that a wavering pitch does not shake it
    midi: int | None = None  # for a note


def is_same(hz: float, other_hz: float) -> bool:
    return abs(hz - other_hz) < _SAME_SHARE * hz


def note_tags(notes: Sequence[Note], tones: Iterable[Spot], scaling: Scaling) -> list[Tag]:
    """A note has the level of its peak among `tones`, or else its own."""
    gains = scaling.gain(np.array([note.hz for note in notes]))
    levels = power_to_dbfs(gains * np.square([note.amplitude for note in notes])).tolist()
    return [
        Tag(
            note.hz,
            next((tone.level_db for tone in tones if is_same(note.hz, tone.hz)), level_db),
            note.hz / 2 ** (note.cents / 1200),
            note.midi,
        )
        for note, level_db in zip(notes, levels, strict=True)
    ]


def leading(tones: Iterable[Spot], range_hz: tuple[float, float], count: int) -> list[Spot]:
    """Return the first of the tones in view, which come strongest first."""
    seen = [tone for tone in tones if range_hz[0] <= tone.hz <= range_hz[1]][:count]
    return [tone for tone in seen if tone.level_db > seen[0].level_db - _RANGE_DB]


def peak_tags(tones: Iterable[Spot], notes: Sequence[Note]) -> list[Tag]:
    return [
        Tag(tone.hz, tone.level_db, tone.hz)
        for tone in tones
        if not any(is_same(note.hz, tone.hz) for note in notes)
    ]
