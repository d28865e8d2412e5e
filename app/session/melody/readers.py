"""Where a practice's notes come from: live sound as it arrives, or a file read whole."""

from abc import ABC, abstractmethod
from functools import partial

from app.audio.sound import Span
from app.session.melody.practice import Practice
from app.session.timeline.timeline import Timeline
from app.worker.jobs import Job, Jobs
from app.worker.melody import MelodyQueue, read_melody

_WAIT_AFTER_S = 1.0  # live lanes go on for this long after the last pitch, and then wait


class Reader(ABC):
    """Times are the practice's."""

    def __init__(self, timeline: Timeline, practice: Practice) -> None:
        self._timeline = timeline
        self.practice = practice
        self.now_s = 0.0  # the moment that the lanes follow
        self.progress: float | None = None  # the share that has been read, until all has

    @property
    @abstractmethod
    def extent_s(self) -> Span:
        """The times that the lanes can show."""

    @abstractmethod
    def read(self, *, is_replaying: bool) -> None:
        """Add what is new to the practice. `is_replaying` says that an old note is being heard."""

    @abstractmethod
    def close(self) -> None: ...


class LiveReader(Reader):
    def __init__(self, timeline: Timeline, practice: Practice) -> None:
        super().__init__(timeline, practice)
        self.now_s = practice.heard_s

    @property
    def extent_s(self) -> Span:
        return self.practice.start_s, self.now_s

    def read(self, *, is_replaying: bool) -> None:
        analysis, practice = self._timeline.history.arrived, self.practice
        if not analysis:
            return
        is_muted = is_replaying or self._timeline.frozen
        for block in analysis.melody.take():
            practice.add_live(block, analysis.ring, is_muted=is_muted)
        if practice.heard_s:
            self.now_s = min(practice.end_s, practice.heard_s + _WAIT_AFTER_S)

    def close(self) -> None:
        """The worker goes on, for the other views."""


class FileReader(Reader):
    """It begins again when another channel is chosen."""

    def __init__(self, timeline: Timeline, jobs: Jobs) -> None:
        super().__init__(timeline, Practice())
        self._jobs = jobs
        self._queue = MelodyQueue()
        self._job: Job | None = None
        self._channel: int | None = None
        self.progress = 0.0

    @property
    def extent_s(self) -> Span:
        return self._timeline.transport.extent_s

    def read(self, *, is_replaying: bool) -> None:
        transport = self._timeline.transport
        if transport.sound and transport.channel and transport.channel != self._channel:
            self.close()
            self._channel = transport.channel
            self.practice = Practice()
            self._queue = MelodyQueue()
            work = partial(read_melody, transport.sound, transport.channel, self._queue)
            self._job = self._jobs.submit(work)
        is_reading = not self._job or self._job.is_pending  # first, so that no block is missed
        for block in self._queue.take():
            self.practice.add(block)
        share = min(self.practice.end_s / max(self.extent_s[1], 1.0), 1.0)
        self.progress = share if is_reading else None
        self.now_s = self._timeline.playhead_s

    def close(self) -> None:
        if self._job:
            self._job.cancel()
