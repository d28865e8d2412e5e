"""The ring buffer between a source and its readers."""

import time
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float32]

KEPT_S = 30.0  # what "Save what I just played" writes
_MARGIN_S = 2.0  # so that those seconds can be copied while the writer moves on
_MAX_VALUES = 2**28  # 1 GiB; 32 channels at 192 kHz fit
_HISTORY_LENGTH = 1024  # how many arrivals, gaps, discarded spans and marks are kept


@dataclass(frozen=True)
class Gap:
    """Sound that never reached the ring."""

    position: int
    samples: int  # an estimate: devices do not say how much they lost
    dropped: bool  # lost by a running device, as opposed to a device that was away


class Arrival(NamedTuple):
    """One write."""

    end: int  # the position just past its last sample
    time_s: float


class RingBuffer:
    """One writer, any number of readers, no lock: the writer can never be kept waiting.

    Positions count samples since the start. The writer claims space before it copies, and a
    reader checks the claim after it copies, so it knows which of its samples may be torn.

    A writer that learns only afterwards which input its samples came from calls `confirm` or
    `discard_unconfirmed`. Such samples can be shown at once, but are recorded only once confirmed.
    """

    def __init__(self, rate_hz: int, channels: int, *, capacity: int | None = None) -> None:
        self.rate_hz = rate_hz
        self.channels = channels
        self.capacity = capacity or min(
            round((KEPT_S + _MARGIN_S) * rate_hz), _MAX_VALUES // channels
        )
        self.written = 0
        self.gaps: deque[Gap] = deque(maxlen=_HISTORY_LENGTH)
        self.discarded: deque[range] = deque(maxlen=_HISTORY_LENGTH)  # positions that hold no sound
        # For a device: a sample is due at its position in seconds plus this, given the known gaps.
        self.lag_s: float | None = None
        self._unconfirmed_from: int | None = None
        self._marks: deque[tuple[int, float]] = deque([(0, 0.0)], maxlen=_HISTORY_LENGTH)
        self._claimed = 0
        self._store = np.zeros((self.capacity, channels), dtype=np.float32)
        self._arrivals: deque[Arrival] = deque(maxlen=_HISTORY_LENGTH)

    def write(self, block: NDArray[np.floating]) -> None:
        end = self._claimed = self.written + len(block)
        block = block[-self.capacity :]
        start = (end - len(block)) % self.capacity
        head = min(len(block), self.capacity - start)
        self._store[start : start + head] = block[:head]
        if head < len(block):
            self._store[: len(block) - head] = block[head:]
        self._arrivals.append(Arrival(end, time.perf_counter()))
        self.written = end

    @property
    def confirmed(self) -> int:
        """The position before which nothing more will be discarded."""
        written = self.written  # read first: the writer may call `confirm` and write meanwhile
        return written if (start := self._unconfirmed_from) is None else start

    def confirm(self, position: int) -> None:
        """Confirm the samples before `position`. Later ones are unconfirmed until the next call."""
        self._unconfirmed_from = position

    def discard_unconfirmed(self) -> None:
        """Erase the unconfirmed samples. What is written next needs no confirmation."""
        span = range(self.confirmed, self.written)
        self._store[np.arange(span.start, span.stop) % self.capacity] = 0
        self.discarded.append(span)  # even an empty one marks an interruption
        self._unconfirmed_from = None

    def copy(self, start: int, end: int) -> Samples:
        """Return the samples from `start` to `end`, less any at the front that were overwritten."""
        start = min(max(start, self._claimed - self.capacity, 0), end)
        first = start % self.capacity
        head = self._store[first : first + end - start]
        block = np.concatenate([head, self._store[: end - start - len(head)]])
        return block[max(self._claimed - self.capacity - start, 0) :]

    def arrival_s(self, position: int) -> float:
        """Return the `perf_counter` time at which the sample at `position` was written."""
        arrived = time.perf_counter()
        for age in range(1, len(self._arrivals) + 1):  # by index: the writer may append meanwhile
            end, when = self._arrivals[-age]
            if end <= position:
                break
            arrived = when
        return arrived

    def arrivals(self) -> list[Arrival]:
        return list(self._arrivals)

    def overdue_s(self) -> float:
        """Return how much sound a device should have delivered by now, and has not."""
        if self.lag_s is None:
            return 0.0
        return time.perf_counter() - self.lag_s - self.written / self.rate_hz

    def mark(self, position: int, time_s: float) -> None:
        """For a file: say that the sample at `position` lies at `time_s` in it."""
        self._marks.append((position, time_s))

    def time_s(self, position: int) -> float:
        """Return where a sample lies in its file; for any other source, in the stream."""
        start, time_s = 0, 0.0
        for age in range(1, len(self._marks) + 1):
            start, time_s = self._marks[-age]
            if start <= position:
                break
        return time_s + (position - start) / self.rate_hz


class RingReader:
    """One reader's position in a ring."""

    def __init__(self, ring: RingBuffer, position: int = 0) -> None:
        self.ring = ring
        self.position = position

    @property
    def available(self) -> int:
        return self.ring.written - self.position

    def read(self, limit: int) -> tuple[Samples, int]:
        """Return up to `limit` new samples, and how many before them were lost to an overrun."""
        written = self.ring.written
        end = min(written, max(self.position, written - self.ring.capacity) + limit)
        block = self.ring.copy(self.position, end)
        lost = end - self.position - len(block)
        self.position = end
        return block, lost
