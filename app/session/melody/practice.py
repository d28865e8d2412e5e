"""All that was played since a start: its notes and its pitch, in bounded memory."""

from bisect import bisect_left
from dataclasses import replace

from app.audio.ring import RingBuffer
from app.audio.sound import Span
from app.worker.melody import MelodyBlock
from dspcore import NoteEvent
from dspcore.melody.pitch_line import KEPT_S, PitchLine


class Practice:
    """Forgets what is older than `KEPT_S`."""

    def __init__(self) -> None:
        self.events: list[NoteEvent] = []  # in order, with chords and accompaniment
        self.line = PitchLine()
        self.end_s = 0.0
        self.heard_s = 0.0  # when a pitch was last heard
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
        if block.pitches:
            self.heard_s = block.pitches[-1][0]
        if block.events:
            self.events += block.events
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

    def sound_span(self, start_s: float, end_s: float) -> Span | None:
        """Return a span in the present sound's own time, or None if it was an earlier stream's."""
        return (start_s - self._shift_s, end_s - self._shift_s) if end_s > self._joined_s else None

    def _first_after(self, time_s: float) -> int:
        return bisect_left(self.events, time_s, key=lambda event: event.end_s)
