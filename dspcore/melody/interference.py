"""What is heard across a line and is no part of it: clicks, beeps and lost packets."""

from collections import deque
from dataclasses import dataclass
from itertools import islice, takewhile
from statistics import median

from dspcore.melody.contour import CLEAR_PERIODICITY, STEP_S, Point
from dspcore.melody.partials import WINDOW_S
from dspcore.music.cents import hz_to_cents


@dataclass(frozen=True)
class Interference:
    """Set on synthesized clicks, beeps and gaps, alone and over one recorded singer."""

    click_s: float = 0.07  # a band that is louder for less than this holds a click
    click_share: float = 0.15  # a click that adds this much to the loudness hides the pitch
    beep_s: float = 0.15  # the longest beep, as the window spreads it
    beep_hz: float = 600.0  # the lowest beep
    beep_purity: float = 0.8  # the share of a beep's power in one partial; a square wave has 0.85
    beep_fall: float = 0.05  # a beep has ended when its power falls to this share
    leap_cents: float = 450.0  # a pitch this far from the last note may be a beep's
    gap_s: float = 0.045  # the longest gap that is taken for lost packets
    gap_depth: float = 0.003  # of the energy around it
    gap_edge: float = 0.5  # of that energy, which remains within 10 ms of the gap on both sides


LIMITS = Interference()
_CLICK = round(LIMITS.click_s / STEP_S)
_AHEAD = round(LIMITS.beep_s / STEP_S)
_HALF_WINDOW = round(WINDOW_S / 2 / STEP_S)
_GAP_STEPS = round(LIMITS.gap_s / STEP_S)
_BEEP_CENTS = hz_to_cents(LIMITS.beep_hz)


class InterferenceMarker:
    """Sets each point's `loudness` and `is_masked`, and returns it `beep_s` later."""

    def __init__(self) -> None:
        self._waiting: deque[Point] = deque()
        self._returned: deque[Point] = deque(maxlen=2 * _HALF_WINDOW)
        self._note_cents = 0.0  # the line's latest pitch
        self._beep_cents = 0.0  # while the tuner still shows a beep
        self._minima: deque[list[float]] = deque(maxlen=_CLICK)
        self._gap_steps = 0  # how many more points have a lost packet in their window

    def process(self, point: Point) -> list[Point]:
        self._waiting.append(point)
        return [self._next()] if len(self._waiting) > _AHEAD else []

    def flush(self) -> list[Point]:
        return [self._next() for _ in range(len(self._waiting))]

    def _next(self) -> Point:
        point = self._waiting[0]
        self._gap_steps = max(self._gap_steps - 1, self._steps_with_gap())
        if self._gap_steps:
            point.bands = self._returned[-1].bands
            point.partials = self._returned[-1].partials
        has_click = self._remove_click(point)
        has_beep = self._remove_beep(point)
        point.is_masked = has_click or has_beep or self._gap_steps > 0
        self._returned.append(self._waiting.popleft())
        return point

    def _remove_click(self, point: Point) -> bool:
        """Take each band's morphological opening, which removes brief peaks and keeps edges."""
        ahead = [each.bands for each in islice(self._waiting, _CLICK)]
        self._minima.append(list(map(min, zip(*ahead, strict=True))))
        point.loudness = sum(max(band) for band in zip(*self._minima, strict=True))
        return sum(point.bands) > (1 + LIMITS.click_share) * point.loudness

    def _remove_beep(self, point: Point) -> bool:
        """Take away the pitch of a high, pure and brief tone that the line did not step to."""
        if not (cents := point.cents):
            self._beep_cents = 0.0
            return False
        if _is_leap(cents, self._beep_cents):
            may_be = cents > _BEEP_CENTS and _is_leap(cents, self._note_cents)
            self._beep_cents = cents if may_be and self._is_pure_and_brief(cents) else 0.0
        if self._beep_cents:
            point.cents = None
        elif point.periodicity > CLEAR_PERIODICITY:
            self._note_cents = cents
        return point.cents is None

    def _is_pure_and_brief(self, cents: float) -> bool:
        run = list(takewhile(lambda p: p.cents and not _is_leap(p.cents, cents), self._waiting))
        loudest = max(run, key=lambda point: sum(point.partials))
        has_faded = sum(run[-1].partials) < LIMITS.beep_fall * sum(loudest.partials)
        is_brief = has_faded or len(run) < len(self._waiting)
        is_pure = max(loudest.partials) > LIMITS.beep_purity * sum(loudest.partials)
        return is_brief and is_pure

    def _steps_with_gap(self) -> int:
        """Return for how many points a gap that now enters the window will be in it, or 0.

        A player's note fades out and in, but a lost packet cuts it from one sample to the next.
        """
        ahead = list(islice(self._waiting, 2 * _HALF_WINDOW + _GAP_STEPS + 3))
        if len(ahead) <= 2 * _HALF_WINDOW or not self._returned:
            return 0
        count = len(ahead[0].energies)
        usual = median(sum(point.energies) for point in self._returned) / count
        silent = LIMITS.gap_depth * usual
        if min(ahead[_HALF_WINDOW].energies) >= silent:
            return 0
        energies = [energy for point in ahead for energy in point.energies]
        start = end = next(n for n, energy in enumerate(energies) if energy < silent)
        while end < len(energies) and energies[end] < silent:
            end += 1
        before, after = energies[max(start - count, 0) : start], energies[end : end + count]
        is_abrupt = min(sum(before), sum(after)) > LIMITS.gap_edge * usual * count
        is_gap = 1 < end - start <= LIMITS.gap_s / STEP_S * count
        return end // count + _HALF_WINDOW + 1 if is_abrupt and is_gap else 0


def _is_leap(cents: float, other_cents: float) -> bool:
    return abs(cents - other_cents) > LIMITS.leap_cents
