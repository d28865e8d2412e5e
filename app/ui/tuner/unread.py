"""Noticing a sound that gives no reading, so that an older verdict does not stand for it."""

import math

from dspcore import Frame

_ABOVE_FLOOR_DB = 15.0  # more than a room's noise varies by
_LOUD_RANGE_DBFS = (-65.0, -30.0)  # whatever the floor, less is never loud and more always is
_FLOOR_RISE_DB_PER_S = 2.0  # the floor falls at once, and takes in a fan within ten seconds
_TAIL_DB = 3.0  # with no new onset, a sound so far below the last note read is that note dying
_LASTS_S = 0.4  # longer than the thump of damping, or than the lowest note takes to be read
_STROKE_DB = 10.0  # an onset that raises the level so much is a stroke, and not a damping
_CARRY_OVER_S = 0.1  # the note before may still be read so long after an onset
_HOLD_S = 1.5  # time enough to read the message


class UnreadSound:
    """Takes frames in order. Some may be left out, and some given twice."""

    def __init__(self) -> None:
        self._reset()

    def _reset(self) -> None:
        self._floor_dbfs, self._time_s = math.inf, 0.0
        self._read_onset_s: float | None = None  # these three are of the last frame that was read
        self._read_s, self._read_dbfs = -math.inf, -math.inf
        self._loud_since_s, self._until_s = math.inf, -math.inf
        self._onset_s: float | None = None
        self._level_dbfs = self._before_onset_dbfs = -math.inf
        self._is_stroke = False  # the latest onset was a loud one

    def update(self, frame: Frame | None, *, is_read: bool) -> bool:
        """Return whether a loud sound goes unread, or did so a moment ago."""
        if frame is None or frame.time_s < self._time_s:
            self._reset()
        if frame is None:
            return False
        now_s, level_dbfs, onset_s = frame.time_s, frame.level_dbfs, frame.onset_s
        risen_dbfs = self._floor_dbfs + _FLOOR_RISE_DB_PER_S * (now_s - self._time_s)
        low, high = _LOUD_RANGE_DBFS
        self._floor_dbfs = max(min(risen_dbfs, level_dbfs), low - _ABOVE_FLOOR_DB)
        self._time_s = now_s
        if is_read:
            self._read_onset_s, self._read_s, self._read_dbfs = onset_s, now_s, level_dbfs
            self._until_s = -math.inf
        is_loud = level_dbfs > min(self._floor_dbfs + _ABOVE_FLOOR_DB, high)
        is_tail = onset_s == self._read_onset_s and level_dbfs < self._read_dbfs - _TAIL_DB
        if onset_s != self._onset_s:
            self._onset_s, self._before_onset_dbfs = onset_s, self._level_dbfs
            self._is_stroke = False
        self._level_dbfs = level_dbfs
        self._is_stroke |= is_loud and level_dbfs > self._before_onset_dbfs + _STROKE_DB
        # A stroke counts however soon it dies, as a piano's top keys do.
        is_missed = onset_s is not None and self._read_s < onset_s + _CARRY_OVER_S
        if is_loud and not (is_read or is_tail):
            self._loud_since_s = min(self._loud_since_s, now_s)
        elif not (self._is_stroke and is_missed) or self._until_s > now_s:
            self._loud_since_s = math.inf
        if now_s - self._loud_since_s >= _LASTS_S:
            self._until_s = now_s + _HOLD_S
        return now_s < self._until_s
