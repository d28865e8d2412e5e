"""All that was played since a start: its notes and its pitch, in bounded memory."""

from bisect import bisect_left
from collections.abc import Iterable

from app.worker.melody import MelodyBlock
from dspcore import Intonation, NoteEvent, Tuning
from dspcore.melody.pitch_line import KEPT_S, PitchLine


class Practice:
    """Forgets what is older than `KEPT_S`. Notes are named in `tuning`."""

    def __init__(self, tuning: Tuning) -> None:
        self.tuning = tuning
        self.events: list[NoteEvent] = []  # in order
        self.line = PitchLine()
        self.end_s = 0.0
        self.revision = 0  # counts the changes of `events`

    @property
    def start_s(self) -> float:
        return max(self.end_s - KEPT_S, 0.0)

    def add(self, block: MelodyBlock) -> None:
        self.end_s = max(self.end_s, block.end_s)
        self.line.extend(block.pitches)
        if block.events:
            self.events += self._named(block.events)
            del self.events[: self._first_after(self.start_s)]
            self.revision += 1

    def set_tuning(self, tuning: Tuning) -> None:
        if tuning != self.tuning:
            self.tuning = tuning
            self.events = self._named(self.events)
            self.revision += 1

    def notes_between(self, start_s: float, end_s: float) -> list[NoteEvent]:
        """Return the melody's notes that sound in this span, without the chords."""
        last = bisect_left(self.events, end_s, key=lambda event: event.start_s)
        return [e for e in self.events[self._first_after(start_s) : last] if not e.in_chord]

    def intonation(self) -> Intonation:
        return Intonation(self.events, tuning=self.tuning)

    def _first_after(self, time_s: float) -> int:
        return bisect_left(self.events, time_s, key=lambda event: event.end_s)

    def _named(self, events: Iterable[NoteEvent]) -> list[NoteEvent]:
        return [event.under(self.tuning) for event in events]
