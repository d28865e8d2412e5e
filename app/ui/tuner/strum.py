"""Strum check: every open string's cents, side by side."""

from PySide6.QtCore import QRectF

from app.session.session import Session
from app.ui.paint.canvas import Canvas
from app.ui.paint.ink import CENTRE, Ink
from app.ui.paint.reading import judge
from app.ui.paint.theme import faded
from app.ui.tuner.dial import draw_verdict, needle_share
from app.words import number
from app.worker import Display
from dspcore.measure.strum import StringCheck


class StrumBoard(Canvas):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.strum: tuple[StringCheck, ...] | None = None  # the last one heard
        self._session = session
        self._targets = session.config.tuning.string_targets

    def show_display(self, display: Display | None) -> None:
        config = self._session.config
        if config.tuning.string_targets != self._targets or not config.strum:
            self._targets, self.strum = config.tuning.string_targets, None
        elif display and display.strum and display.config.tuning is config.tuning:
            self.strum = display.strum
        self.redraw_for((self._targets, self.strum))

    def draw(self, ink: Ink, rect: QRectF) -> None:
        theme, height = ink.theme, rect.height()
        width = rect.width() / max(len(self._targets), 1)
        unit = min(0.2 * width, 0.08 * height)  # every size is a share of a string's column
        middle, reach = 0.5 * height, 0.24 * height
        tolerance = self._session.settings.tolerance_cents
        zone = reach * needle_share(tolerance)
        ink.box(QRectF(0, middle - zone, rect.width(), 2 * zone), faded(theme.good, 0.2))
        prompt = "Strum the open strings once, and let them ring"
        size = ink.fit(prompt, 0.035 * height / ink.em, 0.9 * rect.width())
        ink.text(rect.center().x(), 0.05 * height, prompt, theme.muted, size, CENTRE)
        for index, target in enumerate(self._targets):
            x, name = (index + 0.5) * width, ink.look.naming.note(target.midi)
            size = ink.fit(name, 1.4 * unit / ink.em, 0.9 * width, bold=True)
            ink.text(x, 0.16 * height, name, theme.text, size, CENTRE, bold=True)
            ink.line(x, middle - reach, x, middle + reach, theme.line, 3 * ink.look.scale)
            if self.strum is None:
                continue
            if (cents := self.strum[index].cents) is None:
                ink.text(x, 0.84 * height, "unsure", theme.muted, 0.8 * unit / ink.em, CENTRE)
                continue
            verdict = judge(cents, tolerance)
            colour = verdict.colour(theme)
            draw_verdict(ink, x, middle - reach * needle_share(cents), 0.7 * unit, verdict, colour)
            words = number(cents, signed=True)
            ink.text(x, 0.84 * height, words, colour, unit / ink.em, CENTRE, bold=True)
            ink.text(x, 0.93 * height, verdict.value, colour, 0.6 * unit / ink.em, CENTRE)
