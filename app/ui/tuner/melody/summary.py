"""The table with a row for each different note, and the words that sum it up."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QRectF

from app.formats.verdict import particulars, verdict, vibrato_words
from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import LEFT, RIGHT, Painter
from app.ui.paint.reading import verdict_colour
from app.ui.tuner.melody.lanes import concert_name, full_name, whole_cents
from dspcore import Intonation, NoteSummary
from dspcore.music.notes import Naming

ROW_EM = 1.55
_NAMES = ("Note", "Written", "Concert")
_NAME_EM = 3.9
_NUMBERS_EM = {"Times": 3.0, "Cents": 3.6, "Spread": 3.9}  # the widths of columns
_VIBRATO_EM = 7.0
_MARGIN_EM = 0.7


def sentence(intonation: Intonation, tolerance_cents: float, naming: Naming) -> str:
    name = partial(full_name, naming.in_key(intonation.likely_key), remark="concert ")
    return verdict(intonation, tolerance_cents, name)


def figures(intonation: Intonation, naming: Naming) -> str:
    return "  ·  ".join(particulars(intonation, naming))


@dataclass(frozen=True)
class SummaryTable:
    """A Drawing. The highest note comes first, as in the lanes, and many rows shrink to fit."""

    intonation: Intonation
    tolerance_cents: float

    def width_em(self, naming: Naming) -> float:
        return sum(self._widths_em(naming).values())

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        theme, notes = painter.theme, self.intonation.notes
        naming = painter.style.naming.in_key(self.intonation.likely_key)
        pitch = min(ROW_EM * painter.em, rect.height() / (len(notes) + 1))
        size = min(0.85 * pitch / painter.em, 1.0)
        painter.line(rect.left(), rect.top() + pitch, rect.right(), rect.top() + pitch, theme.line)
        columns, left = {}, rect.left()
        for title, width_em in self._widths_em(naming).items():
            right = left + width_em * painter.em
            x, align = columns[title] = (left, LEFT) if title in _NAMES else (right, RIGHT)
            painter.text(x, rect.top() + pitch / 2, title, theme.muted, 0.85 * size, align)
            left = right
        for index, note in enumerate(reversed(notes), 1):
            cells = self._cells(note, naming, painter)
            y = rect.top() + (index + 0.55) * pitch
            for title, (x, align) in columns.items():
                text, colour, bold = cells[title]
                painter.text(x, y, text, colour, size, align, bold=bold)

    def _widths_em(self, naming: Naming) -> dict[str, float]:
        names = ("Written", "Concert") if naming.transpose else ("Note",)
        widths_em = dict.fromkeys(names, _NAME_EM) | _NUMBERS_EM
        if any(note.vibrato_hz for note in self.intonation.notes):
            widths_em["Vibrato"] = _VIBRATO_EM
        return widths_em

    def _cells(
        self, note: NoteSummary, naming: Naming, painter: Painter
    ) -> dict[str, tuple[str, str, bool]]:
        """Return each column's text, its colour, and whether it is bold."""
        theme = painter.theme
        cents, judged = whole_cents(note.cents, self.tolerance_cents)
        return {
            "Note": (naming.note(note.midi), theme.text, True),
            "Written": (naming.note(note.midi), theme.text, True),
            "Concert": (concert_name(naming, note.midi), theme.muted, False),
            "Times": (str(note.count), theme.text, False),
            "Cents": (cents, verdict_colour(judged, theme), True),
            "Spread": (f"±{note.spread_cents:.0f}" if note.count > 1 else "–", theme.muted, False),
            "Vibrato": (vibrato_words(note.vibrato_hz, note.vibrato_cents), theme.muted, False),
        }


class SummaryCanvas(Canvas):
    """It asks for the height of all its rows, and so belongs in a scroll area."""

    def __init__(self) -> None:
        super().__init__()
        self.table: SummaryTable | None = None
        self.setAccessibleName("The summary of each different note")

    def show_table(self, table: SummaryTable) -> None:
        self.table = table
        style, rows = self.paint_style, len(table.intonation.notes) + 1
        self.setMinimumWidth(round((table.width_em(style.naming) + 2 * _MARGIN_EM) * style.em))
        self.setMinimumHeight(round((rows * ROW_EM + _MARGIN_EM) * style.em))
        self.update()

    def draw(self, painter: Painter, rect: QRectF) -> None:
        if self.table:
            margin = _MARGIN_EM * painter.em
            self.table(painter, rect.adjusted(margin, margin / 2, -margin, 0))
