"""Where notes begin and end by loudness: rises, dips and releases."""

import math
from collections import deque
from dataclasses import dataclass
from statistics import median, median_low

import numpy as np

from dspcore.melody.contour import STEP_S, Point
from dspcore.melody.partials import LOUDNESS_EXPONENT


@dataclass(frozen=True)
class Articulation:
    """Set on one recorded singer and on synthesized tunes, dry and in rooms."""

    rise_s: float = 0.04  # A rise is measured over this time, which an attack takes.
    apart_s: float = 0.05  # Of two rises this close, the steeper is the onset.
    foot_share: float = 0.6  # A rise began where it was this steep, against its steepest.

    # The evidence of an onset is a rise, plus a share of the dip before it, plus a bonus where
    # the analyzer found an attack, less a multiple of the usual ripple nearby.
    dip_s: float = 0.12
    dip_share: float = 0.4
    attack_db: float = 2.0
    ripple_share: float = 2.5
    most_ripple_db: float = 3.0  # A greater ripple is no tremolo or beat, but notes.
    onset_db: float = 3.5  # This much evidence begins a note with no help from the pitch.

    # Where the pitch stays the same, most of the note's own partials must rise as well.
    same_cents: float = 100.0
    restart_db: float = 2.0
    partials_db: float = 30.0  # Partials this far below the strongest are not counted.

    release_db: float = 15.0  # A note has ended once it falls this far below its peak.
    decay_db_per_s: float = 20.0  # The peak is forgotten as fast as a free string decays.
    rest_db_per_s: float = 3.0  # In a rest it is forgotten slowly, so a drone stays below it.
    consonant_db: float = 4.0  # A sound this far below the next `dip_s` has half its weight.
    echo_db: float = 9.0  # A sound this far below the note's peak has half its weight.
    periodicity: float = 0.4  # A sound that is less periodic is a breath or a hiss.


LIMITS = Articulation()
_DB_PER_NEPER = 10 / math.log(10) / LOUDNESS_EXPONENT
_HALF_RISE, _APART = round(LIMITS.rise_s / 2 / STEP_S), round(LIMITS.apart_s / STEP_S)
_DIP = round(LIMITS.dip_s / STEP_S)
_BEHIND = 3 * _DIP  # with what lies ahead, two cycles of a slow tremolo


class ArticulationMarker:
    """Sets each point's `onset`, `is_sounding` and `weight`, and returns it `dip_s` later."""

    def __init__(self) -> None:
        self._waiting: deque[Point] = deque()
        self._marked: deque[Point] = deque(maxlen=_APART + _HALF_RISE)
        self._loudness: list[float] = []
        self._levels_db: list[float] = []
        self._envelope_db = -math.inf

    def process(self, point: Point) -> list[Point]:
        self._waiting.append(point)
        self._append(point.loudness)
        return [self._mark(self._waiting.popleft())] if len(self._waiting) > _DIP else []

    def flush(self) -> list[Point]:
        """Return the points that still wait, as if the loudness stayed as it is."""
        for _ in range(_DIP - len(self._waiting) if self._waiting else 0):
            self._append(self._loudness[-1])
        points = []
        while self._waiting:
            self._append(self._loudness[-1])
            points.append(self._mark(self._waiting.popleft()))
        return points

    def _append(self, loudness: float) -> None:
        """Keep the values around the point to be marked, which has the index `_BEHIND`."""
        count = 1 if self._loudness else _BEHIND + 1
        self._loudness += [loudness] * count
        self._levels_db += [_DB_PER_NEPER * math.log(loudness)] * count
        del self._loudness[: -_BEHIND - _DIP - 1], self._levels_db[: -_BEHIND - _DIP - 1]

    def _mark(self, point: Point) -> Point:
        level_db = self._levels_db[_BEHIND]
        if self._is_steepest():
            point.onset = max(self._onset_db(point) / LIMITS.onset_db, 0.0)
            if point.onset:
                point.onset = min(point.onset, self._restart())
            point.attack_s = self._attack_s()
        self._follow_envelope(point, level_db)
        is_released = level_db < self._envelope_db - LIMITS.release_db
        is_noise = point.periodicity < LIMITS.periodicity and len(point.notes) < 2
        is_note = point.is_masked or not is_noise
        point.is_sounding = point.cents is not None and is_note and not is_released
        if point.is_sounding and not is_noise:
            heard_db = _DB_PER_NEPER * math.log(sum(point.bands))  # a quick note is no click here
            next_db = max(self._levels_db[_BEHIND:])
            point.weight = _weight(next_db - heard_db, LIMITS.consonant_db)
            point.weight *= _weight(self._envelope_db - heard_db, LIMITS.echo_db)
        self._marked.append(point)
        return point

    def _follow_envelope(self, point: Point, level_db: float) -> None:
        """Hold the note's peak level, and forget it gradually."""
        is_released = level_db < self._envelope_db - LIMITS.release_db
        self._envelope_db -= STEP_S * (
            LIMITS.rest_db_per_s if is_released else LIMITS.decay_db_per_s
        )
        self._envelope_db = level_db if point.onset >= 1 else max(level_db, self._envelope_db)

    def _restart(self) -> float:
        """Return the evidence that the note's own partials began again; 1 is enough.

        Another sound makes the whole louder, but leaves most of a held note's partials as they are.
        """
        before = [point for point in self._marked if point.cents]
        after = [point for point in list(self._waiting)[_HALF_RISE:] if point.cents]
        if not before or not after:
            return math.inf
        before_cents = median(point.centre_cents for point in before)
        if abs(median(point.centre_cents for point in after) - before_cents) > LIMITS.same_cents:
            return math.inf
        lowest_db = 10 * np.log10([point.partials for point in before]).min(axis=0)
        held_db = np.median(10 * np.log10([point.partials for point in after]), axis=0)
        rises_db = (held_db - lowest_db)[held_db > held_db.max() - LIMITS.partials_db]
        return max(float(median_low(rises_db)) / LIMITS.restart_db, 0.0)

    def _is_steepest(self) -> bool:
        rise = _rise(self._loudness, _BEHIND)
        return (
            rise > 0
            and all(rise > _rise(self._loudness, _BEHIND - n) for n in range(1, _APART + 1))
            and all(rise >= _rise(self._loudness, _BEHIND + n) for n in range(1, _APART + 1))
        )

    def _attack_s(self) -> float:
        least = LIMITS.foot_share * _rise(self._loudness, _BEHIND)
        gentler = (n for n in range(_DIP) if _rise(self._loudness, _BEHIND - n - 1) < least)
        return STEP_S * next(gentler, _DIP)

    def _onset_db(self, point: Point) -> float:
        levels_db = self._levels_db
        rise_db = _rise(levels_db, _BEHIND)
        before_db = levels_db[_BEHIND - _DIP : _BEHIND]
        lowest_db = min(before_db[-_APART:])
        recovery_db = max(levels_db[_BEHIND:]) - lowest_db
        dip_db = min(max(before_db) - lowest_db, recovery_db)
        places = range(_HALF_RISE, len(levels_db) - _HALF_RISE)
        ripple_db = min(median(abs(_rise(levels_db, n)) for n in places), LIMITS.most_ripple_db)
        evidence_db = rise_db + LIMITS.dip_share * dip_db + LIMITS.attack_db * point.is_attack
        return evidence_db - LIMITS.ripple_share * ripple_db


def _weight(below_db: float, half_db: float) -> float:
    return 1 / (1 + (max(below_db, 0.0) / half_db) ** 4)


def _rise(values: list[float], index: int) -> float:
    return values[index + _HALF_RISE] - values[index - _HALF_RISE]
