"""The pieces that the scenes' pictures are made of."""

import math

import numpy as np
from PySide6.QtCore import QRectF

from app.text_format import number
from app.ui.explain.scene import Page
from app.ui.paint.axes import Axes
from app.ui.paint.painter import CENTRE, LEFT, Painter
from dspcore.arrays import FloatArray
from dspcore.fourier.reduce import envelope

_COUNTS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight")
_POINT_EM = 0.12  # between the points of a curve: closer ones cost time and add nothing


def counted(count: int, noun: str) -> str:
    word = _COUNTS[count] if count < len(_COUNTS) else f"{count:,}"
    return f"{word} {noun}{'s' * (count != 1)}"


def thousandths(seconds: float) -> str:
    return f"{1000 * seconds:.{int(seconds < 0.002)}f} thousandths of a second"


def decimals(largest: float, digits: int) -> int:
    """Return how many decimals give `largest` so many digits."""
    return max(digits - math.floor(math.log10(max(largest, 1e-6)) + 1e-6) - 1, 0)


def figure(value: float, largest: float, digits: int = 3) -> str:
    return number(value, decimals(largest, digits))


def rows(rect: QRectF, *shares: float, gap: float = 0.0) -> list[QRectF]:
    """Divide `rect` from top to bottom."""
    unit, top, parts = (rect.height() - gap * (len(shares) - 1)) / sum(shares), rect.top(), []
    for share in shares:
        parts.append(QRectF(rect.left(), top, rect.width(), share * unit))
        top += share * unit + gap
    return parts


def columns(rect: QRectF, *shares: float, gap: float = 0.0) -> list[QRectF]:
    turned = QRectF(rect.top(), rect.left(), rect.height(), rect.width())
    return [
        QRectF(r.top(), r.left(), r.height(), r.width()) for r in rows(turned, *shares, gap=gap)
    ]


def titled(page: Page, rect: QRectF, *parts: tuple[str, str]) -> QRectF:
    """Write a plot's name, as pairs of text and colour, and return the room left under it."""
    painter, x = page.painter, rect.left()
    size = painter.fit("".join(text + " " for text, _ in parts), 1, rect.width(), bold=True)
    for text, colour in parts:
        x += painter.text(x, rect.top() + 0.6 * page.em, text + " ", colour, size, bold=True)
    return rect.adjusted(0, 1.5 * page.em, 0, 0)


def write(
    painter: Painter, rect: QRectF, text: str, colour: str, size: float = 1.0, align: float = CENTRE
) -> None:
    """Write bold text in `rect`, smaller if it must be."""
    size = min(painter.fit(text, size, rect.width(), bold=True), rect.height() / painter.em)
    x = rect.left() + align * rect.width()
    painter.text(x, rect.center().y(), text, colour, size, align, bold=True)


def chip(
    painter: Painter, x: float, y: float, text: str, colour: str, align: float = LEFT
) -> QRectF:
    """Draw a note's name as the Analyzer labels it."""
    width = chip_width(painter, text)
    rect = QRectF(x - align * width, y - 0.8 * painter.em, width, 1.6 * painter.em)
    painter.box(rect, colour, 0.35 * painter.em)
    painter.text(rect.center().x(), y, text, painter.theme.panel, 1.1, CENTRE, bold=True)
    return rect


def chip_width(painter: Painter, text: str) -> float:
    return painter.width(text, 1.1, bold=True) + 0.8 * painter.em


def reach(page: Page, *waves: FloatArray) -> float:
    """Return a range that all of `waves` nearly fill."""
    return 1.04 * max([page.story.floor, *(float(np.abs(one).max(initial=0)) for one in waves)])


def wave_axes(page: Page, rect: QRectF, limit: float) -> Axes:
    """Return axes from 0 to 1 and from -limit to limit, with their zero line drawn."""
    y = rect.center().y()
    page.painter.line(rect.left(), y, rect.right(), y, page.theme.line, page.painter.stroke / 2)
    return Axes(rect, (0, 1), (-limit, limit))


def traced(page: Page, axes: Axes, wave: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the pixels of a wave spread evenly across the axes."""
    x = np.linspace(axes.rect.left(), axes.rect.right(), len(wave))
    points = max(round(axes.rect.width() / (_POINT_EM * page.em)), 2)
    if np.count_nonzero(np.diff(np.diff(wave) > 0)) > points / 2:  # picking would miss swings
        x, wave = envelope(x, wave, points // 2)
    elif len(wave) > points:
        fewer = np.linspace(x[0], x[-1], points)
        x, wave = fewer, np.interp(fewer, x, wave)
    return x, axes.y(wave)


def draw_wave(page: Page, axes: Axes, wave: FloatArray, colour: str, weight: float = 1.0) -> None:
    page.painter.curve(*traced(page, axes, wave), colour, weight)


def draw_arrow(
    painter: Painter, start: complex, end: complex, colour: str, weight: float = 1.0
) -> None:
    """The ends are pixels, as x + iy."""
    length, width = abs(end - start), weight * painter.stroke
    if length < 1:
        return
    head = (end - start) / length * min(4 * width, 0.6 * length)
    neck = end - 0.8 * head
    painter.line(start.real, start.imag, neck.real, neck.imag, colour, min(width, length / 4))
    corners = (end, end - head * (1 + 0.45j), end - head * (1 - 0.45j))
    painter.shape([(corner.real, corner.imag) for corner in corners], colour)
