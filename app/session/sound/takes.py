"""Starting, ending and reporting recordings."""

from pathlib import Path
from typing import NamedTuple

from app.audio.recording.recorder import NOTHING_RECORDED, Recorder
from app.audio.ring import KEPT_S, RingBuffer
from app.errors import NoSoundError
from app.session.events import Evented
from app.session.notifications import Notifications
from app.session.settings.values import Settings
from app.storage import dated_stem


class TakeProgress(NamedTuple):
    duration_s: float
    size_bytes: int
    clipped: bool
    has_gaps: bool


class Takes:
    current, current_changed = Evented[Recorder | None]()
    active, active_changed = Evented[bool]()  # recording, or waiting for sound to record
    progress, progress_changed = Evented[TakeProgress | None]()
    last_saved, last_saved_changed = Evented[Path | None]()
    unopened, unopened_changed = Evented[Path | None]()  # the newest take, until it has been opened

    def __init__(self, notifications: Notifications) -> None:
        self.current = None
        self.active = False
        self.progress = None
        self.last_saved = None
        self.unopened = None
        self.failed = False
        self._notifications = notifications
        self._armed: tuple[Path, bool] | None = None  # asked for before any sound arrived
        self._ring: RingBuffer | None = None
        self._last_filled: RingBuffer | None = None  # the newest ring that holds sound
        self._finishing: list[Recorder] = []
        self._gaps_reported = 0
        self._deletion_reported: str | None = None
        self.current_changed.connect(self.poll)

    def start(self, settings: Settings, path: Path | None = None) -> None:
        """Record from now on. With a `path`, record the stream from its first sample."""
        target = path or settings.output_folder / f"{dated_stem('take')}.wav"
        if self._ring and not path:
            self._begin(self._ring, target, self._ring.written, settings.record_float)
        else:
            self._armed = (target, settings.record_float)
        self.active = True

    def stop(self) -> None:
        if self._armed:
            self._notifications.warn(NOTHING_RECORDED)
            self._armed, self.failed = None, True
        if self.current:
            self.current.stop()
            self._finishing.append(self.current)
            self.current = None
        self.active = False

    def save_recent(self, settings: Settings) -> None:
        if not (ring := self._last_filled):
            error = NoSoundError("No sound has arrived yet, so there is nothing to save.")
            self._notifications.refuse(error)
            return
        start = max(ring.written - min(round(KEPT_S * ring.rate_hz), ring.capacity), 0)
        path = settings.output_folder / f"{dated_stem('just-played')}.wav"
        self._finishing.append(
            Recorder(ring, path, start=start, end=ring.written, as_float=settings.record_float)
        )

    def update(self, ring: RingBuffer | None) -> None:
        """Keep up with the source's ring, and report what the recorders have to say."""
        self._ring = ring
        if ring and ring.written:
            self._last_filled = ring
            if self._armed:
                path, as_float = self._armed
                self._armed = None
                self._begin(ring, path, 0, as_float)
        if take := self.current:
            if take.ring is not ring:
                self._notifications.warn("The input changed, so the recording has ended.")
            if take.ring is not ring or take.error:
                self.stop()
            elif len(take.gaps) > self._gaps_reported:
                self._gaps_reported = len(take.gaps)
                self._notifications.warn(f"{take.gaps[-1]} The recording goes on.")
            elif take.deletion != self._deletion_reported:
                self._deletion_reported = take.deletion
                self._notifications.warn(f"{take.deletion} The recording goes on.")
        for take in [take for take in self._finishing if not take.thread.is_alive()]:
            self._finishing.remove(take)
            self._report(take)

    def poll(self) -> None:
        if take := self.current:
            has_gaps = bool(take.gaps)
            self.progress = TakeProgress(take.duration_s, take.size_bytes, take.clipped, has_gaps)
        else:
            self.progress = None

    def close(self, ring: RingBuffer | None) -> None:
        self.update(ring)
        self.stop()
        for take in self._finishing:
            take.thread.join()
        self.update(ring)

    def _report(self, take: Recorder) -> None:
        self.last_saved = take.paths[0] if take.paths else self.last_saved
        self.unopened = take.paths[0] if take.paths else None
        self.failed |= take.error is not None or self.last_saved is None
        if take.error or take.gaps or take.deletion or not take.paths:
            self._notifications.warn(take.summary())
        else:
            self._notifications.notify(take.summary())

    def _begin(self, ring: RingBuffer, path: Path, start: int, as_float: bool) -> None:
        self.current = Recorder(ring, path, start=start, as_float=as_float)
        self._gaps_reported = 0
        self._deletion_reported = None
