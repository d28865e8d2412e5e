"""Strum check: every open string's cents, side by side."""

import math
import time
from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF

from app.session.session import Session
from app.ui.paint.canvas import Canvas
from app.ui.paint.ink import CENTRE, Ink
from app.ui.paint.reading import judge
from app.ui.paint.theme import faded
from app.ui.tuner.face import draw_verdict, needle_share
from app.words import number
from app.worker import Display
from dspcore.music.tuning import Target

_FRESH_S = 2  # while a strum rings its readings are renewed more often than this
_STALE_S = 15  # time enough to have turned a peg
_DIMMEST = 0.4


@dataclass(frozen=True)
class Kept:
    """A string's last sure reading."""

    cents: float
    age_s: float = 0.0

    @property
    def opacity(self) -> float:
        staleness = min(max((self.age_s - _FRESH_S) / (_STALE_S - _FRESH_S), 0), 1)
        return 1 - (1 - _DIMMEST) * math.sqrt(staleness)

    @property
    def age_words(self) -> str:
        if self.age_s < _FRESH_S:
            return ""
        return f"{self.age_s:.0f} s ago" if self.age_s < 60 else f"{self.age_s // 60:.0f} min ago"


@dataclass(frozen=True)
class StrumFace:
    """A Drawing of the strings. `strings` is empty until a strum has been heard."""

    targets: tuple[Target, ...] = ()
    strings: tuple[Kept | None, ...] = ()
    tolerance_cents: float = 0.0

    def __call__(self, ink: Ink, rect: QRectF) -> None:
        theme, height, top = ink.theme, rect.height(), rect.top()
        width = rect.width() / max(len(self.targets), 1)
        unit = min(0.2 * width, 0.08 * height) / ink.em  # every size is a share of a column
        middle, reach = top + 0.48 * height, 0.22 * height
        zone = reach * needle_share(self.tolerance_cents)
        ink.box(QRectF(rect.left(), middle - zone, rect.width(), 2 * zone), faded(theme.good, 0.2))
        prompt = "Strum the open strings once, and let them ring"
        size = ink.fit(prompt, 0.035 * height / ink.em, 0.9 * rect.width())
        ink.text(rect.center().x(), top + 0.05 * height, prompt, theme.muted, size, CENTRE)
        for index, target in enumerate(self.targets):
            x, name = rect.left() + (index + 0.5) * width, ink.look.naming.note(target.midi)
            size = ink.fit(name, 1.4 * unit, 0.9 * width, bold=True)
            ink.text(x, top + 0.16 * height, name, theme.text, size, CENTRE, bold=True)
            ink.line(x, middle - reach, x, middle + reach, theme.line, 3 * ink.look.scale)
            if not self.strings:
                continue
            if not (kept := self.strings[index]):
                ink.text(x, top + 0.8 * height, "unsure", theme.muted, 0.8 * unit, CENTRE)
                continue
            verdict = judge(kept.cents, self.tolerance_cents)
            colour = faded(verdict.colour(theme), round(kept.opacity, 2))
            y = middle - reach * needle_share(kept.cents)
            draw_verdict(ink, x, y, 0.7 * unit * ink.em, verdict, colour)
            words = number(kept.cents, signed=True)
            ink.text(x, top + 0.8 * height, words, colour, unit, CENTRE, bold=True)
            ink.text(x, top + 0.885 * height, verdict.value, colour, 0.6 * unit, CENTRE)
            ink.text(x, top + 0.95 * height, kept.age_words, theme.muted, 0.5 * unit, CENTRE)


class StrumBoard(Canvas):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.face = StrumFace()
        self._session = session
        self._taken: object = None
        self._aged_s = time.monotonic()

    def show_display(self, display: Display | None) -> None:
        config = self._session.config
        if config.tuning.string_targets != self.face.targets or not config.strum:
            self.face = StrumFace(config.tuning.string_targets)
        if display and display.strum and display.strum is not self._taken:
            self._taken = display.strum
            if config.strum and display.config.tuning is config.tuning:
                before = self.face.strings or (None,) * len(display.strum)
                strings = tuple(
                    old if new.cents is None else Kept(new.cents)
                    for old, new in zip(before, display.strum, strict=True)
                )
                self.face = replace(self.face, strings=strings)

    def refresh(self) -> None:
        """Let the readings age, unless the screen is frozen."""
        then_s, self._aged_s = self._aged_s, time.monotonic()
        passed_s = 0.0 if self._session.frozen else self._aged_s - then_s
        strings = tuple(k and Kept(k.cents, k.age_s + passed_s) for k in self.face.strings)
        self.face = StrumFace(self.face.targets, strings, self._session.settings.tolerance_cents)
        self.redraw_for(self.face)

    def draw(self, ink: Ink, rect: QRectF) -> None:
        self.face(ink, rect)
