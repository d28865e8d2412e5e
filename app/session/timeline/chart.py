"""The timeline's events: the chords and notes that were played. They outlast the sound."""

from bisect import bisect_left, insort
from collections import deque
from collections.abc import Sequence
from functools import partial
from operator import attrgetter
from typing import Generic

from app.audio.sound import Span
from app.resource_tables import with_strings
from app.session.analysis_control import AnalysisControl
from app.session.events import Evented
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.timeline.timeline import Timeline
from app.worker.chart import ChartQueue, Pending, Timed, chart_sound
from app.worker.jobs import Job
from dspcore import ChordEvent, NoteEvent, Tuning

MOST_CHORDS, MOST_NOTES = 10_000, 30_000  # each about 10 MB, and some hours of playing

_start_s = attrgetter("start_s")


class Events(Generic[Timed]):
    """Events in the order of their starts. Past `most` of them, the oldest are dropped."""

    def __init__(self, most: int) -> None:
        self.settled: list[Timed] = []
        self.pending: Sequence[Timed] = ()  # the newest, which may still change
        self.has_dropped = False
        self._most = most
        self._longest_s = 0.0

    @property
    def all(self) -> list[Timed]:
        return [*self.settled, *self.pending]

    def add(self, event: Timed) -> None:
        insort(self.settled, event, key=_start_s)
        self._longest_s = max(self._longest_s, event.seconds)
        if len(self.settled) > self._most:
            del self.settled[0]
            self.has_dropped = True

    def before(self, time_s: float, count: int) -> list[Timed]:
        """Return the last that began before a time, or else the first ones."""
        end = max(bisect_left(self.settled, time_s, key=_start_s), count)
        return [*self.settled[end - count : end], *self.pending][:count]

    def during(self, span_s: Span) -> list[Timed]:
        """Return those that reach into a span."""
        start_s, end_s = span_s
        first = bisect_left(self.settled, start_s - self._longest_s, key=_start_s)
        end = bisect_left(self.settled, end_s, key=_start_s)
        near = (*self.settled[first:end], *self.pending)
        return [event for event in near if event.end_s > start_s and event.start_s < end_s]


class Chart:
    """A file is charted whole, in the background. Live sound is charted as it comes.

    Times are the sound's own.
    """

    revision, revision_changed = Evented[int]()  # counts the changes of `chords` and `notes`
    # The share of a file that has been charted, until all has.
    progress, progress_changed = Evented[float | None]()

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        control: AnalysisControl,
        timeline: Timeline,
    ) -> None:
        self._preferences = preferences
        self._notifications = notifications
        self._control = control
        self._timeline = timeline
        self.revision = 0
        self._job: Job | None = None
        self._job_for: tuple[int, Tuning] | None = None  # the channel and tuning of `_job`
        self._start(None)
        timeline.transport_changed.connect(lambda: self._start(None))

    def poll(self) -> None:
        if self._timeline.transport.is_live:
            self._follow_stream()
        else:
            self._follow_file()
        if self._queue:
            self._take(self._queue)

    def close(self) -> None:
        if self._job:
            self._job.cancel()

    def _start(self, queue: ChartQueue | None) -> None:
        self.close()
        self.chords: Events[ChordEvent] = Events(MOST_CHORDS)
        self.notes: Events[NoteEvent] = Events(MOST_NOTES)
        self.charted_s = 0.0  # how far the sound has been read
        self.progress = self._job = self._job_for = None
        self._queue = queue
        self._pending = Pending()
        self._replayed: deque[Span] = deque(maxlen=64)  # when the speaker played a selection
        self.revision += 1

    def _follow_stream(self) -> None:
        """A new stream has times of its own, so it begins a new chart."""
        timeline = self._timeline
        analysis, latest = self._control.worker.analysis, timeline.history.latest
        if not (analysis and latest):
            return
        if analysis.chart is not self._queue:
            self._start(analysis.chart)
        if timeline.transport.is_looping or timeline.audition.excerpt:
            start_s = self._replayed.pop()[0] if self._was_replaying else self.charted_s
            self._replayed.append((start_s, analysis.chart.pending.time_s))

    @property
    def _was_replaying(self) -> bool:
        return bool(self._replayed) and self._replayed[-1][1] >= self.charted_s

    def _follow_file(self) -> None:
        settings, timeline = self._preferences.settings, self._timeline
        sound, channel = timeline.sound, timeline.transport.channel
        tuning = with_strings(settings.tuning, ())
        if not (sound and channel):
            return
        if settings.charts and (channel, tuning) != self._job_for:
            self._start(queue := ChartQueue())
            self._job = self._notifications.jobs.submit(
                partial(chart_sound, sound, channel, tuning, queue), can_wait=True
            )
            self._job_for = (channel, tuning)
        is_charted = self._job and not self._job.is_pending
        self.progress = None if is_charted else min(self.charted_s / sound.span_s[1], 1.0)

    def _take(self, queue: ChartQueue) -> None:
        pending = queue.pending
        if pending is self._pending and not (queue.chords or queue.notes):
            return
        self._pending = pending
        self.charted_s = pending.time_s
        self._extend(self.chords, queue.chords, pending.chords)
        self._extend(self.notes, queue.notes, pending.notes)
        self.revision += 1

    def _extend(self, events: Events[Timed], new: deque[Timed], pending: Sequence[Timed]) -> None:
        settled = [new.popleft() for _ in range(len(new))]
        for event in filter(self._was_played, settled):
            events.add(event)
        # The worker may have settled an event since it called it pending.
        events.pending = [e for e in pending if self._was_played(e) and e not in settled]

    def _was_played(self, event: ChordEvent | NoteEvent) -> bool:
        """The microphone hears a selection that is played back, and that is no new music."""
        return not any(start_s < event.start_s <= end_s for start_s, end_s in self._replayed)
