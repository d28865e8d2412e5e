"""A melody's picture for a teacher: the sentence, the lanes and the summary."""

import math
from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF

from app.formats.intonation import TOLERANCE_CENTS
from app.session.tuning.reading import Verdict
from app.text_format import clock, counted, printable
from app.ui.paint.painter import Painter
from app.ui.paint.theme import BASE_FONT_PX
from app.ui.tuner.melody.lanes import Lanes, draw_bar, lanes_for
from app.ui.tuner.melody.summary import SummaryTable, sentence, table_width_em
from dspcore import Intonation
from dspcore.melody.pitch_line import PitchLine

_ROW_S = 12.0  # in a longer row, quick notes have no room for their cents
_MOST_ROWS = 10
_MARGIN_S = 0.3
_LANE_EM, _AXIS_EM = 0.95, 2.2  # the least height of a lane with a name, and a row's time axis
_HEAD_EM, _FOOT_EM = 5.2, 2.6
_PICTURE_PX = (1600, 900)
_PICTURE_EM = BASE_FONT_PX * 1600 / 960  # in pixels, at that width
_TALLEST_PX = 8192


@dataclass(frozen=True)
class MelodyFigure:
    """A Drawing. It breaks a long span into rows, like staves, as far as there is room."""

    title: str
    intonation: Intonation
    lanes: Lanes

    @classmethod
    def of(
        cls,
        title: str,
        intonation: Intonation,
        line: PitchLine,
        tolerance_cents: float = TOLERANCE_CENTS,
        span_s: tuple[float, float] | None = None,
    ) -> "MelodyFigure":
        """Show the notes in `span_s`, or else all, of which there must be some."""
        events = intonation.events
        whole_s = (max(events[0].start_s - _MARGIN_S, 0.0), events[-1].end_s + _MARGIN_S)
        span_s = span_s or whole_s
        shown = [event for event in events if event.end_s > span_s[0] and event.start_s < span_s[1]]
        midis = lanes_for(event.midi for event in shown)
        lanes = Lanes(
            shown, line.between(*span_s), span_s, midis, intonation.tuning, tolerance_cents
        )
        return cls(title, intonation, lanes)

    @property
    def roomy_size(self) -> tuple[int, int]:
        """The size in pixels that has room for every row."""
        height_em = _HEAD_EM + _FOOT_EM + self._wanted_rows * self._row_em + 1
        width, least = _PICTURE_PX
        return width, min(max(math.ceil(height_em * _PICTURE_EM), least), _TALLEST_PX)

    @property
    def _wanted_rows(self) -> int:
        start_s, end_s = self.lanes.span_s
        return min(math.ceil((end_s - start_s) / _ROW_S), _MOST_ROWS)

    @property
    def _row_em(self) -> float:
        return len(self.lanes.midis) * _LANE_EM + _AXIS_EM

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        theme, em, naming = painter.theme, painter.em, painter.style.naming
        page = rect.adjusted(1.5 * em, 0, -1.5 * em, 0)
        words = sentence(self.intonation, self.lanes.tolerance_cents, naming)
        for y_em, text, size, bold in ((1.9, self.title, 1.4, True), (3.9, words, 1.2, False)):
            size = painter.fit(printable(text), size, page.width(), bold=bold)
            painter.text(
                page.left(), page.top() + y_em * em, printable(text), theme.text, size, bold=bold
            )
        body = page.adjusted(0, _HEAD_EM * em, 0, -_FOOT_EM * em)
        table = body.adjusted(body.width() - table_width_em(naming) * em, 0, 0, 0)
        SummaryTable(self.intonation, self.lanes.tolerance_cents)(painter, table)
        self._draw_rows(painter, body.adjusted(-em / 2, 0, -table.width() - 1.5 * em, 0))
        self._draw_key(painter, page)

    def _draw_rows(self, painter: Painter, rect: QRectF) -> None:
        count = max(min(self._wanted_rows, int(rect.height() / painter.em / self._row_em)), 1)
        (first_s, last_s), height = self.lanes.span_s, rect.height() / count
        row_s = (last_s - first_s) / count
        for index in range(count):
            start_s, end_s = first_s + index * row_s, first_s + (index + 1) * row_s
            events = [e for e in self.lanes.events if e.end_s > start_s and e.start_s < end_s]
            line = self.lanes.line
            if line:
                is_inside = (line[0] >= start_s) & (line[0] <= end_s)
                line = (line[0][is_inside], line[1][is_inside])
            row = replace(self.lanes, events=events, line=line, span_s=(start_s, end_s))
            row(painter, QRectF(rect.left(), rect.top() + index * height, rect.width(), height))

    def _draw_key(self, painter: Painter, page: QRectF) -> None:
        em, muted, tuning = painter.em, painter.theme.muted, self.intonation.tuning
        x, y = page.left(), page.bottom() - 1.4 * em
        for verdict, text in (
            (Verdict.IN_TUNE, f"within ±{self.lanes.tolerance_cents:g} cents"),
            (Verdict.SHARP, "+ sharp"),
            (Verdict.FLAT, "− flat"),
        ):
            draw_bar(painter, QRectF(x, y - 0.3 * em, 1.5 * em, 0.6 * em), verdict)
            x += 3 * em + painter.text(x + 1.9 * em, y, text, muted, 0.9)
        events = self.intonation.events
        times = f"{clock(events[0].start_s)} to {clock(events[-1].end_s)}"
        caption = (
            f"Cents are from A4 = {tuning.a4_hz:g} Hz. The table covers "
            f"{counted(len(events), 'note')}, {times}."
        )
        painter.text(x + em, y, caption, muted, painter.fit(caption, 0.9, page.right() - x - em))
