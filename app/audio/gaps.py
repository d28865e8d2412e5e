"""Finding sound that went missing without the driver saying so."""

import math

from app.audio.ring import Gap, RingBuffer

_NOTICEABLE_S = 0.1  # twice what buffering shifts a healthy stream by
_DRIFT_S = 0.001  # allowed a look: far more than two quartz clocks part in that time
_LOOKS_TO_CATCH_UP = 5  # a stream that was only late delivers its backlog well within these


class GapWatch:
    """Compares a ring's count of samples with the clock, about ten times a second.

    A stream that falls behind and stays behind has a gap; one that catches up lost nothing.
    """

    def __init__(self, ring: RingBuffer) -> None:
        self.ring = ring
        self._seen = self._on_time = 0
        self._usual_lag_s = math.inf
        self._late_lags_s: list[float] = []
        self._reported: Gap | None = None

    def look(self, written: int, arrived_s: float) -> None:
        """Take the ring's count, and the time at which it was reached."""
        if written == self._seen:
            return
        self._seen, ring = written, self.ring
        lag_s = arrived_s - written / ring.rate_hz
        if ring.gaps and ring.gaps[-1] is not self._reported:  # the driver has owned up to it
            self._reported, self._usual_lag_s = ring.gaps[-1], math.inf
        if lag_s - self._usual_lag_s > _NOTICEABLE_S:
            self._late_lags_s.append(lag_s)
            if len(self._late_lags_s) < _LOOKS_TO_CATCH_UP:
                return
            missing_s = min(self._late_lags_s) - self._usual_lag_s
            ring.gaps.append(Gap(self._on_time, round(missing_s * ring.rate_hz), dropped=False))
        self._usual_lag_s = min(lag_s, self._usual_lag_s + _DRIFT_S)
        self._on_time, self._late_lags_s = written, []
