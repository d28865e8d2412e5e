"""Cut a contour into spans of one note each, at onsets, rests and steps in pitch."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from itertools import takewhile

from dspcore.melody.contour import STEP_S, Point
from dspcore.melody.events import settled_cents
from dspcore.melody.partials import WINDOW_S
from dspcore.melody.steps import PitchStep, StepFinder


@dataclass(frozen=True)
class SpanLimits:
    """Set on one recorded singer, and on synthesized runs and slides."""

    rest_s: float = 0.12  # a pitch that is lost for less, with no onset, is still the same note
    held_s: float = 0.04  # of full weight; anything less is a glide or a consonant
    scoop_s: float = 0.085  # at either end of a slur, a pitch held for less is a scoop or a fall
    level_s: float = 0.055  # unless it is held this long, and is level
    level_cents: float = 18.0  # a level pitch moves less than this
    creak_cents: float = 1000.0  # a voice that dies may drop by an octave
    creak_s: float = 0.15  # for up to this long
    slide_s: float = 0.3  # a pitch that is held for longer is a note, even on the way to another
    slide_share: float = 0.25  # a slide moves by this share of a step, within one span
    slide_cents: float = 35.0  # and the least that it moves
    step_cents: float = 70.0  # a smaller step is a drift within one note
    most_points: int = 2000  # of a longer note, the older points are thinned out


LIMITS = SpanLimits()
_EDGE_POINTS = round(WINDOW_S / 2 / STEP_S)
_GLIDE_POINTS = round(LIMITS.scoop_s / STEP_S)


class SpanCutter:
    """Takes marked points, and returns the points of each note once it has ended."""

    def __init__(self) -> None:
        self._steps = StepFinder()
        self._points: list[Point] = []
        self._sounded_s: float | None = None
        self._step_cents: float | None = None  # the size of the step that the points begin at
        self._has_scooped = False  # whether they begin with a scoop, which has lost its weight

    def process(self, point: Point) -> list[list[Point]]:
        is_rest = self._sounded_s is not None and point.time_s - self._sounded_s > LIMITS.rest_s
        spans = []
        if point.onset >= 1:
            del self._points[self._index(point.time_s - point.attack_s - STEP_S / 2) :]
        if point.onset >= 1 or is_rest:
            spans = self.flush()
        self._points.append(point)
        if point.is_sounding or (point.is_masked and self._sounded_s is not None):
            self._sounded_s = point.time_s
        if len(self._points) > LIMITS.most_points:
            del self._points[1 : LIMITS.most_points // 2 : 2]
        for step in self._steps.process(point):
            spans += self._cut(step)
        return spans

    def flush(self) -> list[list[Point]]:
        """End the present note."""
        spans = []
        for step in self._steps.flush():
            spans += self._cut(step)
        if _is_held(self._points) and not self._is_fall():
            spans.append(self._points)
        self._points, self._sounded_s = [], None
        self._step_cents = None
        self._has_scooped = False
        return spans

    def _is_fall(self) -> bool:
        """Whether the last pitch of a slur is only the way in which its note died."""
        if self._step_cents is None:
            return False
        is_creak = self._step_cents < -LIMITS.creak_cents and _held_s(self._points) < LIMITS.creak_s
        return is_creak or _is_ornament(self._points)

    def _cut(self, step: PitchStep) -> list[list[Point]]:
        """End a note at a step, unless what lies before it belongs to the note after it."""
        index = self._glide_middle(self._index(step.time_s))
        before, after = self._points[:index], self._points[index:]
        if not _is_held(before):
            return []
        is_first = before[0].onset >= 1 and not self._has_scooped
        is_scoop = is_first and _is_ornament(before)
        if is_scoop or (self._step_cents and _slides_to(before, step.cents, self._step_cents)):
            self._has_scooped = True
            for point in before:
                point.weight = 0.0
            return []
        if abs(size_cents := step.cents - settled_cents(before)) < LIMITS.step_cents:
            return []
        self._points = after
        self._step_cents = size_cents
        return [before]

    def _glide_middle(self, index: int) -> int:
        """A step is found where the pitch arrives. Return the index half way through its glide."""
        earlier = reversed(self._points[max(index - _GLIDE_POINTS, 0) : index])
        gliding = takewhile(lambda point: point.is_sounding and point.weight < 1 / 2, earlier)
        return index - math.ceil(len(list(gliding)) / 2)

    def _index(self, time_s: float) -> int:
        return bisect_left(self._points, time_s, key=lambda point: point.time_s)


def _is_ornament(points: list[Point]) -> bool:
    """Whether a slur's first or last pitch is a scoop or a fall, and not a quick note."""
    held_s = _held_s(points)
    if not LIMITS.level_s <= held_s < LIMITS.scoop_s:
        return held_s < LIMITS.level_s
    return abs(_movement_cents(points)) > LIMITS.level_cents


def _slides_to(points: list[Point], next_cents: float, step_cents: float) -> bool:
    """Whether the pitch kept moving the same way, from the step before to the next note."""
    way_cents = next_cents - settled_cents(points)
    if _held_s(points) > LIMITS.slide_s or way_cents * step_cents < 0:
        return False
    least_cents = LIMITS.slide_share * min(abs(way_cents), abs(step_cents))
    onward_cents = _movement_cents(points) * math.copysign(1, way_cents)
    return onward_cents > max(least_cents, LIMITS.slide_cents)


def _movement_cents(points: list[Point]) -> float:
    """Return how far the pitch moved, without the ends, where the window holds other notes."""
    pitches = [point.centre_cents for point in points if point.weight]
    pitches = pitches[_EDGE_POINTS:-_EDGE_POINTS] or pitches
    return pitches[-1] - pitches[0]


def _is_held(points: list[Point]) -> bool:
    return _held_s(points) >= LIMITS.held_s


def _held_s(points: list[Point]) -> float:
    return STEP_S * sum(point.weight for point in points)
