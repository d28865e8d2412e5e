"""An instrument's strings: which is being tuned, and which are done."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent

from app.session.settings.preferences import Preferences
from app.session.tuning.reading import Reading, Verdict, judge
from app.session.tuning.targets import Targets
from app.text_format import number
from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import CENTRE, Painter
from app.ui.paint.reading import verdict_colour
from app.ui.tuner.face import draw_verdict
from dspcore.music.notes import cents_between

_WIDEST = 2.4  # a string's card, in its heights
_OWN_CENTS = 200  # half way to a guitar's nearest other string; beyond it, another was played


def offset_words(cents: float) -> str:
    return f"{number(cents, 1 if cents % 1 else 0, signed=True)} ¢"


class Strings(Canvas):
    """A click locks a string; a second click goes back to picking automatically."""

    def __init__(self, preferences: Preferences, targets: Targets) -> None:
        super().__init__()
        self.ticked: set[int] = set()
        self._preferences, self._targets = preferences, targets
        self._strings = targets.tuning.string_targets
        self._reading: Reading | None = None
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName("Strings: Up and Down lock one")
        self.setToolTip("Click a string to lock it; click again to pick automatically")
        targets.tuning_changed.connect(self._on_tuning_changed)

    def show_reading(self, reading: Reading | None, settled_hz: float | None) -> None:
        """A tick comes or goes only when the settled pitch and the dial agree."""
        if not (reading and reading.live and reading.target in self._strings) or reading.in_attack:
            reading = None
        if reading and settled_hz and (string := reading.target.string) is not None:
            cents = cents_between(settled_hz, reading.target.hz)
            verdict = judge(cents, self._preferences.settings.tolerance_cents)
            if verdict is reading.verdict and abs(cents) < _OWN_CENTS:
                in_tune = verdict is Verdict.IN_TUNE
                self.ticked = self.ticked | {string} if in_tune else self.ticked - {string}
        self._reading = reading
        self.redraw_for((reading and (reading.target, reading.verdict), self.ticked))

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

    def _on_tuning_changed(self) -> None:
        if (strings := self._targets.tuning.string_targets) != self._strings:
            self._strings = strings
            self.ticked = set()
            self._reading = None
        self.update()

    def _status(self, index: int) -> tuple[Verdict | None, str]:
        tuning = self._targets.tuning
        offset = dict(enumerate(tuning.string_offsets_cents)).get(index)
        remarks = [offset_words(offset)] if offset else []
        words = ", ".join(remarks + ["locked"] * (index == tuning.locked_string))
        reading = self._reading
        if reading and reading.target.string == index and reading.verdict is not Verdict.IN_TUNE:
            return reading.verdict, words
        return Verdict.IN_TUNE if index in self.ticked else None, words
