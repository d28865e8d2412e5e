"""A melody's picture for a teacher: the verdict, the whole piece in rows, and the summary."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF

from app.audio.sound import Span
from app.session.tuning.reading import Verdict
from app.text_format import printable
from app.ui.paint.axes import Axes
from app.ui.paint.figure import Sheet
from app.ui.paint.painter import Painter
from app.ui.paint.theme import BASE_FONT_PX
from app.ui.tuner.melody.lanes import Lanes, clock_ticks, draw_bar, lanes_for, names_width_em
from app.ui.tuner.melody.summary import SummaryTable, figures, sentence
from dspcore import Intonation, NoteEvent
from dspcore.melody.intonation import TOLERANCE_CENTS
from dspcore.melody.pitch_line import PitchLine, near_notes

_ROW_S = 10.0  # in a longer row, quick notes have no room for their cents
_LINED_ROW_S = 60.0  # in a longer row, the pitch line is a blur
_MARGIN_S = 0.3
_LEAST_LANES = 7
_LANE_EM = 0.95  # the least height of a lane with a name
_AXIS_EM = 2.4
_HEAD_EM = 8.2
_FOOT_EM = 2.6
_SPARE_EM = 2.0  # for the line of settings that a picture may get at its top
_WIDTH_EM = 960 / BASE_FONT_PX  # of a picture, whatever its pixels
_TALLEST_EM = 6 * _WIDTH_EM
_SENTENCE_LETTERS = 105  # in a line

Row = tuple[Span, Lanes]


@dataclass(frozen=True, eq=False, kw_only=True)
class MelodyFigure(Sheet):
    """It breaks the piece into rows of equal time, like staves, and leaves out long rests."""

    intonation: Intonation
    tolerance_cents: float
    rows: Sequence[Row]

    @classmethod
    def of(
        cls,
        title: str,
        intonation: Intonation,
        line: PitchLine,
        tolerance_cents: float = TOLERANCE_CENTS,
    ) -> "MelodyFigure":
        """There must be some notes. The rows of a very long piece each hold more of it."""
        events = intonation.events
        whole_s = events[-1].end_s - events[0].start_s + 2 * _MARGIN_S
        row_s = min(whole_s, _ROW_S)
        while True:
            rows = [
                (span_s, _lanes(span_s, notes, intonation, line, tolerance_cents))
                for span_s, notes in _break_into_rows(events, row_s)
            ]
            if _height_em(rows) <= _TALLEST_EM or len(rows) == 1:
                break
            row_s *= max(_height_em(rows) / _TALLEST_EM, 1.1)
        return cls(title=title, intonation=intonation, tolerance_cents=tolerance_cents, rows=rows)

    @property
    def least_aspect(self) -> float:
        """The height, as a share of the width, that has room for every row."""
        return (_HEAD_EM + _height_em(self.rows) + _FOOT_EM + _SPARE_EM) / _WIDTH_EM

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        em = painter.em
        page = rect.adjusted(1.5 * em, 0, -1.5 * em, 0)
        self._draw_head(painter, page)
        body = page.adjusted(0, _HEAD_EM * em, 0, -_FOOT_EM * em)
        table = SummaryTable(self.intonation, self.tolerance_cents)
        table_px = table.width_em(painter.style.naming) * em
        table(painter, body.adjusted(body.width() - table_px, 0, 0, 0))
        names_px = (names_width_em(painter.style.naming) - 0.5) * em
        self._draw_rows(painter, body.adjusted(names_px, 0, -table_px - 2 * em, 0))
        self._draw_key(painter, page)

    def _draw_head(self, painter: Painter, page: QRectF) -> None:
        theme, naming = painter.theme, painter.style.naming
        words = sentence(self.intonation, self.tolerance_cents, naming)
        verdict = textwrap.wrap(words, max(_SENTENCE_LETTERS, math.ceil(0.6 * len(words))))
        lines = [(printable(self.title), theme.text, 1.4, True)]
        lines += [(text, theme.text, 1.15, False) for text in verdict]
        lines.append((figures(self.intonation, naming), theme.muted, 1.0, False))
        y = page.top() + 1.7 * painter.em
        for text, colour, size, bold in lines:
            fitted = painter.fit(text, size, page.width(), bold=bold)
            painter.text(page.left(), y, text, colour, fitted, bold=bold)
            y += 1.35 * size * painter.em

    def _draw_rows(self, painter: Painter, rect: QRectF) -> None:
        axis_px = _AXIS_EM * painter.em
        lane_count = sum(len(lanes.midis) for _, lanes in self.rows)
        lane_px = max((rect.height() - len(self.rows) * axis_px) / lane_count, 1)
        top = rect.top()
        for span_s, lanes in self.rows:
            area = QRectF(rect.left(), top, rect.width(), lane_px * len(lanes.midis))
            axes = Axes(area, span_s, lanes.y_range)
            painter.frame(axes, clock_ticks(axes, painter.em), [])
            lanes.draw(painter, axes)
            top = area.bottom() + axis_px

    def _draw_key(self, painter: Painter, page: QRectF) -> None:
        em, muted = painter.em, painter.theme.muted
        x, y = page.left(), page.bottom() - 1.4 * em
        for verdict, text in (
            (Verdict.IN_TUNE, f"within ±{self.tolerance_cents:g} cents"),
            (Verdict.SHARP, "+ sharp"),
            (Verdict.FLAT, "− flat"),
        ):
            draw_bar(painter, QRectF(x, y - 0.3 * em, 1.5 * em, 0.6 * em), verdict)
            x += 3 * em + painter.text(x + 1.9 * em, y, text, muted, 0.9)
        a4_hz = self.intonation.tuning.a4_hz
        caption = f"A cent is a hundredth of a semitone, here from A4 = {a4_hz:g} Hz."
        painter.text(x + em, y, caption, muted, painter.fit(caption, 0.9, page.right() - x - em))


def _break_into_rows(
    events: Sequence[NoteEvent], row_s: float
) -> Iterator[tuple[Span, list[NoteEvent]]]:
    """A row begins just before a note, and holds whole notes unless one is longer than a row."""
    index, start_s = 0, 0.0
    while index < len(events):
        start_s = max(events[index].start_s - _MARGIN_S, start_s)
        end_s, first = start_s + row_s, index
        while index < len(events) and events[index].end_s <= end_s:
            index += 1
        yield (start_s, end_s), list(events[first : max(index, first + 1)])
        if index == first:
            start_s = end_s


def _lanes(
    span_s: Span,
    notes: list[NoteEvent],
    intonation: Intonation,
    line: PitchLine,
    tolerance_cents: float,
) -> Lanes:
    pitches = None
    if span_s[1] - span_s[0] <= _LINED_ROW_S:
        times_s, hz = line.between(*span_s)
        pitches = times_s, np.where(near_notes(times_s, notes), hz, np.nan)
    midis = lanes_for((note.midi for note in notes), _LEAST_LANES)
    return Lanes(notes, pitches, midis, intonation.tuning, intonation.likely_key, tolerance_cents)


def _height_em(rows: Sequence[Row]) -> float:
    return sum(len(lanes.midis) * _LANE_EM + _AXIS_EM for _, lanes in rows)
