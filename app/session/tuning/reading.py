"""The tuner's reading as a person can read it: steady digits, a verdict, and a lingering note."""

import enum
import math
from dataclasses import dataclass, replace

from dspcore import Frame
from dspcore.music.tuning import Target

_RENEW_EVERY_S = 0.12  # faster than this, the digits of a still pitch are a blur
_MOVED_CENTS = 0.5  # a pitch that moves so far is renewed at once, so that the needle glides
_DEADBAND = 0.1  # of the tolerance: a smaller move across its edge does not flip the verdict
_ATTACK_S = 0.1  # an attack is over once the pitch has stayed this long...
_ATTACK_CENTS = 4.0  # ...within this of one value...
_LONGEST_ATTACK_S = 0.4  # ...or after this long, since a voice may never hold still


class Verdict(enum.Enum):
    FLAT = "FLAT"
    IN_TUNE = "IN TUNE"
    SHARP = "SHARP"


@dataclass(frozen=True)
class Reading:
    target: Target
    hz: float
    cents: float
    verdict: Verdict
    live: bool = True  # False once the note has ended and only lingers
    in_attack: bool = False  # the note is known, but its cents and verdict are not yet to be shown


def judge(cents: float, tolerance_cents: float) -> Verdict:
    """Judge the value as it is written, to a tenth of a cent."""
    if abs(round(cents, 1)) <= tolerance_cents:
        return Verdict.IN_TUNE
    return Verdict.FLAT if cents < 0 else Verdict.SHARP


class _Attack:
    """The start of a note, during which its pitch swings."""

    def __init__(self, start_s: float) -> None:
        self._start_s = self._still_since_s = start_s
        self._cents = math.inf

    def is_over(self, time_s: float, cents: float) -> bool:
        if abs(cents - self._cents) > _ATTACK_CENTS:
            self._still_since_s, self._cents = time_s, cents
        is_still = time_s - self._still_since_s >= _ATTACK_S
        return is_still or abs(time_s - self._start_s) >= _LONGEST_ATTACK_S


class ReadingTracker:
    """`reading` is the one value that the needle, the digits and the words all show."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.reading: Reading | None = None
        self._attack: _Attack | None = None
        self._onset_s: float | None = None
        self._renewed_s = 0.0
        self._recent: Reading | None = None  # as of the last timed renewal
        self._earlier: Reading | None = None  # and of the one before

    def update(self, frame: Frame | None, tolerance_cents: float, *, frozen: bool) -> None:
        hz, cents = (frame.centre_hz, frame.centre_cents) if frame else (None, None)
        if not frame or frame.target is None or hz is None or cents is None:
            last = self._earlier  # damping shifts the pitch of a note's very last reading
            self.reading = replace(last, live=False) if last else None
            return
        old, now_s = self.reading, frame.time_s
        if old and not (old.live and old.target == frame.target):
            old = None
        if not old or frame.onset_s != self._onset_s:
            self._attack, self._onset_s = _Attack(now_s), frame.onset_s
        if self._attack and (frozen or self._attack.is_over(now_s, cents)):
            self._attack = None
        new = Reading(frame.target, hz, cents, judge(cents, tolerance_cents))
        if self._attack:  # a string that is plucked again keeps its reading meanwhile
            self.reading = old or replace(new, in_attack=True)
        elif frozen or not old or old.in_attack:
            self.reading = self._recent = self._earlier = new
            self._renewed_s = now_s
        else:
            self._renew(old, new, now_s, tolerance_cents)

    def _renew(self, old: Reading, new: Reading, now_s: float, tolerance_cents: float) -> None:
        moved_cents = abs(new.cents - old.cents)
        on_edge = new.verdict is not old.verdict and moved_cents < _DEADBAND * tolerance_cents
        if on_edge and judge(old.cents, tolerance_cents) is old.verdict:
            new = old
        if abs(now_s - self._renewed_s) >= _RENEW_EVERY_S:
            self._renewed_s, self._earlier = now_s, self._recent
            self.reading = self._recent = new
        elif moved_cents >= _MOVED_CENTS:
            self.reading = new
