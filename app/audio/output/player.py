"""A sound file as a source: play, pause, loop and seek."""

import os
import sys
from collections import deque
from pathlib import Path

import numpy as np

from app.audio.files.changes import FileChangedError
from app.audio.files.reader import SoundFile
from app.audio.output.paced import PacedSource
from app.audio.ring import RingBuffer
from app.errors import UserError
from dspcore.arrays import FloatArray

_PREROLL_S = 3.0  # analysed before a seek's target, so that every view reads as if played to there
_READ_AHEAD_S = 0.5
SHORTEST_STREAM_S = 0.02  # two analysis hops: even the tiniest file gives a frame
_MAX_AMPLITUDE = 1e12  # keeps a damaged 64-bit sample inside the ring's 32 bits


class FilePlayer(PacedSource):
    """Raises UserError if the file cannot be opened."""

    def __init__(self, path: str, *, held: bool = False) -> None:
        self.sound = SoundFile(path)
        super().__init__(Path(path).name, self.sound.rate_hz, self.sound.channels)
        self.volume = 1.0
        self.paused = held
        self.looping = False
        self.span_s: tuple[float, float] | None = None  # a part that repeats, whatever `looping` is
        self.duration_s = self.sound.duration_s
        self._position = 0
        self._buffered = np.zeros((0, self.channels))
        self._seeks: deque[float] = deque(maxlen=1)  # during a drag only the newest is kept
        self._seeking_s: float | None = None  # the target of the seek that is under way
        self.ended = False
        self.needs_reload = False  # the file was written again, and its writer has finished
        self._is_stale = False  # the file was written again, so nothing more can be read

    @property
    def position_s(self) -> float:
        """A seek counts from the moment that it is asked for."""
        targets_s = (*self._seeks.copy(), self._seeking_s)
        return next((s for s in targets_s if s is not None), self._position / self.rate_hz)

    def release(self) -> None:
        self.paused = False

    def reloaded(self) -> "FilePlayer":
        """Return a player of the file as it is now, at the same place. Raises UserError."""
        self.needs_reload = False
        player = FilePlayer(self.sound.path, held=self.paused)
        player.volume = self.volume
        player.looping = self.looping
        if not self.ended and self.position_s < player.duration_s:
            player.seek(self.position_s)
        else:
            player.seek(0)
        return player

    def loop_span(self, span_s: tuple[float, float] | None) -> None:
        """Repeat this part from its start, until told None or until a seek leaves it."""
        self.span_s = span_s
        if span_s:
            self.seek(span_s[0])

    def seek(self, time_s: float) -> None:
        if self.span_s and not self.span_s[0] <= time_s <= self.span_s[1]:
            self.span_s = None
        self._seeks.append(min(max(time_s, 0), self.duration_s))
        self.ended = False

    def set_paused(self, paused: bool) -> None:
        if self.ended and not paused:
            self.seek(0)
        elif paused and self.ring and self.ring.written < self._sample_at(SHORTEST_STREAM_S):
            self.seek(self.position_s)  # which gives a frame to show
        self.paused = paused

    def _keep_running(self) -> None:
        super()._keep_running()
        self.sound.close()

    def _render(self, count: int) -> FloatArray:
        self._watch_file()
        if self._is_stale:
            return self._buffered[:0]
        try:
            if self._seeks:
                self._seeking_s = self._seeks[0]
                self._jump(self._sample_at(self._seeks.pop()))
            block = self._read(0 if self.paused else min(count, self._left_in_span()))
            if not self.paused and len(block) < count:
                return self._at_end(block, count)
        except FileChangedError:
            self._is_stale = True
            if self._seeking_s is not None and not self._seeks:
                self._seeks.append(self._seeking_s)  # for the player that takes over
            return self._buffered[:0]
        except UserError as error:
            self.warn(str(error))
            self.paused = self.ended = True
            return self._buffered[:0]
        finally:
            self._seeking_s = None
        return block

    def _watch_file(self) -> None:
        if not self.sound.watch.poll():
            return
        if os.path.exists(self.sound.path):
            self.needs_reload = True
        else:
            self.warn(str(self.sound.watch.deleted_error()))

    def _at_end(self, block: FloatArray, count: int) -> FloatArray:
        assert self.ring
        if self.sound.damage and self._left_in_span():
            self.warn(self.sound.damage)
        start = self._sample_at(span_s[0]) if (span_s := self.span_s) else 0
        if (self.looping or span_s) and self._position > start:
            self.ring.mark(self.ring.written + len(block), start / self.rate_hz)
            self._rewind(start)
            return np.concatenate(
                [block, self._read(min(count - len(block), self._left_in_span()))]
            )
        self.paused = self.ended = True
        missing = round(SHORTEST_STREAM_S * self.rate_hz) - self.ring.written - len(block)
        return np.pad(block, ((0, max(missing, 0)), (0, 0)))

    def _sample_at(self, time_s: float) -> int:
        return max(round(time_s * self.rate_hz), 0)

    def _left_in_span(self) -> int:
        span_s = self.span_s
        return max(self._sample_at(span_s[1]) - self._position, 0) if span_s else sys.maxsize

    def _jump(self, target: int) -> None:
        if self.paused:
            target = max(target, round(SHORTEST_STREAM_S * self.rate_hz))
        start = max(target - round(_PREROLL_S * self.rate_hz), 0)
        self._rewind(start)
        ring = RingBuffer(self.rate_hz, self.channels)
        ring.mark(0, start / self.rate_hz)
        ring.write(self._read(target - start))
        self.ring = ring

    def _rewind(self, position: int) -> None:
        self.sound.seek(position)
        self._position, self._buffered = position, self._buffered[:0]

    def _read(self, count: int) -> FloatArray:
        if count > len(self._buffered) and not self.sound.damage:
            more = self.sound.read(count + round(_READ_AHEAD_S * self.rate_hz))
            self._buffered = np.concatenate(
                [self._buffered, np.clip(more, -_MAX_AMPLITUDE, _MAX_AMPLITUDE)]
            )
        block, self._buffered = self._buffered[:count], self._buffered[count:]
        self._position += len(block)
        return block
