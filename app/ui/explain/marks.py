"""The shapes that a step's picture is made of. They are data, in ems, until they are painted.

A mark's `key` names the thing that it shows. Two steps that show one thing give it one key, and
the mark then moves from the one picture into the other.
"""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from app.ui.paint.painter import CENTRE, LEFT, Painter
from dspcore.arrays import FloatArray

TEXT_SIZE = 1.25  # ems, of the words in a picture
_CHIP_HEIGHT, _CHIP_PADDING = 1.5, 0.35  # of the chip's text size
_MOVING_ERROR_PX = 0.8  # by which a curve in motion may be simplified, since lines are dear
_HEAD_WIDTHS = 4  # the length of an arrow's head, in widths of its shaft


@dataclass(frozen=True, eq=False)
class Mark:
    key: str
    colour: str
    _: KW_ONLY
    origins: tuple[str, ...] = ()  # keys of what it grows out of, where a picture lacks its own

    def draw(self, painter: Painter) -> None:
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Curve(Mark):
    x: FloatArray
    y: FloatArray
    weight: float = 1.0

    def draw(self, painter: Painter) -> None:
        points = (self.x + 1j * self.y) * painter.em
        if painter.is_animating and len(points) > 2:
            # A chord over n points misses the curve by n² / 8 of their second difference.
            bend_px = max(float(np.abs(np.diff(points, 2)).max()), 1e-3)
            stride = max(int(math.sqrt(8 * _MOVING_ERROR_PX / bend_px)), 1)
            points = np.append(points[:-1:stride], points[-1])
        if len(points) > 1:
            painter.curve(points.real, points.imag, self.colour, self.weight)


@dataclass(frozen=True, eq=False)
class Area(Mark):
    """Between a curve and the height `base`."""

    x: FloatArray
    y: FloatArray
    base: float

    def draw(self, painter: Painter) -> None:
        em = painter.em
        painter.area(self.x * em, self.y * em, self.base * em, self.colour)


@dataclass(frozen=True, eq=False)
class Bars(Mark):
    x: FloatArray
    heights: FloatArray
    base: float
    width: float

    def draw(self, painter: Painter) -> None:
        lefts = self.x - self.width / 2
        widths = np.full(len(self.x), self.width)
        table = painter.em * np.column_stack(
            [lefts, self.base - self.heights, widths, self.heights]
        )
        painter.boxes([QRectF(*row) for row in table[table[:, 3] >= 1].tolist()], self.colour)


@dataclass(frozen=True, eq=False)
class Dots(Mark):
    x: FloatArray
    y: FloatArray
    radius: float

    def draw(self, painter: Painter) -> None:
        em = painter.em
        for x, y in zip(self.x.tolist(), self.y.tolist(), strict=True):
            painter.dot(x * em, y * em, self.radius * em, self.colour)


@dataclass(frozen=True, eq=False)
class Stems(Mark):
    """Upright lines from the height `base`."""

    x: FloatArray
    y: FloatArray
    base: float

    def draw(self, painter: Painter) -> None:
        x = self.x * painter.em
        em = painter.em
        painter.segments((x, self.base * em, x, self.y * em), self.colour, 0.7 * painter.stroke)


@dataclass(frozen=True, eq=False)
class Line(Mark):
    """Its ends are x + iy, as are those of an arrow and the corners of a box."""

    start: complex
    end: complex
    weight: float = 0.5
    dashed: bool = False

    def draw(self, painter: Painter) -> None:
        start, end = self.start * painter.em, self.end * painter.em
        ends = start.real, start.imag, end.real, end.imag
        painter.line(*ends, self.colour, self.weight * painter.stroke, dashed=self.dashed)


@dataclass(frozen=True, eq=False)
class Arrow(Mark):
    start: complex
    end: complex
    weight: float = 2.2

    def draw(self, painter: Painter) -> None:
        start, end = self.start * painter.em, self.end * painter.em
        length = abs(end - start)
        width = self.weight * painter.stroke
        if length < 1:
            return
        head = (end - start) / length * min(_HEAD_WIDTHS * width, 0.6 * length)
        neck = end - 0.8 * head
        ends = start.real, start.imag, neck.real, neck.imag
        painter.line(*ends, self.colour, min(width, length / 4))
        corners = (end, end - head * (1 + 0.45j), end - head * (1 - 0.45j))
        painter.shape([(corner.real, corner.imag) for corner in corners], self.colour)


@dataclass(frozen=True, eq=False)
class Box(Mark):
    corner: complex
    size: complex
    radius: float = 0.0

    @classmethod
    def of(cls, key: str, colour: str, rect: QRectF, radius: float = 0.0) -> "Box":
        corner, size = complex(rect.left(), rect.top()), complex(rect.width(), rect.height())
        return cls(key, colour, corner, size, radius)

    def draw(self, painter: Painter) -> None:
        painter.box(_pixels(painter, self.corner, self.size), self.colour, self.radius * painter.em)


@dataclass(frozen=True, eq=False)
class Image(Mark):
    corner: complex
    size: complex
    image: QImage
    opacity: float = 1.0

    def draw(self, painter: Painter) -> None:
        qpainter = painter.qpainter
        qpainter.save()
        qpainter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        qpainter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, self.opacity == 1)
        qpainter.setOpacity(self.opacity)
        qpainter.drawImage(_pixels(painter, self.corner, self.size), self.image)
        qpainter.restore()


@dataclass(frozen=True, eq=False)
class Text(Mark):
    """It shrinks to the width `room`. A chip is written on a patch of its colour."""

    words: str
    place: complex
    align: float = LEFT
    size: float = TEXT_SIZE
    room: float = 1000.0
    bold: bool = True
    is_chip: bool = False

    def draw(self, painter: Painter) -> None:
        em = painter.em
        place = self.place * painter.em
        colour = self.colour
        align = self.align
        padding = _CHIP_PADDING * self.size * em * self.is_chip
        size = painter.fit(self.words, self.size, self.room * em - 2 * padding, bold=self.bold)
        if self.is_chip:
            width = painter.width(self.words, size, bold=self.bold) + 2 * padding
            height = _CHIP_HEIGHT * self.size * em
            chip = QRectF(place.real - align * width, place.imag - height / 2, width, height)
            painter.box(chip, colour, padding)
            place = complex(chip.center().x(), place.imag)
            colour = painter.theme.panel
            align = CENTRE
        painter.text(place.real, place.imag, self.words, colour, size, align, bold=self.bold)


def _pixels(painter: Painter, corner: complex, size: complex) -> QRectF:
    corner, size = corner * painter.em, size * painter.em
    return QRectF(corner.real, corner.imag, size.real, size.imag)
