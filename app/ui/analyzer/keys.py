"""A piano keyboard that lies under its own frequencies, and lights the sounding notes."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.paint.axes import Axes
from app.ui.paint.canvas import Canvas
from app.ui.paint.change_detector import ChangeDetector
from app.ui.paint.colours import note_colour
from app.ui.paint.painter import CENTRE, Painter
from app.ui.paint.theme import faded
from app.ui.plots.plot import Plot, Range
from dspcore import Frame

_MIDIS = range(21, 109)
_BLACK = (1, 3, 6, 8, 10)
# A key's strength is drawn in this many steps, since finer ones would only shimmer.
_STEPS = 8
_MARGIN_EM = 0.2  # below the keys
# A key's name is left out if it would have to be smaller than this.
_SMALLEST_EM = 0.52


class KeyStrip(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Piano keys under the spectrum")
        self.strengths: dict[int, float] = {}  # 1 is the strongest note
        self.keys: dict[int, QRectF] = {}
        self._range_hz = (20.0, 20000.0)
        self._log = True
        self._a4_hz = 440.0
        self._layout = ChangeDetector()
        self._white: dict[int, QRectF] = {}
        self._black: dict[int, QRectF] = {}
        self._names: list[tuple[int, str, float]] = []

    def set_axis(self, range_hz: Range, a4_hz: float, *, log: bool) -> None:
        self._range_hz = range_hz
        self._log = log
        self._a4_hz = a4_hz
        self.update()

    def show_frame(self, frame: Frame | None) -> None:
        notes = frame.notes if frame else ()
        strongest = max((note.amplitude for note in notes), default=0) or 1
        self.strengths = {
            note.midi: max(round(_STEPS * (note.amplitude / strongest) ** 0.5), 1) / _STEPS
            for note in notes
        }
        self.redraw_for(self.strengths)

    def draw(self, painter: Painter, rect: QRectF) -> None:
        self._lay_out(painter, rect)
        theme = painter.theme
        for keys, colour in ((self._white, theme.white_key), (self._black, theme.black_key)):
            painter.boxes(list(keys.values()), colour)
            for midi in self.strengths.keys() & keys.keys():
                key, lit = keys[midi], note_colour(theme, midi)
                painter.box(key, faded(lit, 0.6))
                painter.box(key.adjusted(0, key.height() * (1 - self.strengths[midi]), 0, 0), lit)
        for midi, name, size in self._names:
            key, colour = (
                self.keys[midi],
                theme.panel if midi in self.strengths else theme.black_key,
            )
            painter.text(
                key.center().x(), key.bottom() - 0.45 * painter.em, name, colour, size, CENTRE
            )

    def _lay_out(self, painter: Painter, rect: QRectF) -> None:
        """At the top every key is its own semitone wide; below, white keys share the black ones."""
        margins = Plot.margins_px(self.paint_style)
        board = rect.adjusted(
            margins.left(), 0, -margins.right(), -round(_MARGIN_EM * self.paint_style.em)
        )
        axes = Axes(board, self._range_hz, (0, 1), self._log)
        if not self._layout.has_changed(axes, self._a4_hz, self.paint_style):
            return  # on chords this saves the Analyzer 4% of its CPU
        self.keys = {}
        for midi in _MIDIS:
            ends = [midi + way * (1 if _is_black(midi + way) else 0.5) for way in (-1, 1)]
            low, high = axes.x(self._a4_hz * 2 ** ((np.array(ends) - 69) / 12)).tolist()
            if _is_black(midi):
                inset = 0.08 * (high - low)
                key = QRectF(
                    low + inset, board.top(), high - low - 2 * inset, 0.55 * board.height()
                )
            else:
                key = QRectF(low, board.top(), high - low - (high - low > 3), board.height())
            if key.intersects(board):
                self.keys[midi] = key.intersected(board)
        self._black = {midi: key for midi, key in self.keys.items() if _is_black(midi)}
        self._white = {midi: key for midi, key in self.keys.items() if not _is_black(midi)}
        self._names = list(self._fitting_names(painter))

    def _fitting_names(self, painter: Painter) -> Iterator[tuple[int, str, float]]:
        """Yield each C, and every white key that is wide enough, with a name and its size."""
        for midi, key in self._white.items():
            roomy = key.width() > 3 * painter.em
            if roomy or (midi % 12 == 0 and key.width() > 0.75 * painter.em):
                name = painter.style.naming.note(midi)
                size = painter.fit(name, 0.8 if roomy else 0.7, key.width() - 1)
                if size >= _SMALLEST_EM:
                    yield midi, name, size


def _is_black(midi: int) -> bool:
    return midi % 12 in _BLACK
