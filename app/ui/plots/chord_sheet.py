"""A chart of chords as a page to hand to a player: a grid that reads like a lead sheet's bars."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from app.formats.chords import chart_naming
from app.text_format import clock, counted, printable
from app.ui.paint.figure import Sheet
from app.ui.paint.painter import RIGHT, Painter
from app.ui.paint.theme import BASE_FONT_PX, Theme
from dspcore import ChordEvent
from dspcore.harmony.events import chart_key
from dspcore.music.notes import Naming, split_chord

_WIDTH_EM = 960 / BASE_FONT_PX  # of every picture that is at least as tall as a slide
_MOST_ROWS = 65  # at 1600 pixels wide, they just fit the tallest picture
_HEAD_EM, _ROW_EM, _FOOT_EM, _MARGIN_EM = 5.6, 5.6, 2.6, 2.0
_SETTINGS_EM = 2.0  # for the line of unusual settings that the window puts above a picture
_FEW_COLUMNS, _MANY_COLUMNS = 4, 8  # music is mostly written in phrases of four bars
_MOST_WIDE_ROWS = 12  # about a portrait page


def chord_name(event: ChordEvent, naming: Naming) -> str:
    return naming.chord(event.chord) if event.chord else "?"


def chord_colour(event: ChordEvent, theme: Theme) -> str:
    """Return the colour of the chord's root."""
    return theme.pitches[split_chord(event.chord)[0]] if event.chord else theme.muted


@dataclass(frozen=True, eq=False, kw_only=True)
class ChordSheet(Sheet):
    """There must be some `chords`. Those that the page has no room for are left out and counted."""

    chords: Sequence[ChordEvent]

    @property
    def least_aspect(self) -> float:
        """The height, as a share of the width, that has room for every row."""
        rows = min(math.ceil(len(self.chords) / self._columns), _MOST_ROWS)
        return (_SETTINGS_EM + _HEAD_EM + rows * _ROW_EM + _FOOT_EM) / _WIDTH_EM

    @property
    def _columns(self) -> int:
        is_short = len(self.chords) <= _FEW_COLUMNS * _MOST_WIDE_ROWS
        return _FEW_COLUMNS if is_short else _MANY_COLUMNS

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        em, theme = painter.em, painter.theme
        naming = chart_naming(painter.style.naming, self.chords)
        page = rect.adjusted(_MARGIN_EM * em, 0, -_MARGIN_EM * em, 0)
        grid = page.adjusted(0, _HEAD_EM * em, 0, -_FOOT_EM * em)
        width, height = grid.width() / self._columns, _ROW_EM * em
        shown = self.chords[: max(int(grid.height() / height), 1) * self._columns]
        title = printable(self.title)
        size = painter.fit(title, 1.6, page.width(), bold=True)
        painter.text(page.left(), page.top() + 2.2 * em, title, theme.text, size, bold=True)
        painter.text(page.left(), page.top() + 4.1 * em, self._summary(naming, shown), theme.text)
        longest_s = max(event.seconds for event in shown)
        for index, event in enumerate(shown):
            row, column = divmod(index, self._columns)
            cell = QRectF(grid.left() + column * width, grid.top() + row * height, width, height)
            _draw_cell(painter, cell, event, naming, event.seconds / longest_s)
        caption = (
            "Under each chord are the notes that were played. Its bar shows how long it lasted."
        )
        painter.text(page.left(), page.bottom() - 1.3 * em, caption, theme.muted, 0.85)

    def _summary(self, naming: Naming, shown: Sequence[ChordEvent]) -> str:
        key = chart_key(self.chords).sure_key
        count = counted(len(self.chords), "chord")
        if len(shown) < len(self.chords):
            count = f"The first {len(shown)} of {count}"
        times = f"{clock(shown[0].start_s, 0)} to {clock(shown[-1].end_s, 0)}"
        return (f"Key of {naming.key_name(key)}. " if key else "") + f"{count}, {times}."


def _draw_cell(
    painter: Painter, cell: QRectF, event: ChordEvent, naming: Naming, length: float
) -> None:
    """`length` is the chord's share of the longest one's time."""
    em, theme = painter.em, painter.theme
    painter.outline(cell, theme.line, painter.style.scale)
    inside = cell.adjusted(0.6 * em, 0.6 * em, -0.6 * em, -0.6 * em)
    left, top, width = inside.left(), inside.top(), inside.width()
    painter.text(inside.right(), top + 0.1 * em, clock(event.start_s, 0), theme.muted, 0.7, RIGHT)
    name = chord_name(event, naming)
    size = painter.fit(name, 2.1, width, bold=True)
    painter.text(left, top + 1.5 * em, name, theme.text, size, bold=True)
    notes = " ".join(naming.in_chord(event.chord).note(note.midi) for note in event.notes)
    painter.text(left, top + 3.3 * em, notes, theme.muted, painter.fit(notes, 0.85, width))
    colour = chord_colour(event, theme)
    painter.box(QRectF(left, inside.bottom() - 0.2 * em, length * width, 0.25 * em), colour)
