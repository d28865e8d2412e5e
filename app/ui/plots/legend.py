"""The words that go with a spectrum. They stand beside the plot, so that they hide nothing."""

from PySide6.QtCore import QRectF

from app.formats.spectrum import Curve
from app.text_format import printable
from app.ui.paint.painter import Painter

LINE_EM = 1.5
_SIZE, _GAP_EM = 0.95, 2.5
_LONGEST_TITLE = 60

Line = list[tuple[str, str]]  # pieces of text and their colours


def reference_title(curve: Curve | None) -> str:
    return f"reference: {printable(curve.title)[:_LONGEST_TITLE]}" if curve else ""


def without_blanks(*lines: Line) -> list[Line]:
    return [kept for line in lines if (kept := [piece for piece in line if piece[0]])]


def draw_legend(painter: Painter, rect: QRectF, lines: list[Line]) -> None:
    for index, line in enumerate(lines):
        # Digits are as wide as each other, so widths change seldom; rounding up hides the rest.
        gap = _GAP_EM * painter.em
        widths = [(painter.width(text, _SIZE) // gap + 1.6) * gap for text, _ in line]
        scale = min(rect.width() / sum(widths), 1)
        x, y = rect.left(), rect.top() + (index + 0.5) * LINE_EM * painter.em
        for (text, colour), width in zip(line, widths, strict=True):
            painter.text(
                x, y, text, colour, painter.fit(text, _SIZE * scale, (width - painter.em) * scale)
            )
            x += width * scale
