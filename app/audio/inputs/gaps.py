"""Detecting dropouts that the driver does not report."""

import math

from app.audio.ring import Gap, RingBuffer

_MIN_GAP_S = 0.1  # twice the jitter that buffering gives a healthy stream
_MAX_DRIFT_S = 0.001  # per update; far more than two quartz clocks drift apart in 0.1 s
_UPDATES_TO_CATCH_UP = 5  # a stream that was only late delivers its backlog well within these


class GapDetector:
    """Compares a ring's count of samples with the clock, about ten times a second.

    A stream that falls behind and stays behind has a gap; one that catches up lost nothing.
    A span that the ring has discarded is always a gap, however short.
    """

    def __init__(self, ring: RingBuffer) -> None:
        self.ring = ring
        self._last_written = self._gap_position = 0
        self._baseline_lag_s = math.inf
        self._late_lags_s: list[float] = []
        self._reported: Gap | None = None
        self._last_discarded: range | None = None
        self._unreported_spans: list[range] = []

    def update(self, written: int, arrived_s: float) -> None:
        """Take the ring's count, and the time at which it was reached."""
        if written == self._last_written:
            return
        self._last_written, ring = written, self.ring
        lag_s = arrived_s - written / ring.rate_hz
        if ring.gaps and ring.gaps[-1] is not self._reported:  # already reported by the driver
            self._reported, self._baseline_lag_s = ring.gaps[-1], math.inf
        if ring.discarded and (span := ring.discarded[-1]) is not self._last_discarded:
            self._last_discarded, self._gap_position = span, span.stop
            self._unreported_spans.append(span)
        if self._unreported_spans or lag_s - self._baseline_lag_s > _MIN_GAP_S:
            self._late_lags_s.append(lag_s)
            if len(self._late_lags_s) < _UPDATES_TO_CATCH_UP:
                return
            missing_s = max(min(self._late_lags_s) - self._baseline_lag_s, 0)
            missing = round(missing_s * ring.rate_hz) + sum(map(len, self._unreported_spans))
            ring.gaps.append(Gap(self._gap_position, missing, dropped=False))
        self._baseline_lag_s = min(lag_s, self._baseline_lag_s + _MAX_DRIFT_S)
        self._gap_position, self._late_lags_s, self._unreported_spans = written, [], []
