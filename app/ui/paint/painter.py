"""Drawing that serves the screen, PNG and SVG alike."""

from dataclasses import replace
from functools import lru_cache
from typing import Literal, cast

import numpy as np
import pyqtgraph as pg
import shiboken6
from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import (
    QBrush,
    QColor,
    QFont,
    QFontMetricsF,
    QImage,
    QPainter,
    QPainterPath,
    QPen,
)

from app.ui.paint.axes import Axes, Ticks
from app.ui.paint.theme import BASE_FONT_PX, Style
from dspcore.arrays import FloatArray

Medium = Literal["screen", "png", "svg"]
LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0
_FAR_PX = 1e5  # Qt's rasteriser overflows on larger coordinates
_CAP_HEIGHT = 0.72  # of the font size, in the common sans-serif faces
_DENSE_PX = 20000  # so much line in one curve is slow to smooth, and too dense to show steps
_LINES_PER_CALL = 200  # a call holds the GIL, and the audio callback waits for it
_SMOOTH = QPainter.RenderHint.Antialiasing


@lru_cache(maxsize=128)
def font(size_px: int, bold: bool = False) -> QFont:
    result = QFont()
    result.setPixelSize(max(size_px, 1))
    result.setBold(bold)
    return result


@lru_cache(maxsize=2048)
def text_width(text: str, size_px: int, bold: bool = False) -> float:
    return QFontMetricsF(font(size_px, bold)).horizontalAdvance(text)


@lru_cache(maxsize=512)
def _brush(colour: str) -> QBrush:
    return QBrush(QColor(colour))


@lru_cache(maxsize=128)
def _striped(period: float, width: int, colour: str) -> QBrush:
    """Return one row of pixels, which Qt repeats downwards far faster than it draws a gradient."""
    is_stripe = (np.arange(width) + 0.5) % period < period / 2
    pixels = np.where(is_stripe, QColor(colour).rgba(), 0).astype(np.uint32)
    image = QImage(pixels.data, width, 1, QImage.Format.Format_ARGB32)
    return QBrush(image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied))


@lru_cache(maxsize=512)
def _pen(colour: str, width: float, dashed: bool = False) -> QPen:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return QPen(_brush(colour), width, style, Qt.PenCapStyle.SquareCap, Qt.PenJoinStyle.RoundJoin)


def _path(x: FloatArray, y: FloatArray) -> QPainterPath:
    path: QPainterPath = pg.arrayToQPath(*np.clip([x, y], -_FAR_PX, _FAR_PX), finiteCheck=False)
    return path


