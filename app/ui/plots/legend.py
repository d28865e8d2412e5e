"""The words that go with a spectrum. They stand beside the plot, so that they hide nothing."""

from PySide6.QtCore import QRectF

from app.formats.spectrum import Curve
from app.ui.paint.ink import Ink
from app.words import printable

LINE_EM = 1.5
_SIZE, _GAP_EM = 0.95, 2.5
_LONGEST_TITLE = 60

Line = list[tuple[str, str]]  # pieces of text and their colours


def reference_title(curve: Curve | None) -> str:
    return f"reference: {printable(curve.title)[:_LONGEST_TITLE]}" if curve else ""


def without_blanks(*lines: Line) -> list[Line]:
    return [kept for line in lines if (kept := [piece for piece in line if piece[0]])]


def draw_legend(ink: Ink, rect: QRectF, lines: list[Line]) -> None:
    for index, line in enumerate(lines):
        # Digits are as wide as each other, so widths change seldom; rounding up hides the rest.
        gap = _GAP_EM * ink.em
        widths = [(ink.width(text, _SIZE) // gap + 1.6) * gap for text, _ in line]
        scale = min(rect.width() / sum(widths), 1)
        x, y = rect.left(), rect.top() + (index + 0.5) * LINE_EM * ink.em
        for (text, colour), width in zip(line, widths, strict=True):
            ink.text(x, y, text, colour, ink.fit(text, _SIZE * scale, (width - ink.em) * scale))
            x += width * scale
