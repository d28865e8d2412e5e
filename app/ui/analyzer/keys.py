"""A piano keyboard that lies under its own frequencies, and lights the sounding notes."""

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.analyzer.zoom import FrequencyZoom
from app.ui.paint.axes import Axes
from app.ui.paint.canvas import Canvas
from app.ui.paint.colours import note_colour
from app.ui.paint.ink import CENTRE, Ink
from app.ui.paint.plot import face_sides_px
from app.ui.paint.theme import BASE_FONT_PX, faded
from dspcore import Frame

_MIDIS = range(21, 109)
_BLACK = (1, 3, 6, 8, 10)
_STEPS = 8  # of strength: finer steps would only shimmer
_IVORY, _EBONY = "#d9dee7", "#2c3442"


class KeyStrip(Canvas):
    def __init__(self, zoom: FrequencyZoom) -> None:
        super().__init__()
        self.strengths: dict[int, float] = {}  # 1 is the strongest note
        self.chord: str | None = None
        self.a4_hz = 440.0
        self.keys: dict[int, QRectF] = {}
        self._zoom = zoom
        self._layout: object = None

    def show_frame(self, frame: Frame | None) -> None:
        notes = frame.notes if frame else ()
        strongest = max((note.amplitude for note in notes), default=0) or 1
        self.strengths = {
            note.midi: max(round(_STEPS * (note.amplitude / strongest) ** 0.5), 1) / _STEPS
            for note in notes
        }
        self.chord = frame.chord if frame else None
        self.redraw_for((self.strengths, self.chord))

    def draw(self, ink: Ink, rect: QRectF) -> None:
        self._lay_out(rect)
        for black, colour in ((False, _IVORY), (True, _EBONY)):
            layer = {midi: key for midi, key in self.keys.items() if _is_black(midi) == black}
            ink.boxes(list(layer.values()), colour)
            for midi in self.strengths.keys() & layer.keys():
                key, lit = layer[midi], note_colour(ink.theme, midi)
                ink.box(key, faded(lit, 0.45))
                ink.box(key.adjusted(0, key.height() * (1 - self.strengths[midi]), 0, 0), lit)
        for midi, key in self.keys.items():
            roomy = key.width() > 3 * ink.em and not _is_black(midi)
            if roomy or (midi % 12 == 0 and key.width() > 0.75 * ink.em):
                name = ink.look.naming.note(midi)
                size = ink.fit(name, 0.8 if roomy else 0.7, key.width() - 1)
                if size >= _SMALLEST_EM:
                    y = key.bottom() - 0.55 * ink.em
                    ink.text(key.center().x(), y, name, _EBONY, size, CENTRE)
        if self.chord:
            chord = ink.look.naming.chord(self.chord)
            size = ink.fit(chord, 1.3, 3.7 * ink.em, bold=True)
            ink.text(
                2.1 * ink.em, rect.center().y(), chord, ink.theme.note, size, CENTRE, bold=True
            )

    def _lay_out(self, rect: QRectF) -> None:
        """At the top every key is its own semitone wide; below, white keys share the black ones."""
        left, right = face_sides_px(BASE_FONT_PX * self.look.scale)
        axes = Axes(rect.adjusted(left, 3, -right, -3), self._zoom.range_hz, (0, 1), self._zoom.log)
        if self._layout == (axes, self.a4_hz):
            return
        self._layout, board, self.keys = (axes, self.a4_hz), axes.rect, {}
        for midi in _MIDIS:
            ends = [midi + way * (1 if _is_black(midi + way) else 0.5) for way in (-1, 1)]
            low, high = axes.x(self.a4_hz * 2 ** ((np.array(ends) - 69) / 12)).tolist()
            if _is_black(midi):
                inset = 0.08 * (high - low)
                key = QRectF(low + inset, board.top(), high - low - 2 * inset, 0.6 * board.height())
            else:
                key = QRectF(low, board.top(), high - low - (high - low > 3), board.height())
            if key.intersects(board):
                self.keys[midi] = key.intersected(board)


_SMALLEST_EM = 0.52  # a name that fits its key only smaller than this cannot be read


def _is_black(midi: int) -> bool:
    return midi % 12 in _BLACK
