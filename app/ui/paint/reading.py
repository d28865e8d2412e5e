"""The tuner's reading as a person can read it: steady digits, a verdict, and a lingering note."""

import enum
from dataclasses import dataclass, replace

from app.ui.paint.ink import Ink
from app.ui.paint.theme import Theme
from dspcore import Frame
from dspcore.music.tuning import Target

_DIGITS_EVERY_S = 0.12  # faster than this, digits are a blur
_LEAVE_TUNE = 1.2  # of the tolerance, so that a pitch on its edge does not flip the verdict
_SETTLED_S = 0.5  # in tune for this long is in tune; for less it may be passing through


class Verdict(enum.Enum):
    FLAT = "FLAT"
    IN_TUNE = "IN TUNE"
    SHARP = "SHARP"

    def colour(self, theme: Theme) -> str:
        return {Verdict.FLAT: theme.flat, Verdict.IN_TUNE: theme.good}.get(self, theme.sharp)


@dataclass(frozen=True)
class Reading:
    target: Target
    hz: float
    cents: float
    verdict: Verdict
    live: bool = True  # False once the note has ended and only lingers

    def colour(self, theme: Theme) -> str:
        return self.verdict.colour(theme) if self.live else theme.dimmed


def judge(cents: float, tolerance_cents: float) -> Verdict:
    if abs(cents) <= tolerance_cents:
        return Verdict.IN_TUNE
    return Verdict.FLAT if cents < 0 else Verdict.SHARP


class ReadingTracker:
    def __init__(self) -> None:
        self.reading: Reading | None = None
        self.settled = False  # the verdict has stood long enough to be acted on
        self._earlier: Reading | None = None
        self._digits_s = self._verdict_s = 0.0

    def follow(self, frame: Frame | None, tolerance_cents: float, *, frozen: bool) -> None:
        old = self.reading
        hz, cents = (frame.centre_hz, frame.centre_cents) if frame else (None, None)
        if not frame or frame.target is None or hz is None or cents is None:
            last = self._earlier or old  # a note's very last reading is bent by its damping
            self.reading, self.settled = replace(last, live=False) if last else None, False
            self._earlier = None
            return
        if old and not (old.live and old.target == frame.target):
            old = None
        if old and old.verdict is Verdict.IN_TUNE and not frozen:
            tolerance_cents *= _LEAVE_TUNE
        verdict = judge(cents, tolerance_cents)
        changed = not old or old.verdict is not verdict
        if changed:
            self._verdict_s = frame.time_s
        self.settled = frame.time_s - self._verdict_s >= _SETTLED_S
        if changed or frozen or abs(frame.time_s - self._digits_s) >= _DIGITS_EVERY_S:
            self._digits_s, self._earlier = frame.time_s, old
            self.reading = Reading(frame.target, hz, cents, verdict)


def draw_note(
    ink: Ink, x: float, y: float, midi: int, colour: str, size: float, room: float
) -> None:
    """Draw a large note name centred on `x`, with a small octave, no wider than `room`."""
    name, octave = ink.look.naming.pitch_class(midi), str(ink.look.naming.octave(midi))
    size = ink.fit(name + "·", size, room, bold=True)
    left = x - (ink.width(name, size, bold=True) + ink.width(octave, 0.4 * size, bold=True)) / 2
    left += ink.text(left, y, name, colour, size, bold=True)
    ink.text(left, y + 0.216 * size * ink.em, octave, colour, 0.4 * size, bold=True)
