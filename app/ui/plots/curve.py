"""A curve with a gradient under it, fast enough for every frame."""

import math
from functools import lru_cache

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QTransform

from app.ui.paint.painter import Medium, Painter
from app.ui.paint.theme import Style
from app.ui.plots.fill import FillImage, fill_picture
from dspcore.arrays import FloatArray

# Lines on screen are no wider than this, as each further pixel takes two more strokes.
_WIDEST_PX = 3.0
_STROKE_SPACING_PX = 1.3  # thin strokes this far apart still merge into one line
_IDENTITY = QTransform()


class CurveItem(pg.PlotCurveItem):  # type: ignore[misc]
    """Its points must lie inside the view, and rise in x if it is `filled`.

    Qt draws a smooth line quickly only while it is one pixel wide, and fills a jagged shape
    slowly. So on screen a wide line is several thin ones, and the fill is an image.
    """

    def __init__(self, medium: Medium, *, filled: bool = False) -> None:
        self._bounds = QRectF()
        super().__init__(antialias=True, skipFiniteCheck=True)
        self._medium = medium
        self._fill = FillImage() if filled else None

    def set_style(self, style: Style, colour: str, width_px: float = 1.0) -> None:
        self._paint_style, self._colour = style, colour
        self._width_px = width_px * style.scale
        self.setPen(pg.mkPen(colour, width=0))

    def set_points(self, x: FloatArray, y: FloatArray) -> None:
        """Repaint only if they differ, so that silence costs nothing."""
        old_x, old_y = self.getData()
        if old_y is None or y.tobytes() != old_y.tobytes() or x.tobytes() != old_x.tobytes():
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
        if self._fill or self._medium != "screen":
            area = to_pixels.mapRect(self._bounds)
            points = x * to_pixels.m11() + to_pixels.dx(), y * to_pixels.m22() + to_pixels.dy()
            qpainter.setTransform(_IDENTITY)
            if self._medium != "screen":
                self._paint_picture(qpainter, area, *points)
                return
            if self._fill:
                self._fill.paint(qpainter, area, *points, self._colour)
        for shift in _stroke_shifts(self._width_px, qpainter.device().devicePixelRatioF()):
            qpainter.setTransform(to_pixels * shift)
            super().paint(qpainter, *options)

    def _paint_picture(
        self, qpainter: QPainter, area: QRectF, x: FloatArray, y: FloatArray
    ) -> None:
        if self._fill:
            fill_picture(qpainter, area, x, y, self._colour)
        painter = Painter(qpainter, self._paint_style, medium=self._medium)
        painter.curve(x, y, self._colour, self._width_px / painter.stroke)


@lru_cache(maxsize=16)
def _stroke_shifts(width_px: float, pixel_ratio: float) -> list[QTransform]:
    """Return shifts round a circle, from which strokes of one device pixel make up the width."""
    radius = (min(width_px * pixel_ratio, _WIDEST_PX) - 1) / 2
    count = max(math.ceil(math.tau * radius / _STROKE_SPACING_PX), 1)
    angles = [math.tau * (index / count + 1 / 8) for index in range(count)]
    radius /= pixel_ratio
    return [QTransform.fromTranslate(radius * math.cos(a), radius * math.sin(a)) for a in angles]
