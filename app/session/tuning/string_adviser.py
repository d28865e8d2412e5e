"""Which of an instrument's strings a pitch belongs to, and which strings are in tune.

A string that is tightened towards another's pitch can break, and a pitch alone does not say which
string made it. So a plain "tune up" needs a pitch that no lower string is likely to have. In doubt
the player is asked, and a pitch that is being wound up gets advice that begins with "if".
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from app.session.tuning.advice import NotLocked, Tune, Which
from app.session.tuning.reading import Reading, Verdict, judge
from dspcore import Tuning
from dspcore.music.notes import cents_between
from dspcore.music.tuning import BORDER_CENTS, Target

# A pitch is near a string within these limits. Strings go slack far more often than sharp. Each
# limit is also at most a share of the way to the next string, which on a ukulele is 200 cents.
_FLAT_CENTS, _FLAT_SHARE = 120.0, 0.4
_SHARP_CENTS, _SHARP_SHARE = 100.0, 0.2
SLACKEST_CENTS = 1300.0  # a string further below its pitch hardly sounds

_GLIDE_CENTS = 70.0  # from frame to frame a peg moves the pitch less, and another note more
_STEADY_S = 0.15  # an attack may read as any pitch for less than this
_STEP_CENTS = (-70.0, 250.0)  # how far a string that is wound up moves between two plucks
_PAUSE_S = 15.0  # after a longer silence, any string may be next
_WOUND_CENTS = 50.0  # a pitch that has risen so far is being wound up
_ON_STRING_CENTS = 30.0  # a pitch this near to a string is taken for it, whatever came before
_LEAST_LOCK_S = 1.0  # time enough to step the lock past a string that is in tune


@dataclass
class _Run:
    """Pitches that followed one another closely enough to be one string."""

    hz: float  # the latest
    lowest_hz: float
    time_s: float  # of the latest
    was_far: bool = False  # it has been near no string
    is_confirmed: bool = False  # the player has since said which string it is
    origin: Target | None = None  # the string, if the run began with it in tune

    def continues(self, hz: float, time_s: float) -> bool:
        low, high = _STEP_CENTS
        if self.origin and not self.was_far:
            high = _SHARP_CENTS  # after a string is in tune, a leap is the next string
        return low < cents_between(hz, self.hz) < high and abs(time_s - self.time_s) < _PAUSE_S


class StringAdviser:
    """Takes the pitches that the tuner reads, in order."""

    def __init__(self, tuning: Tuning) -> None:
        self.ticked: set[int] = set()
        self._strings = tuning.string_targets
        self._locked = tuning.locked_target
        self._locked_since_s = math.inf
        self._run: _Run | None = None
        self._near: Target | None = None  # the string that the last pitch was near
        self._last_hz = math.inf
        self._steady_since_s = 0.0

    def set_tuning(self, tuning: Tuning) -> None:
        """A lock that is set after a far pitch is taken to say which string that was."""
        if tuning.string_targets != self._strings:
            self._strings = tuning.string_targets
            self.ticked = set()
            self._run = self._near = None
        if tuning.locked_target != self._locked:
            self._locked = tuning.locked_target
            self._locked_since_s = math.inf
            if self._run:
                self._run.is_confirmed = self._run.was_far and self._locked is not None

    def advise(self, hz: float, time_s: float) -> Tune | Which | NotLocked:
        self._near = self._near_string(hz)
        self._locked_since_s = min(self._locked_since_s, time_s)
        run = self._follow(hz, time_s)
        return self._advise_locked(run, self._locked) if self._locked else self._advise_free(run)

    def settle(self, reading: Reading, hz: float, time_s: float, tolerance_cents: float) -> bool:
        """Take the settled pitch of a reading, and return whether the lock has done its job.

        A tick comes or goes only when the settled pitch and the reading agree.
        """
        target = reading.target
        verdict = judge(cents_between(hz, target.hz), tolerance_cents)
        if target.string is None or verdict is not reading.verdict:
            return False
        if verdict is not Verdict.IN_TUNE:
            self.ticked = self.ticked - {target.string}
            return False
        self.ticked = self.ticked | {target.string}
        self._run = _Run(hz, hz, time_s, origin=target)
        return target == self._locked and time_s - self._locked_since_s >= _LEAST_LOCK_S

    def _follow(self, hz: float, time_s: float) -> _Run:
        """Return the run that ends at this pitch. It is remembered once the pitch is steady."""
        if not -_GLIDE_CENTS < cents_between(self._last_hz, hz) < _GLIDE_CENTS:
            self._steady_since_s = time_s
        self._last_hz = hz
        old = self._run if self._run and self._run.continues(hz, time_s) else _Run(hz, hz, time_s)
        was_far = old.was_far or self._near is None
        run = _Run(hz, min(hz, old.lowest_hz), time_s, was_far, old.is_confirmed, old.origin)
        if abs(time_s - self._steady_since_s) >= _STEADY_S:
            self._run = run
        return run

    def _advise_free(self, run: _Run) -> Tune | Which:
        near = self._near
        is_on_string = near and abs(cents_between(run.hz, near.hz)) < _ON_STRING_CENTS
        if run.origin and run.was_far and run.origin.hz < run.hz and not is_on_string:
            return Tune(run.origin, is_conditional=True)  # it was wound up past its pitch
        if near:
            return Tune(near, is_conditional=run.was_far and self._may_be_another(run, near))
        lower, upper = _neighbours(self._strings, run.hz)
        if upper and _is_wound_towards(run, upper) and self._is_own_range(run.lowest_hz, upper):
            return Tune(upper, is_conditional=True)
        return Which(lower, upper)

    def _may_be_another(self, run: _Run, near: Target) -> bool:
        """It came from a lower string's pitch, or was wound up and may be bound for a higher."""
        _, upper = _neighbours(self._strings, run.hz)
        is_passing = upper is not None and run.lowest_hz < near.hz < run.hz
        return is_passing or not self._is_own_range(run.lowest_hz, near)

    def _advise_locked(self, run: _Run, locked: Target) -> Tune | NotLocked:
        other = self._near if self._near and self._near.hz != locked.hz else None
        if self._is_own_range(run.hz, locked):
            if other and not (run.is_confirmed or run.was_far):
                return NotLocked(locked, other)
            is_sure = run.is_confirmed or self._is_own_range(run.lowest_hz, locked)
            return Tune(locked, is_conditional=not is_sure and run.hz < locked.hz)
        if _is_wound_towards(run, locked):
            return Tune(locked, is_conditional=True)
        return NotLocked(locked, other)

    def _is_own_range(self, hz: float, string: Target) -> bool:
        """Whether a pitch is too high to be a lower string that is about in tune."""
        lower = _neighbours(self._strings, string.hz)[0]
        return lower is None or cents_between(hz, lower.hz) > self._limits_cents(lower)[1]

    def _near_string(self, hz: float) -> Target | None:
        for string in self._strings:
            low, high = self._limits_cents(string)
            margin = BORDER_CENTS if string == self._near else 0.0
            if low - margin <= cents_between(hz, string.hz) <= high + margin:
                return string
        return None

    def _limits_cents(self, string: Target) -> tuple[float, float]:
        below, above = (
            abs(cents_between(other.hz, string.hz)) if other else math.inf
            for other in _neighbours(self._strings, string.hz)
        )
        return -min(_FLAT_CENTS, _FLAT_SHARE * below), min(_SHARP_CENTS, _SHARP_SHARE * above)


def _neighbours(strings: Sequence[Target], hz: float) -> tuple[Target | None, Target | None]:
    """Return the nearest string below a pitch, and the nearest above."""
    return (
        max((one for one in strings if one.hz < hz), key=lambda one: one.hz, default=None),
        min((one for one in strings if one.hz > hz), key=lambda one: one.hz, default=None),
    )


def _is_wound_towards(run: _Run, string: Target) -> bool:
    has_risen = cents_between(run.hz, run.lowest_hz) >= _WOUND_CENTS
    is_wound = run.is_confirmed or (run.was_far and has_risen)
    return is_wound and cents_between(string.hz, run.hz) <= SLACKEST_CENTS
