"""The transport of live sound. The source never stops, so a pause keeps a copy of its past."""

import math
import time

from app.audio.inputs.microphone import STALL_S, Microphone
from app.audio.ring import KEPT_S
from app.audio.sound import Excerpt, Sound, Span
from app.audio.source import Source
from app.session.timeline.audition import Audition
from app.session.timeline.history import History
from app.session.timeline.look_back import LookBack
from app.session.timeline.transport import Transport
from app.worker import Config, Display
from app.worker.live_tile import LiveTile


class LiveTransport(Transport):
    """The axis counts back from the newest sound that is shown."""

    is_live = True
    heights_key = "panel_heights"

    def __init__(self, source: Source, history: History, audition: Audition) -> None:
        self.sound = None
        self.channel = None
        self._source = source
        self._history = history
        self._loop = audition
        self._is_paused = False
        self._past: LookBack | None = None  # in a pause, if any sound had come
        self._paused_tile: LiveTile | None = None
        self._playhead_s = 0.0  # in a pause
        self._made_for: tuple[float, float] | None = None  # the playhead and averaging of `_moment`
        self._moment: Display | None = None

    @property
    def extent_s(self) -> Span:
        if self._past:
            return self._past.extent_s
        return max(self.origin_s - KEPT_S, 0.0), self.origin_s

    @property
    def origin_s(self) -> float:
        newest = self._history.newest
        return newest.position / newest.frame.rate_hz if newest else 0.0

    @property
    def whole_s(self) -> Span:
        return -KEPT_S, 0.0

    @property
    def limits_s(self) -> Span:
        """Notes and chords outlast the sound. The limit grows in steps, so it seldom changes."""
        return -KEPT_S * max(math.ceil(self.origin_s / KEPT_S), 1), 0.0

    @property
    def envelope(self) -> LiveTile | None:
        return self.tile

    @property
    def tile(self) -> LiveTile | None:
        return self._paused_tile if self._is_paused else self._history.tile

    @property
    def playhead_s(self) -> float:
        return self._playhead_s if self._is_paused else self.origin_s

    @property
    def is_paused(self) -> bool:
        return self._is_paused

    @property
    def is_moving(self) -> bool:
        return self.is_looping or not self._is_paused

    @property
    def is_looping(self) -> bool:
        return self._loop.excerpt is not None

    def usual_s(self, live_length_s: float) -> Span:
        return -live_length_s, 0.0

    def held_sound(self) -> tuple[Sound, int] | None:
        past = self._past or self._look_back()
        return (past.sound, past.newest.frame.channel) if past else None

    def pause(self, reaching_s: float = 0.0) -> None:
        self.end_loop()
        if self._is_paused and reaching_s <= self.origin_s:
            return
        if reaching_s > self.origin_s:
            self._history.accept()
        self._keep(self._look_back())
        self._is_paused = True

    def resume(self, span_s: Span | None) -> None:
        self.end_loop()
        self._keep(None)
        self._is_paused = False

    def seek(self, time_s: float) -> None:
        """Live sound has no past to play on from, so this pauses it."""
        self.pause()
        self._playhead_s = min(max(time_s, self.extent_s[0]), self.extent_s[1])

    def loop(self, span_s: Span | None) -> None:
        if (sound := self.sound) and self.channel:
            start, end = (round(time_s * sound.rate_hz) for time_s in span_s or self.extent_s)
            if start < end:
                self._loop.play(Excerpt(sound, self.channel, start, end), loops=True)

    def end_loop(self) -> None:
        self._loop.stop()

    def advance(self, config: Config) -> None:
        if self._is_paused:
            self._loop.poll()
            self._playhead_s = self._loop.time_s or self._playhead_s
        elif self._has_stalled():
            self._history.clear()
        else:
            self._history.accept()

    def display(self, config: Config) -> Display | None:
        if not self._past:
            return self._history.newest
        if (wanted := (self._playhead_s, config.average_s)) != self._made_for:
            self._made_for = wanted
            self._moment = self._past.display(self._playhead_s, config)
        return self._moment

    def close(self) -> None:
        self.end_loop()

    def _look_back(self) -> LookBack | None:
        history = self._history
        if not (history.newest and history.analysis):
            return None
        return LookBack(history.newest, history.columns, history.analysis.ring)

    def _keep(self, past: LookBack | None) -> None:
        tile = self._history.tile
        self._past = past
        self.sound = past.sound if past else None
        self.channel = past.newest.frame.channel if past else None
        self._paused_tile = tile.copy(with_spectrogram=True) if past and tile else None
        self._playhead_s = self.origin_s
        self._made_for = self._moment = None

    def _has_stalled(self) -> bool:
        """A worker that is merely late on a busy machine must not cost the look back."""
        ring = self._source.ring
        if not (ring and self._history.latest and isinstance(self._source, Microphone)):
            return False
        return time.perf_counter() - ring.arrival_s(ring.written - 1) > STALL_S
