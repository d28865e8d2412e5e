"""The Melody mode's state: the practice that is shown, and its summary."""

import time
from bisect import bisect_left
from collections.abc import Sequence
from functools import partial

from app.audio.sound import Span
from app.resource_tables import with_strings
from app.session.events import Evented
from app.session.melody.note_player import NotePlayer
from app.session.melody.practice import Practice
from app.session.melody.readers import FileReader, LiveReader, Reader
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs
from app.session.timeline.timeline import Timeline
from app.worker.jobs import Job
from dspcore import Intonation, NoteEvent, Tuning
from dspcore.melody.meant import KeyChoice, parse_key_choice

_REST_PER_NOTE_S = 1e-3  # between summaries, which keeps their cost under a tenth of the time


class Melody:
    """Sound is read only while the mode shows. The microphone's practice outlasts other sources."""

    practice, practice_changed = Evented[Practice]()
    intonation, intonation_changed = Evented[Intonation]()
    now_s, now_s_changed = Evented[float]()  # the newest note, or where a file is playing
    progress, progress_changed = Evented[float | None]()  # through a file, until it is judged

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        inputs: Inputs,
        timeline: Timeline,
    ) -> None:
        self._preferences = preferences
        self._jobs = notifications.jobs
        self._inputs = inputs
        self._timeline = timeline
        self.player = NotePlayer(timeline)
        self._microphone_practice = Practice()
        self._reader = self._new_reader()
        self.practice = self._reader.practice
        self.intonation = Intonation((), tuning=self._tuning)
        self.now_s = 0.0
        self.progress = None
        self._summary: Job | None = None
        self._revision = 0  # of the practice, when the latest summary was begun
        self._summary_due_s = 0.0
        self._judged_s = 0.0  # the end of the last event that `intonation` has taken in
        timeline.transport_changed.connect(self._restart_reader)
        timeline.history.latest_changed.connect(self.poll)
        preferences.changed("tuning", "melody_key").connect(self._summarise)
        preferences.changed("in_melody").connect(self.poll)
        self.practice_changed.connect(self._on_practice_changed)

    @property
    def extent_s(self) -> Span:
        return self._reader.extent_s

    @property
    def is_whole(self) -> bool:
        """Whether no more sound will come."""
        return isinstance(self._reader, FileReader)

    @property
    def title(self) -> str:
        if self.practice is self._microphone_practice:
            return time.strftime("Practice of %Y-%m-%d %H:%M")
        return self._timeline.title

    def notes_between(self, start_s: float, end_s: float) -> list[NoteEvent]:
        """Return the notes that sound in a span. The newest may not have been judged yet."""
        judged = _between(self.intonation.events, start_s, end_s)
        newer = _between(self.practice.events, max(start_s, self._judged_s), end_s)
        tuning = self.intonation.tuning
        return judged + [
            event.under(tuning)
            for event in newer
            if event.end_s > self._judged_s and not event.in_chord
        ]

    def judge(self) -> Intonation:
        """Return the summary of every note so far, at once."""
        return _judge(self.practice.events, self._tuning, self._key)

    def reset(self) -> None:
        """Start again. A file is read anew."""
        if self.practice is self._microphone_practice:
            self._microphone_practice = Practice()
        self._restart_reader()

    def poll(self) -> None:
        self.player.poll()
        if not self._preferences.settings.in_melody:
            return
        reader = self._reader
        reader.read(is_replaying=self.player.is_audible)
        self.practice = reader.practice
        self.now_s = reader.now_s
        is_busy = bool(self._summary and self._summary.is_pending)
        is_behind = self.practice.revision != self._revision
        has_just_ended = self.progress is not None and reader.progress is None
        is_due = has_just_ended or time.perf_counter() >= self._summary_due_s
        if is_behind and is_due and not is_busy:
            self._summarise()
        if reader.progress is not None or not (is_behind or is_busy):
            self.progress = reader.progress

    def close(self) -> None:
        self._reader.close()
        if self._summary:
            self._summary.cancel()

    @property
    def _tuning(self) -> Tuning:
        return with_strings(self._preferences.settings.tuning, ())

    @property
    def _key(self) -> KeyChoice:
        return parse_key_choice(self._preferences.settings.melody_key)

    def _new_reader(self) -> Reader:
        if not self._timeline.transport.is_live:
            return FileReader(self._timeline, self._jobs)
        practice = self._microphone_practice if self._inputs.microphone else Practice()
        return LiveReader(self._timeline, practice)

    def _restart_reader(self) -> None:
        self._reader.close()
        self._reader = self._new_reader()
        self.practice = self._reader.practice
        self.progress = self._reader.progress
        self.poll()

    def _on_practice_changed(self) -> None:
        self._show(0.0, Intonation((), tuning=self._tuning))
        self._summarise()

    def _summarise(self) -> None:
        if self._summary:
            self._summary.cancel()
        events = list(self.practice.events)
        self._revision = self.practice.revision
        self._summary_due_s = time.perf_counter() + _REST_PER_NOTE_S * len(events)
        self._summary = self._jobs.submit(
            partial(_judge, events, self._tuning, self._key),
            partial(self._show, events[-1].end_s if events else 0.0),
        )

    def _show(self, judged_s: float, intonation: Intonation) -> None:
        self._judged_s = judged_s
        self.intonation = intonation


def _judge(events: Sequence[NoteEvent], tuning: Tuning, key: KeyChoice) -> Intonation:
    return Intonation((event.under(tuning) for event in events), tuning=tuning, key=key)


def _between(events: Sequence[NoteEvent], start_s: float, end_s: float) -> list[NoteEvent]:
    first = bisect_left(events, start_s, key=lambda event: event.end_s)
    return list(events[first : bisect_left(events, end_s, key=lambda event: event.start_s)])
