"""An instrument's strings: which is being tuned, and which are done."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent

from app.session.tuning.advice import Which
from app.session.tuning.adviser import Adviser
from app.session.tuning.reading import Reading, Verdict
from app.session.tuning.targets import Targets
from app.text_format import number
from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import CENTRE, Painter
from app.ui.paint.reading import verdict_colour
from app.ui.tuner.face import draw_verdict
from dspcore.music.tuning import Target

_WIDEST = 2.4  # a string's card, in its heights


def offset_words(cents: float) -> str:
    return f"{number(cents, 1 if cents % 1 else 0, signed=True)} ¢"


class Strings(Canvas):
    """A click locks a string; a second click goes back to picking automatically."""

    def __init__(self, targets: Targets, adviser: Adviser) -> None:
        super().__init__()
        self._targets = targets
        self._adviser = adviser
        self._reading: Reading | None = None
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName("Strings: Up and Down lock one")
        self.setToolTip("Click a string to lock it; click again to pick automatically")
        targets.tuning_changed.connect(self.update)

    def show_reading(self, reading: Reading | None) -> None:
        if not (reading and reading.live and reading.target in self._strings) or reading.in_attack:
            reading = None
        self._reading = reading
        self.redraw_for((reading and (reading.target, reading.verdict), self.ticked, self._asked))

    @property
    def ticked(self) -> set[int]:
        return self._adviser.ticked

    @property
    def _strings(self) -> tuple[Target, ...]:
        return self._targets.tuning.string_targets

    @property
    def _asked(self) -> tuple[Target | None, ...]:
        """The strings that the dial asks the player to choose from."""
        advice = self._adviser.advice
        return (advice.lower, advice.upper) if isinstance(advice, Which) else ()

    def card(self, index: int) -> QRectF:
        count = len(self._strings)
        gap = 0.08 * self.height()
        width = min((self.width() - gap) / count, _WIDEST * self.height())
        left = (self.width() - count * width) / 2 + index * width
        return QRectF(left + gap / 2, gap, width - gap, self.height() - 2 * gap)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for index in range(len(self._strings)):
            if self.card(index).contains(event.position()):
                locked = self._targets.tuning.locked_string
                self._targets.lock_string(None if index == locked else index)

    def draw(self, painter: Painter, rect: QRectF) -> None:
        theme = painter.theme
        for index, target in enumerate(self._strings):
            card = self.card(index)
            side = min(card.height(), 0.55 * card.width())
            verdict, words = self._status(index)
            colour = verdict_colour(verdict, theme) if verdict else theme.muted
            painter.box(card, theme.control, 0.14 * side)
            if index == self._targets.tuning.locked_string:
                painter.outline(card, theme.note, 3 * painter.style.scale, 0.14 * side)
            elif self._reading and self._reading.target == target:
                painter.outline(card, colour, 3 * painter.style.scale, 0.14 * side)
            elif target in self._asked:
                painter.outline(card, theme.accent, 3 * painter.style.scale, 0.14 * side)
            name = painter.style.naming.note(target.midi)
            centre = card.center()
            x = centre.x() - (0.25 * side if verdict else 0)
            y = centre.y() - (0.17 * side if words else 0)
            size = painter.fit(name, 0.42 * side / painter.em, 0.6 * card.width(), bold=True)
            width = painter.text(x, y, name, theme.text, size, CENTRE, bold=True)
            if verdict:
                draw_verdict(painter, x + width / 2 + 0.3 * side, y, 0.19 * side, verdict, colour)
            size = painter.fit(words, 0.26 * side / painter.em, 0.9 * card.width())
            painter.text(centre.x(), centre.y() + 0.27 * side, words, colour, size, CENTRE)

    def _status(self, index: int) -> tuple[Verdict | None, str]:
        tuning = self._targets.tuning
        offset = dict(enumerate(tuning.string_offsets_cents)).get(index)
        remarks = [offset_words(offset)] if offset else []
        words = ", ".join(remarks + ["locked"] * (index == tuning.locked_string))
        reading = self._reading
        if reading and reading.target.string == index and reading.verdict is not Verdict.IN_TUNE:
            return reading.verdict, words
        return Verdict.IN_TUNE if index in self.ticked else None, words
