"""What the worker has made of the present stream: its newest frame, and the frames before it."""

from collections import deque

from app.audio.ring import RingBuffer
from app.session.events import Event, Evented
from app.worker import Column, Display, Worker
from app.worker.live_tile import LiveTile
from app.worker.thread import HISTORY_COLUMNS, Analysis


class History:
    """`latest` always keeps up with the worker. The rest moves on only with `accept`."""

    latest, latest_changed = Evented[Display | None]()
    analysis, analysis_changed = Evented[Analysis | None]()  # that `newest` comes from

    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        self.latest = None
        self.analysis = None
        self.newest: Display | None = None
        self.columns: deque[Column] = deque(maxlen=HISTORY_COLUMNS)
        self.columns_changed = Event()
        self.column_count = 0  # ever accepted: a view tells from it how many are new
        self.arrived: Analysis | None = None  # that `latest` comes from

    @property
    def tile(self) -> LiveTile | None:
        """The picture of the last seconds, in the ring's time."""
        return self.analysis.tile if self.analysis and self.newest else None

    def fetch(self, ring: RingBuffer | None) -> None:
        """Look for the worker's newest frame of this ring."""
        analysis = self._worker.analysis
        self.arrived = analysis if analysis and analysis.ring is ring else None
        self.latest = self.arrived.latest if self.arrived else None

    def accept(self) -> None:
        """Make `latest` the newest frame, with the columns that led to it."""
        if not (self.latest and (analysis := self.arrived)):
            self.clear()
            self.analysis = None
            return
        if analysis is not self.analysis:
            self.clear()
            self.analysis = analysis
        self.newest = self.latest
        if count := len(analysis.columns):
            self.columns.extend(analysis.columns.popleft() for _ in range(count))
            self.column_count += count
            self.columns_changed.emit()

    def clear(self) -> None:
        """Forget the sound so far, which would otherwise stand at "now"."""
        if tile := self.tile:
            tile.forget()
        self.newest = None
        if self.columns:
            self.columns.clear()
            self.column_count += HISTORY_COLUMNS  # so that views redraw all of theirs
            self.columns_changed.emit()
