"""Vibrato, found with hindsight: its centre, rate and extent, and how it differs from a trill.

The tuner's `Vibrato` must answer at once, so it misses the first cycle and cannot wait to see the
shape. A vibrato is near to a sinusoid, and a trill rests on each of its two notes.
"""

from collections import deque
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean, median

import numpy as np

from dspcore.melody.contour import STEP_S, Point
from dspcore.tuner.turns import TURN_CENTS, TURN_SHARE, Turn, TurnFinder


@dataclass(frozen=True)
class Modulation:
    """Set on synthesized vibratos and trills, dry and in rooms."""

    slowest_hz: float = 3.5
    fastest_hz: float = 9.5
    unevenness: float = 2.5  # the most that one swing is wider or longer than its neighbours
    widest_cents: float = 160.0  # to either side
    trill_cents: float = 30.0  # to either side; a narrower swing cannot join two notes
    squareness: float = 0.85  # typical magnitude over peak: 0.71 for a sinusoid, 1 for a square
    ripple_onset: float = 2.2  # stronger evidence of an onset is never a vibrato's ripple
    ripple_share: float = 0.3  # of that evidence, which a ripple has a cycle earlier or later
    ripple_phase: float = 0.15  # in cycles: how exactly it recurs
    glide_cents: float = 50.0  # a pitch that moves so far in `glide_s` has half its weight
    glide_s: float = 0.04


LIMITS = Modulation()
_TURNS = 4  # a cycle and a half: a note's overshoot and its return make fewer
_DELAY = round(_TURNS / 2 / LIMITS.slowest_hz / STEP_S)  # points, in which to see that many turns
_LONGEST_SWING_S = 0.75 / LIMITS.slowest_hz  # from a turn until the next one is noticed
_GLIDE = round(LIMITS.glide_s / STEP_S)


class VibratoMarker:
    """Sets each point's `centre_cents` and `vibrato`, and lowers the `weight` of glides."""

    def __init__(self) -> None:
        self._waiting: deque[Point] = deque()
        self._turns: deque[Turn] = deque(maxlen=_TURNS)
        self._finder = TurnFinder()
        self._onsets: deque[tuple[float, float]] = deque(maxlen=_TURNS)  # times and evidence
        self._shapes: deque[float] = deque(maxlen=2 * _TURNS)  # the squareness of recent cycles
        self._swing: tuple[float, float, float] | None = None  # centre, extent and end
        self._courses: deque[float] = deque(maxlen=_GLIDE // 2)  # of the points last returned

    def process(self, point: Point) -> list[Point]:
        self._waiting.append(point)
        if point.onset >= LIMITS.ripple_onset or not point.is_sounding:
            self._turns.clear()
            self._shapes.clear()
            self._finder = TurnFinder()
            self._swing = None
        if point.is_sounding:
            self._find_turn(point)
            self._centre(point)
        return [self._next()] if len(self._waiting) > _DELAY else []

    def flush(self) -> list[Point]:
        return [self._next() for _ in range(len(self._waiting))]

    def _next(self) -> Point:
        point = self._waiting.popleft()
        if onset := point.onset:
            if point.vibrato and self._is_ripple(point, point.vibrato[0]):
                point.onset = 0.0
            self._onsets.append((point.time_s, onset))
        later = self._waiting[_GLIDE // 2 - 1] if len(self._waiting) >= _GLIDE // 2 else point
        if point.is_sounding and later.is_sounding and self._courses:
            # Beside a clean step the pitch rests on one side, and in a glide it moves on both.
            now = _course_cents(point)
            moved_cents = 2 * min(abs(_course_cents(later) - now), abs(now - self._courses[0]))
            point.weight /= 1 + (moved_cents / LIMITS.glide_cents) ** 2
        self._courses.append(_course_cents(point))
        return point

    def _is_ripple(self, point: Point, rate_hz: float) -> bool:
        """Whether a weak onset recurs with the vibrato. A room makes the level swing with it."""
        others = (*self._onsets, *((each.time_s, each.onset) for each in self._waiting))
        return point.onset < LIMITS.ripple_onset and any(
            abs(abs(time_s - point.time_s) * rate_hz - 1) < LIMITS.ripple_phase
            and onset > LIMITS.ripple_share * point.onset
            for time_s, onset in others
        )

    def _find_turn(self, point: Point) -> None:
        # A leap from the note before is no swing, and must not hide the turns that follow it.
        is_swinging = self._turns and point.time_s - self._turns[-1].time_s < _LONGEST_SWING_S
        previous = self._turns[-1] if is_swinging else None
        if turn := self._finder.process(point.time_s, point.quick_cents, previous):
            self._turns.append(turn)
            if len(self._turns) == _TURNS and self._is_regular() and self._holds_cycle():
                self._mark_cycle()
            else:
                self._shapes.clear()

    def _is_regular(self) -> bool:
        halves_s = [b.time_s - a.time_s for a, b in pairwise(self._turns)]
        swings = [abs(b.cents - a.cents) for a, b in pairwise(self._turns)]
        return (
            LIMITS.slowest_hz <= 1 / (2 * fmean(halves_s)) <= LIMITS.fastest_hz
            and max(halves_s) <= LIMITS.unevenness * min(halves_s)
            and max(swings) <= min(LIMITS.unevenness * min(swings), 2 * LIMITS.widest_cents)
        )

    def _holds_cycle(self) -> bool:
        """After a rest at the end of a swing, the turn is noticed when its cycle has left."""
        return self._turns[1].time_s >= self._waiting[0].time_s

    def _mark_cycle(self) -> None:
        first_s, second_s, _, last_s = (turn.time_s for turn in self._turns)
        cycle = [point for point in self._waiting if second_s <= point.time_s < last_s]
        swing = np.array([point.quick_cents for point in cycle])
        readings = np.array([point.cents for point in cycle])
        magnitudes = np.abs(swing - (swing.max() + swing.min()) / 2).tolist()
        # A room's echo rounds a trill's quick pitch, but the readings still rest on its two notes.
        typical_cents = max(median(magnitudes), float(readings.std()))
        self._shapes.append(typical_cents / max(magnitudes))
        if typical_cents > LIMITS.trill_cents and fmean(self._shapes) > LIMITS.squareness:
            self._swing = None
            return
        half_s = (last_s - first_s) / (_TURNS - 1)
        centre_cents, extent_cents = float(readings.mean()), 2**0.5 * float(swing.std())
        self._swing = (centre_cents, extent_cents, last_s + 2 * half_s)
        for point in self._waiting:
            is_new = point.time_s >= second_s or not point.vibrato
            if is_new and point.time_s >= first_s - half_s:
                self._centre(point)
            if is_new and first_s <= point.time_s <= last_s:
                point.vibrato = (1 / (last_s - second_s), extent_cents)

    def _centre(self, point: Point) -> None:
        """Give a point the vibrato's centre, unless it has left the swing."""
        if self._swing and point.cents:
            centre_cents, extent_cents, end_s = self._swing
            reach_cents = (1 + TURN_SHARE) * extent_cents + TURN_CENTS
            if point.time_s < end_s and abs(point.cents - centre_cents) < reach_cents:
                point.centre_cents = centre_cents


def _course_cents(point: Point) -> float:
    """Return the pitch without its vibrato. The tuner's reading would stand still in a release."""
    return point.quick_cents if point.centre_cents == point.cents else point.centre_cents
