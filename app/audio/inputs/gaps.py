"""Detecting dropouts that the driver does not report.

A stream's lag is the time at which a sample arrives, less that sample's place in the stream. It is
constant while nothing is lost, and each gap adds its own length to it for good.
"""

import math
from itertools import pairwise

from app.audio.ring import Arrival, Gap, RingBuffer

_MIN_GAP_S = 0.1  # twice the jitter that buffering gives a healthy stream
_MAX_DRIFT_S = 0.001  # per update; far more than two quartz clocks drift apart in 0.1 s
_UPDATES_TO_SETTLE = 5  # a lag that has not fallen for this many updates has no backlog behind it
_LEAST_FALL_S = 0.02  # a backlog arrives far faster than this in those updates


class GapDetector:
    """Compares a ring's count of samples with the clock, about ten times a second.

    A stream that falls behind and stays behind has a gap; one that catches up lost nothing.
    A span that the ring has discarded is always a gap, however short.
    """

    def __init__(self, ring: RingBuffer) -> None:
        self.ring = ring
        self._newest = Arrival(0, -math.inf)
        self._baseline_lag_s = math.inf
        self._late_lags_s: list[float] = []
        self._pause = (self._newest, self._newest)  # the blocks around the start of the lateness
        self._last_gap: Gap | None = None
        self._last_discarded: range | None = None
        self._unreported_spans: list[range] = []

    def update(self, arrivals: list[Arrival]) -> None:
        """Take the ring's recent arrivals, oldest first."""
        new = [arrival for arrival in arrivals if arrival.end > self._newest.end]
        if not new:
            return
        if not self._late_lags_s:
            pauses = pairwise([self._newest, *new])
            self._pause = max(pauses, key=lambda pair: pair[1].time_s - pair[0].time_s)
        self._newest = new[-1]
        lag_s = self._newest.time_s - self._newest.end / self.ring.rate_hz
        self._read_known_losses()
        if self._unreported_spans or lag_s - self._baseline_lag_s > _MIN_GAP_S:
            self._late_lags_s.append(lag_s)
            if not self._has_settled():
                return
            self._report(min(self._late_lags_s))
        self._baseline_lag_s = min(lag_s, self._baseline_lag_s + _MAX_DRIFT_S)
        self.ring.lag_s = self._baseline_lag_s
        self._late_lags_s = []

    def _read_known_losses(self) -> None:
        """The driver's own gaps explain their part of the lag. Discarded spans await a report."""
        ring, gaps = self.ring, list(self.ring.gaps)
        for gap in reversed(gaps):
            if gap is self._last_gap:
                break
            self._baseline_lag_s += gap.samples / ring.rate_hz
        self._last_gap = gaps[-1] if gaps else None
        if ring.discarded and (span := ring.discarded[-1]) is not self._last_discarded:
            self._last_discarded = span
            self._unreported_spans.append(span)

    def _has_settled(self) -> bool:
        lags_s = self._late_lags_s
        if len(lags_s) < _UPDATES_TO_SETTLE:
            return False
        return min(lags_s[: 1 - _UPDATES_TO_SETTLE]) - min(lags_s) < _LEAST_FALL_S

    def _report(self, lag_s: float) -> None:
        rate_hz, spans = self.ring.rate_hz, self._unreported_spans
        missing = round(max(lag_s - self._baseline_lag_s, 0) * rate_hz) + sum(map(len, spans))
        position = spans[-1].stop if spans else self._end_of_backlog(lag_s)
        self._last_gap = Gap(position, missing, dropped=False)
        self.ring.gaps.append(self._last_gap)
        self._baseline_lag_s = lag_s
        self._unreported_spans = []

    def _end_of_backlog(self, lag_s: float) -> int:
        """Return the first sample that was captured after the pause.

        While nobody reads, a sound server queues sound until it is full and then drops the rest.
        So the gap lies behind that backlog, and not where the pause began.
        """
        before, after = self._pause
        position = round((after.time_s - lag_s) * self.ring.rate_hz) - (after.end - before.end)
        return min(max(position, before.end), self._newest.end)
