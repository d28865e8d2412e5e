"""All that was played since a start: its notes and its pitch, in bounded memory."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import replace

from app.audio.ring import RingBuffer, Samples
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
        # The live stream that is being added, its time 0 in ours, and our time when it joined.
        self._ring: RingBuffer | None = None
        self._shift_s = self._joined_s = 0.0
        self._muted_s = (0.0, 0.0)  # the latest span in which it was not listened to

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

    def add_live(self, block: MelodyBlock, ring: RingBuffer, *, is_muted: bool) -> None:
        """Take a block in a ring's time. A new ring's sound follows on what there is."""
        if ring is not self._ring:
            self._ring, self._joined_s = ring, self.end_s
            self._shift_s = self.end_s - block.start_s
        block = block.shifted(self._shift_s)
        if is_muted:
            from_s, to_s = self._muted_s
            self._muted_s = (from_s if to_s >= self.end_s else block.start_s, block.end_s)
        from_s, to_s = self._muted_s
        events = [
            replace(event, start_s=max(event.start_s, self._joined_s))
            for event in block.events
            if event.end_s > self._joined_s and not from_s <= event.start_s < to_s
        ]
        self.add(replace(block, events=events, pitches=[] if is_muted else block.pitches))

    def live_sound(self, start_s: float, end_s: float) -> tuple[Samples, int] | None:
        """Return the samples of a span and their rate, if the ring still holds them all."""
        if not (ring := self._ring) or end_s <= self._joined_s:
            return None
        start, end = (round((time_s - self._shift_s) * ring.rate_hz) for time_s in (start_s, end_s))
        start, end = max(start, 0), min(end, ring.written)
        samples = ring.copy(start, end)
        return (samples, ring.rate_hz) if len(samples) == end - start else None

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
