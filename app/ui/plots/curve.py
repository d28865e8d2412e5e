"""A curve with a gradient under it, fast enough for every frame."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QLinearGradient, QPainter, QTransform

from app.ui.paint.painter import Medium, Painter
from app.ui.paint.theme import Style, faded
from dspcore.arrays import FloatArray

_TOP_OPACITY, _BOTTOM_OPACITY = 0.62, 0.06  # of the fill, at the plot's edges
_WIDEST_PX = 3.0  # on screen; each further pixel would take two more strokes
_STROKE_SPACING_PX = 1.3  # thin strokes this far apart still merge into one line


class CurveItem(pg.PlotCurveItem):  # type: ignore[misc]
    """Its points must lie inside the view, and rise in x if it is `filled`.

    Qt draws a smooth line quickly only while it is one pixel wide, and fills a jagged shape
    slowly. So on screen a wide line is several thin ones, and the fill is an image.
    """

    def __init__(self, medium: Medium, *, filled: bool = False) -> None:
        self._bounds = QRectF()
        super().__init__(antialias=True, skipFiniteCheck=True)
        self._medium, self._filled = medium, filled
        self._gradient = np.zeros(0, np.uint32)  # a premultiplied pixel for each row

    def set_style(self, style: Style, colour: str, width_px: float = 1.0) -> None:
        self._paint_style, self._colour = style, colour
        self._width_px = width_px * style.scale
        self._gradient = self._gradient[:0]
        self.setPen(pg.mkPen(colour, width=0))

    def set_points(self, x: FloatArray, y: FloatArray) -> None:
        """Repaint only if they differ, so that silence costs nothing."""
        old_x, old_y = self.getData()
        if not (np.array_equal(y, old_y) and np.array_equal(x, old_x)):
            self.setData(x, y)

    def boundingRect(self) -> QRectF:
        return self._bounds

    def viewRangeChanged(self, *_: object) -> None:
        self.prepareGeometryChange()
        self._bounds = self.getViewBox().viewRect()

    def paint(self, qpainter: QPainter, *options: object) -> None:
        x, y = self.getData()
        if x is None or len(x) < 2:
            return
        to_pixels = qpainter.transform()
        area = to_pixels.mapRect(self._bounds)
        x_px, y_px = x * to_pixels.m11() + to_pixels.dx(), y * to_pixels.m22() + to_pixels.dy()
        qpainter.setTransform(QTransform())
        if self._medium != "screen":
            self._paint_picture(qpainter, area, x_px, y_px)
            return
        if self._filled:
            self._paint_fill(qpainter, area, x_px, y_px)
        for shift in _stroke_shifts(self._width_px, qpainter.device().devicePixelRatioF()):
            qpainter.setTransform(to_pixels * QTransform.fromTranslate(*shift))
            super().paint(qpainter, *options)

    def _paint_picture(
        self, qpainter: QPainter, area: QRectF, x: FloatArray, y: FloatArray
    ) -> None:
        if self._filled:
            gradient = QLinearGradient(area.topLeft(), area.bottomLeft())
            for place, opacity in ((0, _TOP_OPACITY), (1, _BOTTOM_OPACITY)):
                gradient.setColorAt(place, QColor(faded(self._colour, opacity)))
            outline = np.r_[x[0], x, x[-1]], np.r_[area.bottom(), y, area.bottom()]
            qpainter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            qpainter.fillPath(pg.arrayToQPath(*outline), gradient)
        painter = Painter(qpainter, self._paint_style, medium=self._medium)
        painter.curve(x, y, self._colour, self._width_px / painter.stroke)

    def _paint_fill(self, qpainter: QPainter, area: QRectF, x: FloatArray, y: FloatArray) -> None:
        height, left, right = round(area.height()), round(x[0]), round(x[-1])
        tops = (np.interp(np.arange(left, right) + 0.5, x, y) - area.top() + 0.5).astype(np.int16)
        first = max(int(tops.min(initial=height)), 0)
        if first >= height:
            return
        if len(self._gradient) != height:
            self._gradient = _gradient_pixels(self._colour, height)
        below = np.arange(first, height, dtype=np.int16)[:, np.newaxis] >= tops
        pixels = below.astype(np.uint32)
        pixels *= self._gradient[first:, np.newaxis]
        kind = QImage.Format.Format_ARGB32_Premultiplied
        image = QImage(pixels.data, len(tops), height - first, kind)
        qpainter.drawImage(QPointF(left, round(area.top()) + first), image)


def _gradient_pixels(colour: str, height: int) -> np.ndarray:
    opacity = np.linspace(_TOP_OPACITY, _BOTTOM_OPACITY, height)
    channels = np.outer(opacity, (255, *bytes.fromhex(colour[1:]))).round()
    return (channels @ (1 << 24, 1 << 16, 1 << 8, 1)).astype(np.uint32)


def _stroke_shifts(width_px: float, pixel_ratio: float) -> list[tuple[float, float]]:
    """Return points round a circle, from which strokes of one device pixel make up the width."""
    radius = (min(width_px * pixel_ratio, _WIDEST_PX) - 1) / 2
    count = max(math.ceil(math.tau * radius / _STROKE_SPACING_PX), 1)
    angles = [math.tau * (index / count + 1 / 8) for index in range(count)]
    return [
        (radius * math.cos(a) / pixel_ratio, radius * math.sin(a) / pixel_ratio) for a in angles
    ]
