"""How in tune a melody was: note by note, and as a whole."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, median

import numpy as np

from dspcore.melody.drift import fit_drift
from dspcore.melody.events import NoteEvent
from dspcore.melody.line import foreground, is_mostly_chords
from dspcore.melody.meant import KeyChoice, meant_notes
from dspcore.music.cents import cents_to_hz
from dspcore.music.keys import Key
from dspcore.music.notes import note_name
from dspcore.music.tuning import Target, Tuning, check_tuning

TOLERANCE_CENTS = 10.0  # about what a listener accepts in a melody
_DEFAULT_TUNING = Tuning()


@dataclass(frozen=True)
class NoteSummary:
    """Every playing of one note: their median cents, and the standard deviation of those.

    The vibrato is the median of the playings that had one.

    >>> NoteSummary(Target(73, 554.37), count=3, seconds=1.2, cents=-8.0, spread_cents=2.5).name
    'C#5'
    """

    target: Target
    count: int
    seconds: float
    cents: float
    spread_cents: float
    vibrato_hz: float | None = None
    vibrato_cents: float | None = None

    @property
    def midi(self) -> int:
        return self.target.midi

    @property
    def name(self) -> str:
        return note_name(self.midi)


class Intonation:
    """Sums up the events that were read in `tuning`.

    `events` are the line's notes, without chords and accompaniment, or none if the sound
    `is_mostly_chords`. Each is named for the note that was meant, by the player's own tuning and
    by the key, so its cents may pass 50. Give a `Key`, "auto" to find it, or None to use no key.
    The attribute `key` is None unless it is sure; `likely_key` is good enough for spelling.

    `notes` has a row for each different note, from low to high. `played_a4_hz` is the A4 at which
    the whole would be most in tune, and lies `offset_cents` above the tuning's. `drift_cents` is
    how much higher the player's tuning ended than it began, or None for too few notes.

    >>> played = [(0, 1, 442.0), (1, 2, 884.0), (2, 3, 442.0)]
    >>> intonation = Intonation(NoteEvent(*each, Tuning().target(each[2])) for each in played)
    >>> round(intonation.played_a4_hz, 1), [(n.name, n.count) for n in intonation.notes]
    (442.0, [('A4', 2), ('A5', 1)])
    """

    def __init__(
        self,
        events: Iterable[NoteEvent],
        *,
        tuning: Tuning = _DEFAULT_TUNING,
        key: KeyChoice = "auto",
    ) -> None:
        check_tuning(tuning)
        if not (key is None or key == "auto" or isinstance(key, Key)):
            raise ValueError(f'key must be "auto", None or such as Key.parse("F"); got {key!r}')
        heard = foreground(sorted(events, key=lambda event: event.start_s))
        self.tuning = tuning
        self.is_mostly_chords = is_mostly_chords(heard)
        line = [] if self.is_mostly_chords else [event for event in heard if not event.in_chord]
        named, estimate = meant_notes(line, tuning, key)
        self.events = tuple(named)
        self.key = estimate.sure_key if estimate else None
        self.likely_key = estimate.key if estimate else None
        by_note: dict[Target, list[NoteEvent]] = defaultdict(list)
        for event in self.events:
            by_note[event.target].append(event)
        targets = sorted(by_note, key=lambda target: target.hz)
        self.notes = tuple(_summary(target, by_note[target]) for target in targets)
        self.offset_cents = fmean(event.cents for event in named) if named else 0.0
        self.played_a4_hz = tuning.a4_hz * cents_to_hz(self.offset_cents) if named else None
        drift = fit_drift(named)
        self.drift_cents = drift.cents if drift else None
        self.drift_error_cents = drift.error_cents if drift else None

    def relative_cents(self, note: NoteSummary) -> float:
        """Return how far a note lies from where the played A4 would put it."""
        return note.cents - self.offset_cents

    def in_tune_percent(self, tolerance_cents: float = TOLERANCE_CENTS) -> float | None:
        """Return the share of the events whose whole cents are within the tolerance."""
        in_tune = [abs(round(event.cents)) <= tolerance_cents for event in self.events]
        return 100 * fmean(in_tune) if in_tune else None


def _summary(target: Target, events: Sequence[NoteEvent]) -> NoteSummary:
    cents = [event.cents for event in events]
    seconds = sum(event.seconds for event in events)
    rates_hz = [event.vibrato_hz for event in events if event.vibrato_hz]
    extents_cents = [event.vibrato_cents for event in events if event.vibrato_cents]
    vibrato = (median(rates_hz), median(extents_cents)) if rates_hz and extents_cents else ()
    return NoteSummary(target, len(events), seconds, median(cents), float(np.std(cents)), *vibrato)
