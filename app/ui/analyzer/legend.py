"""Below the spectrum: what the markers read, and what is in force. Often there is nothing."""

from PySide6.QtCore import QRectF

from app.ui.paint.canvas import Canvas
from app.ui.paint.ink import Ink
from app.ui.paint.legend import LINE_EM, Line, draw_legend
from app.ui.paint.plot import face_sides_px
from app.ui.paint.theme import BASE_FONT_PX


class LegendStrip(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self.lines: list[Line] = []
        self.setFixedHeight(0)

    @property
    def text(self) -> str:
        return "\n".join(text for line in self.lines for text, _ in line)

    def show_lines(self, lines: list[Line]) -> None:
        self.lines = lines
        self.setFixedHeight(round(len(lines) * LINE_EM * BASE_FONT_PX * self.look.scale))
        self.redraw_for(lines)

    def draw(self, ink: Ink, rect: QRectF) -> None:
        draw_legend(ink, rect.adjusted(face_sides_px(ink.em)[0], 0, 0, 0), self.lines)
