"""Evening out an input that delivers its sound in bursts longer than a screen's frame."""

import time

import numpy as np

from app.audio.ring import RingBuffer

_LONGEST_BURST_S = 0.25  # a longer wait is a stall, and what follows it is shown at once
_HISTORY_BLOCKS = 128  # over half a second, so that one long pause does not set the median
_ESTIMATE_EVERY_S = 0.25


class Bursts:
    """Releases a burst gradually until the next is due. A steady input is not delayed."""

    def __init__(self, ring: RingBuffer) -> None:
        self._ring = ring
        self.frame_s = 1 / 60  # how long a frame of the screen lasts
        self._pause_s = 0.0
        self._estimated_at_s = 0.0

    def samples_not_due(self) -> int:
        """Return how many of the newest samples to leave for later frames of the screen."""
        now_s, ring = time.perf_counter(), self._ring
        if now_s - self._estimated_at_s > _ESTIMATE_EVERY_S:
            self._estimated_at_s = now_s
            self._pause_s = self._median_pause_s()
        if (delay_s := self._pause_s - self.frame_s) <= 0:
            return 0
        since_s = now_s - ring.arrival_s(ring.written - 1)
        return max(round((delay_s - since_s) * ring.rate_hz), 0)

    def _median_pause_s(self) -> float:
        """Return the median pause between blocks, with each pause weighted by its length."""
        arrivals = self._ring.arrivals()[-_HISTORY_BLOCKS:]
        pauses_s = np.sort(np.diff([arrival.time_s for arrival in arrivals]))
        pauses_s = pauses_s[pauses_s < _LONGEST_BURST_S]
        if not len(pauses_s):
            return 0.0
        total_s = np.cumsum(pauses_s)
        return float(pauses_s[np.searchsorted(total_s, total_s[-1] / 2)])
