"""The gradient under a curve. Points are in pixels, and rise in x."""

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QLinearGradient, QPainter

from app.ui.paint.change_detector import ChangeDetector
from app.ui.paint.theme import faded
from dspcore.arrays import FloatArray

_TOP_OPACITY, _BOTTOM_OPACITY = 0.62, 0.06  # at the plot's edges


def fill_picture(
    qpainter: QPainter, area: QRectF, x: FloatArray, y: FloatArray, colour: str
) -> None:
    """Fill it as a shape, which is slow but suits SVG."""
    gradient = QLinearGradient(area.topLeft(), area.bottomLeft())
    for place, opacity in ((0, _TOP_OPACITY), (1, _BOTTOM_OPACITY)):
        gradient.setColorAt(place, QColor(faded(colour, opacity)))
    outline = np.r_[x[0], x, x[-1]], np.r_[area.bottom(), y, area.bottom()]
    qpainter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    qpainter.fillPath(pg.arrayToQPath(*outline), gradient)


class FillImage:
    """An image that is kept, and changed only between the last curve and the new one.

    Filling a shape at every frame would cost the Analyzer 5% more CPU, and 8% at 1920x1080.
    """

    def __init__(self) -> None:
        self._made_for = ChangeDetector()

    def paint(
        self, qpainter: QPainter, area: QRectF, x: FloatArray, y: FloatArray, colour: str
    ) -> None:
        if self._made_for.has_changed(area, colour):
            self._clear(area, colour)
        height, bottom = len(self._gradient), self._top + len(self._gradient)
        heights = np.interp(self._centres, x, y, bottom, bottom) - (self._top - 0.5)
        self._move_tops(np.minimum(np.maximum(heights, 0), height).astype(np.intp))
        qpainter.drawImage(self._left, self._top, self._image)

    def _clear(self, area: QRectF, colour: str) -> None:
        self._left, self._top = round(area.left()), round(area.top())
        width, height = round(area.width()), round(area.height())
        self._columns = np.arange(width)
        self._centres = self._left + self._columns + 0.5
        self._tops = np.full(width, height)  # each column's first filled row
        self._gradient = _gradient_pixels(colour, height)
        self._pixels = np.zeros(height * width, np.uint32)
        kind = QImage.Format.Format_ARGB32_Premultiplied
        self._image = QImage(self._pixels.data, width, height, kind)

    def _move_tops(self, tops: NDArray[np.intp]) -> None:
        """Fill the pixels between the old and the new tops that are clear, and clear the others."""
        ends, counts = np.maximum(tops, self._tops), np.abs(tops - self._tops)
        columns = self._columns.repeat(counts)
        rows = np.arange(len(columns)) + (ends - counts.cumsum()).repeat(counts)
        self._pixels[rows * len(tops) + columns] ^= self._gradient[rows]
        self._tops = tops


def _gradient_pixels(colour: str, height: int) -> NDArray[np.uint32]:
    """Return a premultiplied pixel for each row."""
    opacity = np.linspace(_TOP_OPACITY, _BOTTOM_OPACITY, height)
    channels = np.outer(opacity, (255, *bytes.fromhex(colour[1:]))).round()
    return np.asarray(channels @ (1 << 24, 1 << 16, 1 << 8, 1), np.uint32)
