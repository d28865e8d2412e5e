"""Below the spectrum: what the markers read, and what is in force. Often there is nothing."""

from PySide6.QtCore import QRectF

from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import Painter
from app.ui.plots.legend import LINE_EM, Line, draw_legend
from app.ui.plots.plot import Plot


class LegendStrip(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Markers and remarks")
        self.lines: list[Line] = []
        self.setFixedHeight(0)

    @property
    def text(self) -> str:
        return "\n".join(text for line in self.lines for text, _ in line)

    def show_lines(self, lines: list[Line]) -> None:
        self.lines = lines
        self.setFixedHeight(round(len(lines) * LINE_EM * self.paint_style.em))
        self.redraw_for(lines)
        self.setAccessibleDescription(self.text)

    def draw(self, painter: Painter, rect: QRectF) -> None:
        draw_legend(
            painter, rect.adjusted(Plot.margins_em.left() * painter.em, 0, 0, 0), self.lines
        )
