"""A piano keyboard that lights the sounding notes by their strength."""

from PySide6.QtCore import QRectF

from app.ui.paint.canvas import Canvas
from app.ui.paint.ink import CENTRE, Ink
from app.ui.paint.theme import faded
from dspcore import Frame

_MIDIS = range(21, 109)
_BLACK = (1, 3, 6, 8, 10)
_WHITES = [midi for midi in _MIDIS if midi % 12 not in _BLACK]
_STEPS = 8  # of strength: finer steps would only shimmer
_IVORY, _EBONY, _LIT = "#d9dee7", "#1b2029", "#ffb020"


class KeyStrip(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self.strengths: dict[int, float] = {}  # 1 is the strongest note
        self.chord: str | None = None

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
        board = rect.adjusted(4.3 * ink.em, 3, -1.4 * ink.em, -3)
        width = board.width() / len(_WHITES)
        keys = {
            midi: QRectF(board.left() + index * width, board.top(), width - 1, board.height())
            for index, midi in enumerate(_WHITES)
        }
        blacks = {
            midi: QRectF(
                keys[midi + 1].left() - 0.35 * width,
                board.top(),
                0.66 * width,
                0.6 * board.height(),
            )
            for midi in _MIDIS
            if midi not in keys
        }
        for layer, colour in ((keys, _IVORY), (blacks, _EBONY)):
            ink.boxes(list(layer.values()), colour)
            for midi in self.strengths.keys() & layer.keys():
                key = layer[midi]
                ink.box(key, faded(_LIT, 0.45))
                ink.box(key.adjusted(0, key.height() * (1 - self.strengths[midi]), 0, 0), _LIT)
        for midi in _WHITES[2::7]:
            name = ink.look.naming.note(midi)
            size = ink.fit(name, 0.7, width - 2)
            y = board.bottom() - 0.55 * ink.em
            ink.text(keys[midi].center().x(), y, name, _EBONY, size, CENTRE)
        if self.chord:
            chord = ink.look.naming.chord(self.chord)
            size = ink.fit(chord, 1.3, 3.9 * ink.em, bold=True)
            ink.text(
                2.15 * ink.em, rect.center().y(), chord, ink.theme.note, size, CENTRE, bold=True
            )
