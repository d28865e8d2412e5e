"""How in tune a melody was: note by note, and as a whole."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean, median

import numpy as np

from dspcore.melody.events import NoteEvent
from dspcore.melody.line import foreground
from dspcore.music.cents import cents_to_hz
from dspcore.music.notes import note_name
from dspcore.music.tuning import Target, Tuning

_SEMITONE_CENTS = 100.0
_DEFAULT_TUNING = Tuning()


@dataclass(frozen=True)
class NoteSummary:
    """Every playing of one note: their median cents, and the standard deviation of those.

    >>> NoteSummary(Target(73, 554.37), count=3, seconds=1.2, cents=-8.0, spread_cents=2.5).name
    'C#5'
    """

    target: Target
    count: int
    seconds: float
    cents: float
    spread_cents: float

    @property
    def midi(self) -> int:
        return self.target.midi

    @property
    def name(self) -> str:
        return note_name(self.midi)


class Intonation:
    """Sums up the events that were read in `tuning`.

    `events` are those outside chords, or none if the sound `is_mostly_chords`. `notes` has a row
    for each different note, from low to high. `played_a4_hz` is the A4 at which the whole would be
    most in tune, and lies `offset_cents` above the tuning's.

    >>> played = [(0, 1, 442.0), (1, 2, 884.0), (2, 3, 442.0)]
    >>> intonation = Intonation(NoteEvent(*each, Tuning().target(each[2])) for each in played)
    >>> round(intonation.played_a4_hz, 1), [(n.name, n.count) for n in intonation.notes]
    (442.0, [('A4', 2), ('A5', 1)])
    """

    def __init__(self, events: Iterable[NoteEvent], *, tuning: Tuning = _DEFAULT_TUNING) -> None:
        every = foreground(list(events))
        alone = tuple(event for event in every if not event.in_chord)
        chords_s = sum(event.seconds for event in every if event.in_chord)
        self.tuning = tuning
        self.is_mostly_chords = chords_s > sum(event.seconds for event in alone)
        self.events = () if self.is_mostly_chords else alone
        by_note: dict[Target, list[NoteEvent]] = defaultdict(list)
        for event in self.events:
            by_note[event.target].append(event)
        targets = sorted(by_note, key=lambda target: target.hz)
        self.notes = tuple(_summary(target, by_note[target]) for target in targets)
        self.offset_cents = _common_offset_cents([event.cents for event in self.events])
        self.played_a4_hz = tuning.a4_hz * cents_to_hz(self.offset_cents) if self.events else None

    def relative_cents(self, note: NoteSummary) -> float:
        """Return how far a note lies from where the played A4 would put it."""
        return note.cents - self.offset_cents


def _summary(target: Target, events: list[NoteEvent]) -> NoteSummary:
    cents, seconds = [event.cents for event in events], sum(event.seconds for event in events)
    return NoteSummary(target, len(events), seconds, median(cents), float(np.std(cents)))


def _wrapped(cents: float) -> float:
    return (cents + _SEMITONE_CENTS / 2) % _SEMITONE_CENTS - _SEMITONE_CENTS / 2


def _common_offset_cents(deviations: list[float]) -> float:
    """Return the mean on a circle, since 55 cents sharp reads as the next note 45 cents flat.

    Each note counts once, so that one long note does not decide it.
    """
    if not deviations:
        return 0.0
    turns = np.array(deviations) / _SEMITONE_CENTS
    rough = float(np.angle(np.exp(2j * np.pi * turns).sum())) / (2 * np.pi) * _SEMITONE_CENTS
    return _wrapped(rough + fmean(_wrapped(cents - rough) for cents in deviations))
