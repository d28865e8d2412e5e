"""The table with a row for each different note, and the sentence that sums it up."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QRectF

from app.formats.intonation import conclusion
from app.ui.paint.painter import LEFT, RIGHT, Painter
from app.ui.paint.reading import verdict_colour
from app.ui.tuner.melody.lanes import concert_name, full_name, whole_cents
from dspcore import Intonation
from dspcore.music.notes import Naming

ROW_EM = 1.55
_NAME_EM, _NUMBER_EM = 3.9, 4.1  # the widths of columns
_NUMBER_COLUMNS = 4


def sentence(intonation: Intonation, tolerance_cents: float, naming: Naming) -> str:
    return conclusion(intonation, tolerance_cents, partial(full_name, naming, remark="concert "))


def table_width_em(naming: Naming) -> float:
    return _NAME_EM * (2 if naming.transpose else 1) + _NUMBER_EM * _NUMBER_COLUMNS


@dataclass(frozen=True)
class SummaryTable:
    """A Drawing. The highest note comes first, as in the lanes, and many rows shrink to fit.

    The last column gives the cents against the played A4, as the sentence does.
    """

    intonation: Intonation
    tolerance_cents: float

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        theme, naming, notes = painter.theme, painter.style.naming, self.intonation.notes
        pitch = min(ROW_EM * painter.em, rect.height() / (len(notes) + 1))
        size = min(0.85 * pitch / painter.em, 1.0)
        names = ("Written", "Concert") if naming.transpose else ("Note",)
        columns = [(rect.left() + n * _NAME_EM * painter.em, LEFT) for n in range(len(names))]
        for place in reversed(range(_NUMBER_COLUMNS)):
            columns.append((rect.right() - place * _NUMBER_EM * painter.em, RIGHT))
        played_hz = self.intonation.played_a4_hz or self.intonation.tuning.a4_hz
        titles = (*names, "Times", "Cents", "Spread", f"At {played_hz:.1f}")
        for (x, align), title in zip(columns, titles, strict=True):
            painter.text(x, rect.top() + pitch / 2, title, theme.muted, 0.85 * size, align)
        painter.line(rect.left(), rect.top() + pitch, rect.right(), rect.top() + pitch, theme.line)
        for index, note in enumerate(reversed(notes), 1):
            cents, verdict = whole_cents(note.cents, self.tolerance_cents)
            relative_cents = self.intonation.relative_cents(note)
            relative, own_verdict = whole_cents(relative_cents, self.tolerance_cents)
            cells = [(naming.note(note.midi), theme.text, True)]
            if naming.transpose:
                cells.append((concert_name(naming, note.midi), theme.muted, False))
            cells += [
                (str(note.count), theme.text, False),
                (cents, verdict_colour(verdict, theme), True),
                (f"±{note.spread_cents:.0f}" if note.count > 1 else "–", theme.muted, False),
                (relative, verdict_colour(own_verdict, theme), False),
            ]
            y = rect.top() + (index + 0.55) * pitch
            for (x, align), (text, colour, bold) in zip(columns, cells, strict=True):
                painter.text(x, y, text, colour, size, align, bold=bold)