class Painter:
    """A QPainter with a style. Coordinates are pixels; text and lines are scaled by the style.

    The `medium` sets what a curve may cost: a screen needs speed, a PNG smoothness, and an SVG
    whole polylines.
    """

    def __init__(self, qpainter: QPainter, style: Style, *, medium: Medium = "screen") -> None:
        self.qpainter = qpainter
        self.style = style
        self.theme = style.theme
        self.em = BASE_FONT_PX * style.scale
        self.stroke = 1.5 * style.scale if style.bold else 1.0
        self.is_animating = False  # for a picture in motion: on screen, its curves go unsmoothed
        self.medium = medium

    def resized(self, em: float) -> "Painter":
        """Return a bold painter on the same QPainter, whose text is `em` pixels high."""
        style = replace(self.style, scale=em / BASE_FONT_PX, bold=True)
        return type(self)(self.qpainter, style, medium=self.medium)

    def width(self, text: str, size: float = 1.0, *, bold: bool = False) -> float:
        return text_width(text, round(self.em * size), bold)

    def fit(self, text: str, size: float, width: float, *, bold: bool = False) -> float:
        """Return `size`, or the smaller one at which `text` fits `width`."""
        size *= min(1.0, width / max(self.width(text, size, bold=bold), 1))
        size_px = round(self.em * size)
        while size_px > 1 and text_width(text, size_px, bold) > width:  # fonts come in whole pixels
            size_px -= 1
            size = size_px / self.em
        return size

    def text(
        self,
        x: float,
        y: float,
        text: str,
        colour: str,
        size: float = 1.0,
        align: float = LEFT,
        *,
        bold: bool = False,
    ) -> float:
        """Draw plain text with its capitals centred on `y`; return its width. `size` is in ems."""
        size_px = round(self.em * size)
        width = text_width(text, size_px, bold)
        self.qpainter.setFont(font(size_px, bold))
        self.qpainter.setPen(_pen(colour, 1.0))
        self.qpainter.drawText(QPointF(x - align * width, y + _CAP_HEIGHT * size_px / 2), text)
        return width

    def upright_text(self, x: float, y: float, text: str, colour: str) -> None:
        self.qpainter.save()
        self.qpainter.translate(x, y)
        self.qpainter.rotate(-90)
        self.text(0, 0, text, colour, align=CENTRE)
        self.qpainter.restore()

    def box(self, rect: QRectF, colour: str, radius: float = 0.0) -> None:
        if not radius:
            self.qpainter.setRenderHint(_SMOOTH, False)
            self.qpainter.fillRect(rect, _brush(colour))
            return
        self._fill(colour)
        self.qpainter.drawRoundedRect(rect, radius, radius)

    def boxes(self, rects: list[QRectF], colour: str) -> None:
        self._fill(colour)
        self.qpainter.setRenderHint(_SMOOTH, False)
        self.qpainter.drawRects(rects)

    def stripes(self, rect: QRect, period: float, shift: int, colour: str) -> None:
        """Fill the first half of every `period`, moved right by `shift`, which is 0 to `period`."""
        self.qpainter.setBrushOrigin(rect.left() + shift - round(period), 0)
        self.qpainter.fillRect(rect, _striped(period, rect.width() + round(period), colour))

    def outline(self, rect: QRectF, colour: str, width: float, radius: float = 0.0) -> None:
        self._outline(colour, width)
        self.qpainter.drawRoundedRect(rect, radius, radius)

    def dot(self, x: float, y: float, radius: float, colour: str) -> None:
        self._fill(colour)
        self.qpainter.drawEllipse(QPointF(x, y), radius, radius)

    def ring(self, x: float, y: float, radius: float, colour: str, width: float) -> None:
        self._outline(colour, width)
        self.qpainter.drawEllipse(QPointF(x, y), radius, radius)

    def shape(self, points: list[tuple[float, float]], colour: str) -> None:
        self._fill(colour)
        self.qpainter.drawPolygon([QPointF(x, y) for x, y in points])

    def line(
        self,
        x1: float,
        y1: float,
        x2: float,
        y2: float,
        colour: str,
        width: float = 1.0,
        *,
        dashed: bool = False,
    ) -> None:
        self._outline(colour, width, dashed)
        self.qpainter.setRenderHint(_SMOOTH, bool(x1 != x2 and y1 != y2))
        self.qpainter.drawLine(QLineF(x1, y1, x2, y2))

    def segments(self, ends: tuple[FloatArray | float, ...], colour: str, width: float) -> None:
        """Draw many lines, given as x1, y1, x2 and y2."""
        table = np.column_stack(np.broadcast_arrays(*ends)).clip(-_FAR_PX, _FAR_PX)
        self._outline(colour, width)
        dense = np.abs(table[:, 2:] - table[:, :2]).sum() > _DENSE_PX
        if self.medium == "screen" and (dense or self.is_animating):
            self.qpainter.setRenderHint(_SMOOTH, False)
        for start in range(0, len(table), _LINES_PER_CALL):
            # A row of four doubles is a QLineF to Qt, which spares making an object of each.
            rows = np.ascontiguousarray(table[start : start + _LINES_PER_CALL], dtype=np.float64)
            first = cast(QLineF, shiboken6.wrapInstance(rows.ctypes.data, QLineF))
            self.qpainter.drawLines(first, len(rows))

    def curve(self, x: FloatArray, y: FloatArray, colour: str, weight: float = 1.0) -> None:
        width = self.stroke * weight
        # Qt's fast path is for pens one device pixel wide, which on HiDPI is too faint.
        if width * self.qpainter.device().devicePixelRatioF() <= 1 or self.medium == "svg":
            self._outline(colour, width)
            self.qpainter.drawPath(_path(x, y))
        else:  # stroking a wide polyline costs tens of times more than its segments one by one
            self.segments((x[:-1], y[:-1], x[1:], y[1:]), colour, width)

    def area(self, x: FloatArray, y: FloatArray, base: float, colour: str) -> None:
        """Fill between a curve and the height `base`."""
        self._fill(colour)
        self.qpainter.setRenderHint(_SMOOTH, False)
        outline = np.concatenate([x[:1], x, x[-1:]]), np.concatenate([[base], y, [base]])
        self.qpainter.drawPath(_path(*outline))

    def grid(self, axes: Axes, x_ticks: Ticks, y_ticks: Ticks) -> None:
        rect = axes.rect
        for value, _ in x_ticks:
            self.line(axes.x(value), rect.top(), axes.x(value), rect.bottom(), self.theme.grid)
        for value, _ in y_ticks:
            self.line(rect.left(), axes.y(value), rect.right(), axes.y(value), self.theme.grid)

    def frame(self, axes: Axes, x_ticks: Ticks, y_ticks: Ticks) -> None:
        """Draw a grid with its labels, below and to the left of the axes."""
        rect, muted = axes.rect, self.theme.muted
        self.grid(axes, x_ticks, y_ticks)
        self.line(rect.left(), rect.bottom(), rect.right(), rect.bottom(), self.theme.line)
        for value, label in x_ticks:
            if label:
                self.text(axes.x(value), rect.bottom() + self.em, label, muted, 0.9, CENTRE)
        for value, label in y_ticks:
            self.text(rect.left() - self.em / 2, axes.y(value), label, muted, 0.9, RIGHT)

    def _fill(self, colour: str) -> None:
        self.qpainter.setRenderHint(_SMOOTH)
        self.qpainter.setPen(Qt.PenStyle.NoPen)
        self.qpainter.setBrush(_brush(colour))

    def _outline(self, colour: str, width: float, dashed: bool = False) -> None:
        self.qpainter.setRenderHint(_SMOOTH)
        self.qpainter.setPen(_pen(colour, round(width, 2), dashed))
        self.qpainter.setBrush(Qt.BrushStyle.NoBrush)
