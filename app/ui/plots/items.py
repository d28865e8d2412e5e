"""Axes, grids, text and dots in the theme's style."""

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QTextOption
from PySide6.QtWidgets import (
    QGraphicsEllipseItem,
    QGraphicsGridLayout,
    QGraphicsItem,
    QGraphicsRectItem,
    QGraphicsWidget,
)

from app.ui.paint.axes import Ticks
from app.ui.paint.change_detector import ChangeDetector
from app.ui.paint.painter import font
from app.ui.paint.theme import Style, Theme, faded

_CACHED = QGraphicsItem.CacheMode.DeviceCoordinateCache
_BACKING_OPACITY = 0.8


class AxisItem(pg.AxisItem):  # type: ignore[misc]
    """Shows the ticks that it is given."""

    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=0)
        # Automatic prefixes would rewrite the axis's hidden title for each new range.
        self.enableAutoSIPrefix(False)
        self._ticks: Ticks | None = None

    def set_paint_style(self, style: Style) -> None:
        self.setPen(None)
        self.setTextPen(style.theme.muted)
        self.setStyle(
            tickFont=font(round(0.92 * style.em)),
            tickTextOffset=round(0.3 * style.em),
            hideOverlappingLabels=round(2 * style.em),  # how far one may reach past the axis's end
        )

    def set_ticks(self, ticks: Ticks) -> None:
        if ticks != self._ticks:
            self._ticks = ticks
            self.setTicks([[tick for tick in ticks if tick[1]]])

    def paint(self, painter: QPainter, *_: object) -> None:
        """pyqtgraph would replay a QPicture, which is rescaled on a device of another dpi."""
        painter.setFont(self.style["tickFont"] or painter.font())
        if specs := self.generateDrawSpecs(painter):
            self.drawPicture(painter, *specs)


class TextItem(pg.TextItem):  # type: ignore[misc]
    """Plain text, placed in its parent's pixels. It is hidden while it is empty.

    `cached` saves the Analyzer about 3% of its CPU. It is for the screen: SVG would get pixels.
    """

    def __init__(self, parent: QGraphicsItem, anchor: tuple[float, float], *, cached: bool) -> None:
        self._bounding_rect = QRectF()
        super().__init__(anchor=anchor)
        self._text = ""
        self._style = ChangeDetector()
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemHasNoContents)  # only its child paints
        self._document = self.textItem.document()
        self._document.setDocumentMargin(0)
        self._document.setUndoRedoEnabled(False)
        if cached:
            self.textItem.setCacheMode(_CACHED)
        self.setParentItem(parent)
        self.hide()

    def set_text(self, text: str, colour: str = "", size_px: float = 0, bold: bool = False) -> None:
        if text and self._style.has_changed(colour, size_px, bold):
            self._text = ""
            self.setFont(font(round(size_px), bold))
            self.setColor(colour)
        if text != self._text:
            self._text = text
            self.setVisible(bool(text))
            if text:
                self._document.setPlainText(text)
                self.updateTextPos()

    def updateTextPos(self) -> None:
        size = self.textItem.boundingRect().size()
        if size == self._bounding_rect.size():  # as when only digits have changed
            return
        self.prepareGeometryChange()
        corner = QPointF(
            -round(self.anchor.x() * size.width()), -round(self.anchor.y() * size.height())
        )
        self.textItem.setPos(corner)
        self._bounding_rect = QRectF(corner, size)

    def boundingRect(self) -> QRectF:
        return self._bounding_rect

    def updateTransform(self, force: bool = False) -> None:
        """Its parent is never scaled, so there is no scaling to undo before each paint."""

    def centre_lines(self, width_px: float) -> None:
        option = QTextOption(Qt.AlignmentFlag.AlignHCenter)
        option.setWrapMode(QTextOption.WrapMode.NoWrap)
        self._document.setDefaultTextOption(option)
        self.setTextWidth(width_px)


class PlotLayout(pg.GraphicsWidget):  # type: ignore[misc]
    """A view box with an axis to its left and one below.

    pyqtgraph's `PlotItem` would add two hidden axes and a menu of sixty widgets, which slow the
    start and take most of a megabyte.
    """

    boundingRect = QGraphicsWidget.boundingRect  # Qt asks at every frame; this needs no Python

    def __init__(self, box: pg.ViewBox, x_axis: AxisItem, y_axis: AxisItem) -> None:
        super().__init__()
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemHasNoContents)
        self.cells = QGraphicsGridLayout(self)
        self.cells.setSpacing(0)
        self.cells.addItem(box, 0, 1)
        self.cells.setRowStretchFactor(0, 100)
        self.cells.setColumnStretchFactor(1, 100)
        for axis, cell in ((y_axis, (0, 0)), (x_axis, (1, 1))):
            axis.linkToView(box)
            self.cells.addItem(axis, *cell)


class Dot(QGraphicsEllipseItem):
    """A dot on a curve. Its position is in its parent's pixels."""

    def set_style(self, radius_px: float, colour: str, fill: str | None = None) -> None:
        """With a `fill` it is a ring."""
        self.setRect(-radius_px, -radius_px, 2 * radius_px, 2 * radius_px)
        self.setPen(pg.mkPen(colour if fill else None, width=radius_px / 3, cosmetic=False))
        self.setBrush(pg.mkBrush(fill or colour))


class Backing(QGraphicsRectItem):
    """Dims what lies under some text. Give the text its z value, and make it later."""

    def __init__(self, parent: QGraphicsItem) -> None:
        super().__init__(parent)
        self.setPen(Qt.PenStyle.NoPen)
        self.setZValue(1)
        self.hide()

    def show_at(self, rect: QRectF, theme: Theme) -> None:
        self.setBrush(QColor(faded(theme.panel, _BACKING_OPACITY)))
        self.setRect(rect)
        self.show()


class PointerText(TextItem):
    """What the pointer reads, on a patch that hides what lies under it."""

    def __init__(self, parent: QGraphicsItem) -> None:
        super().__init__(parent, (0, 0.5), cached=True)
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemHasNoContents, False)
        self.setZValue(2)

    def show_beside(self, text: str, x: float, y: float, area: QRectF, style: Style) -> None:
        """Show the text on whichever side of `x` has room."""
        self.fill = pg.mkBrush(style.theme.control)
        self._document.setDocumentMargin(0.35 * style.em)
        self.set_text(text, style.theme.text, style.em)
        width = self.textItem.boundingRect().width()
        left = x + style.em if x + width + style.em < area.right() else x - width - style.em
        self.setPos(max(left, area.left()), y)
