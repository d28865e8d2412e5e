"""How well the display keeps up: the diagnostics panel and `--stats`."""

import time

import numpy as np

from app.worker import Display, Worker

_BINS_PER_MS = 10
_LONGEST_MS = 5000


class Diagnostics:
    """Counts over the whole run, in constant memory. Time spent frozen or minimised is left out."""

    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        self.reset()

    def reset(self) -> None:
        self._latencies = np.zeros(_LONGEST_MS * _BINS_PER_MS, dtype=np.int64)
        self._frames = 0
        self._running_s = 0.0
        self._previous_s: float | None = None
        self._rate_hz: float | None = None
        self._last_note: str | None = None

    def painted(self, display: Display, *, running: bool) -> None:
        """Call when a new frame has reached the screen."""
        self._rate_hz = display.frame.rate_hz
        self._last_note = display.frame.note or self._last_note
        if not running:
            return
        now_s = time.perf_counter()
        if self._previous_s is not None:
            self._frames += 1
            self._running_s += now_s - self._previous_s
        self._previous_s = now_s
        index = int((now_s - display.arrival_s) * 1000 * _BINS_PER_MS)
        self._latencies[min(max(index, 0), len(self._latencies) - 1)] += 1

    def pause(self) -> None:
        """Call while the display stands still on purpose."""
        self._previous_s = None

    def report(self) -> dict[str, float | str | None]:
        counts = np.cumsum(self._latencies)

        def latency_ms(share: float) -> float | None:
            index = int(np.searchsorted(counts, share * counts[-1]))
            return (index + 1) / _BINS_PER_MS if counts[-1] else None

        return {
            "sample_rate_hz": self._rate_hz,
            "fps": round(self._frames / self._running_s, 1) if self._running_s else 0.0,
            "dropped_samples": self._worker.dropped_samples,
            "latency_ms_p50": latency_ms(0.5),
            "latency_ms_p95": latency_ms(0.95),
            "last_note": self._last_note,
        }
