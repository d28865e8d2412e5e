"""Playing one note of a practice again."""

import time

from app.audio.ring import KEPT_S
from app.audio.sound import Excerpt
from app.errors import UserError
from app.session.events import Evented
from app.session.melody.practice import Practice
from app.session.timeline.timeline import Timeline
from dspcore import NoteEvent

_MARGIN_S = 0.02  # before and after the note
_LONGEST_S = 10.0  # of a longer note, the start is enough
_ECHO_S = 0.5  # the output's latency and a room's reverberation


class NotePlayer:
    note, note_changed = Evented[NoteEvent | None]()  # that is being played

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self.note = None
        self._excerpt: Excerpt | None = None
        self._silent_s = 0.0  # the time from which nothing of it can be heard

    @property
    def is_audible(self) -> bool:
        return self.note is not None or time.perf_counter() < self._silent_s

    def play(self, note: NoteEvent, practice: Practice) -> None:
        """Raises UserError if its sound is gone. A sound that is being played back pauses."""
        timeline = self._timeline
        start_s = max(note.start_s - _MARGIN_S, 0.0)
        span_s = practice.sound_span(start_s, min(note.end_s + _MARGIN_S, start_s + _LONGEST_S))
        if not (span_s and (excerpt := timeline.excerpt(span_s))):
            raise UserError(
                f"Only the last {KEPT_S:g} s of sound are held, so that note cannot be played. "
                "Record (R) to keep a whole practice."
            )
        if timeline.sound:
            timeline.set_frozen(True)
        timeline.audition.play(excerpt)
        self._excerpt = excerpt
        self.note = note

    def poll(self) -> None:
        if self.note and self._timeline.audition.excerpt != self._excerpt:
            self._silent_s = time.perf_counter() + _ECHO_S
            self._excerpt = None
            self.note = None
