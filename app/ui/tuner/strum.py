"""Strum check: every open string's cents, side by side."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from app.session.settings.preferences import Preferences
from app.session.tuning.reading import Verdict, judge
from app.session.tuning.targets import Targets
from app.text_format import number
from app.ui.paint.announcer import Announcer
from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import CENTRE, Painter
from app.ui.paint.reading import verdict_colour
from app.ui.paint.theme import faded
from app.ui.tuner.face import draw_verdict, needle_share
from dspcore import Frame
from dspcore.music.tuning import Target
from dspcore.tuner.uneven_strings import ROUGH_CENTS

_ANSWER_S = 1.6  # after an onset, by when a strum has had its answer
_STROKE_S = 0.5  # the later onsets of one strum come within this
_FRESH_S = 5  # an answer's age is worth saying once the strum has died away
_STALE_S = 20  # time enough to have turned a peg
_DIMMEST = 0.4


@dataclass(frozen=True)
class StrumFace:
    """A Drawing of the strings. `cents` is empty without an answer, and None for an unsure one."""

    targets: tuple[Target, ...] = ()
    tolerance_cents: float = 0.0
    cents: tuple[float | None, ...] = ()
    age_s: int = 0
    listening: bool = False  # to a sound that may be a new strum
    is_rough: bool = False

    @property
    def zone_cents(self) -> float:
        """How far from its target a string may be before it is called flat or sharp."""
        return max(self.tolerance_cents, ROUGH_CENTS) if self.is_rough else self.tolerance_cents

    def words(self, cents: float | None) -> str:
        if cents is None:
            return "unsure"
        verdict = judge(cents, self.zone_cents)
        return "CLOSE" if self.is_rough and verdict is Verdict.IN_TUNE else verdict.value

    @property
    def opacity(self) -> float:
        staleness = min(max((self.age_s - _FRESH_S) / (_STALE_S - _FRESH_S), 0), 1)
        return _DIMMEST if self.listening else 1 - (1 - _DIMMEST) * math.sqrt(staleness)

    @property
    def prompt(self) -> str:
        if self.listening:
            return "Listening…"
        if not self.cents:
            return "Strum the open strings once, and let them ring"
        if all(cents is None for cents in self.cents):
            return "Heard a strum, but could not match it. Strum again, or tune each string alone."
        if self.age_s >= _FRESH_S:
            age = f"{self.age_s} s" if self.age_s < 60 else f"{self.age_s // 60} min"
            return f"Strummed {age} ago. Strum the open strings again to check."
        if None in self.cents:
            return "Tune an unsure string alone, or strum again"
        if self.is_rough:
            return f"These readings may be {ROUGH_CENTS:g} cents off. Finish each string alone."
        return "Strum again after turning a peg"

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        theme = painter.theme
        height = rect.height()
        top = rect.top()
        width = rect.width() / max(len(self.targets), 1)
        unit = min(0.2 * width, 0.08 * height) / painter.em  # every size is a share of a column
        middle = top + 0.48 * height
        reach = 0.22 * height
        zone = reach * needle_share(self.zone_cents, is_wide=True)
        painter.box(
            QRectF(rect.left(), middle - zone, rect.width(), 2 * zone), faded(theme.good, 0.2)
        )
        size = painter.fit(self.prompt, 0.035 * height / painter.em, 0.9 * rect.width())
        painter.text(rect.center().x(), top + 0.05 * height, self.prompt, theme.muted, size, CENTRE)
        for index, target in enumerate(self.targets):
            x = rect.left() + (index + 0.5) * width
            name = painter.style.naming.note(target.midi)
            size = painter.fit(name, 1.4 * unit, 0.9 * width, bold=True)
            painter.text(x, top + 0.16 * height, name, theme.text, size, CENTRE, bold=True)
            painter.line(x, middle - reach, x, middle + reach, theme.line, 3 * painter.style.scale)
            if not self.cents:
                continue
            if (cents := self.cents[index]) is None:
                painter.text(x, top + 0.8 * height, "unsure", theme.muted, 0.8 * unit, CENTRE)
                continue
            verdict = judge(cents, self.zone_cents)
            colour = faded(verdict_colour(verdict, theme), round(self.opacity, 2))
            y = middle - reach * needle_share(cents, is_wide=True)
            draw_verdict(painter, x, y, 0.7 * unit * painter.em, verdict, colour)
            words = number(cents, 0 if self.is_rough else 1, signed=True)
            painter.text(x, top + 0.8 * height, words, colour, unit, CENTRE, bold=True)
            painter.text(x, top + 0.885 * height, self.words(cents), colour, 0.6 * unit, CENTRE)


class StrumBoard(Canvas):
    def __init__(self, preferences: Preferences, targets: Targets) -> None:
        super().__init__()
        self.face = StrumFace()
        self._announcer = Announcer(self, "Strum check")
        self._preferences = preferences
        self._targets = targets

    def show_frame(self, frame: Frame | None) -> None:
        targets = self._targets.tuning.string_targets
        strum = frame.strum if frame and frame.strum and frame.strum.targets == targets else None
        listening = False
        if frame and (onset_s := frame.onset_s) is not None:
            is_answered = strum and onset_s < strum.time_s + _STROKE_S
            listening = not is_answered and frame.time_s - onset_s < _ANSWER_S
        self.face = StrumFace(
            targets,
            self._preferences.settings.tolerance_cents,
            strum.cents if strum else (),
            int(frame.time_s - strum.time_s) if frame and strum else 0,
            listening,
            is_rough=bool(strum and strum.is_rough),
        )
        self.redraw_for(self.face)
        self._announcer.say(self._verdicts() or self.face.prompt)

    def _verdicts(self) -> str:
        face, note = self.face, self.paint_style.naming.note
        return ", ".join(
            f"{note(target.midi)} {face.words(cents)}"
            for target, cents in zip(face.targets, face.cents, strict=False)
        )

    def draw(self, painter: Painter, rect: QRectF) -> None:
        self.face(painter, rect)
