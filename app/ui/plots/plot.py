"""What every plot has: a view box, two axes, a grid, and the mouse's signals."""

import math

import pyqtgraph as pg
from PySide6.QtCore import QCoreApplication, QEvent, QMarginsF, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QHideEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPixmapCache,
    QShowEvent,
)
from PySide6.QtWidgets import QGraphicsScene, QGraphicsView

from app.ui.paint.axes import Axes, Ticks
from app.ui.paint.painter import Medium
from app.ui.paint.theme import Style, load_theme
from app.ui.plots.items import AxisItem, PlotLayout, TextItem
from app.ui.plots.view_box import ViewBox

Range = tuple[float, float]
# The waveform and a melody move no more often than this, which saves the Analyzer 5% of its CPU.
SLOW_REFRESH_S = 0.04
_SMALLEST_PX = 8  # below this a plot is being laid out or is squeezed shut


class Plot(pg.GraphicsView):  # type: ignore[misc]
    """A subclass gives `ticks`, and places its items in `redraw`.

    Points are in the widget's pixels, which `axes` converts to and from values.
    """

    double_clicked = Signal()
    menu_requested = Signal(QPoint)  # on the screen
    margins_em = QMarginsF(4.4, 0.9, 1.4, 1.7)  # around the view box, the axes included

    # pyqtgraph's would ask at every frame whether the range has changed. `update_axes` knows.
    # With similar overrides in `ViewBox`, `PlotLayout` and `TextItem`, this saves 4% of the CPU.
    paintEvent = QGraphicsView.paintEvent

    def __init__(self, medium: Medium = "screen", box: ViewBox | None = None) -> None:
        super().__init__()
        self.medium = medium
        self.paint_style = Style(load_theme("dark"))
        self.box = box or ViewBox()
        self.axes = Axes(QRectF(0, 0, 1, 1), (0, 1), (0, 1))
        self.log_x = False  # the view box then holds natural logarithms
        self.pointer: QPointF | None = None  # while it hovers over the view box
        self._styled = False
        self._x_axis = AxisItem("bottom")
        self._y_axis = AxisItem("left")
        for axis in (self._x_axis, self._y_axis):  # they are painted with the background
            axis.setFlag(axis.GraphicsItemFlag.ItemHasNoContents)
        self.item = PlotLayout(self.box, self._x_axis, self._y_axis)
        self._grid = QPainterPath()
        self.setCentralItem(self.item)
        self.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        # Under a clip of several rectangles, Qt draws a curve several times more slowly.
        self.setViewportUpdateMode(self.ViewportUpdateMode.BoundingRectViewportUpdate)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        self.box.geometryChanged.connect(self.update_axes)
        self.box.sigRangeChanged.connect(self.update_axes)

    @classmethod
    def margins_px(cls, style: Style) -> QMarginsF:
        return QMarginsF((cls.margins_em * style.em).toMargins())

    def ticks(self) -> tuple[Ticks, Ticks]:
        """Return those of x and of y, for the present `axes`."""
        raise NotImplementedError

    def redraw(self) -> None:
        """Place every item anew, after a change of size, range or style."""

    def restyle(self) -> None:
        """Give every item the colours and sizes of `style`."""

    def on_pointer_moved(self) -> None:
        """Follow `pointer`."""

    def with_unit(self, ticks: Ticks, unit: str) -> Ticks:
        """Put the unit on each label. In a picture the axis has a title, which gives it."""
        if self.medium != "screen":
            return ticks
        return [(value, text and f"{text} {unit}".replace("k ", " k")) for value, text in ticks]

    def add_text(self, anchor: tuple[float, float]) -> TextItem:
        return TextItem(self.item, anchor, cached=self.medium == "screen")

    def set_paint_style(self, style: Style) -> None:
        if self._styled and style == self.paint_style:
            return
        self.paint_style, margins = style, self.margins_px(style)
        self.setBackground(style.theme.panel)
        for axis in (self._x_axis, self._y_axis):
            axis.set_paint_style(style)
        self._y_axis.setWidth(margins.left())
        self._x_axis.setHeight(margins.bottom())
        self.item.cells.setContentsMargins(0, margins.top(), margins.right(), 0)
        self.restyle()
        self._styled = True
        self.update_axes()

    def update_axes(self, *_: object) -> None:
        self.scene().prepareForPaint()
        rect, (x_range, y_range) = self.box.geometry(), self.box.viewRange()
        if not self._styled or min(rect.width(), rect.height()) < _SMALLEST_PX:
            return
        low, high = map(math.exp, x_range) if self.log_x else x_range
        self.axes = axes = Axes(rect, (low, high), tuple(y_range), self.log_x)
        x_ticks, y_ticks = self.ticks()
        self._x_axis.set_ticks([(self.to_box_x(x), text) for x, text in x_ticks])
        self._y_axis.set_ticks(y_ticks)
        grid = QPainterPath()
        for x, _text in x_ticks:
            grid.moveTo(int(axes.x(x)), rect.top())
            grid.lineTo(int(axes.x(x)), rect.bottom())
        for y, _text in y_ticks:
            grid.moveTo(rect.left(), int(axes.y(y)))
            grid.lineTo(rect.right(), int(axes.y(y)))
        self._grid = grid
        self.resetCachedContent()
        self.viewport().update()
        self.redraw()

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        """Qt keeps the result as a pixmap, which saves the Analyzer 13% of its CPU."""
        super().drawBackground(painter, rect)
        self._draw_axes(painter, QPointF())

    def to_box_x(self, x: float) -> float:
        return math.log(max(x, math.ulp(0))) if self.log_x else x

    def fit_around(self, area: QRectF) -> QRectF:
        """Lay the plot out off screen with its view box in `area`, and return its own place."""
        whole = QRectF(area.marginsAdded(self.margins_px(self.paint_style)).toRect())
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self.resize(whole.size().toSize())
        self.show()
        self.item.cells.activate()
        return whole

    def paint_once(self, painter: QPainter, whole: QRectF) -> None:
        """Paint into a picture, at the place that `fit_around` gave, and delete the plot."""
        self._draw_axes(painter, whole.topLeft())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.scene().render(painter, whole, QRectF(self.rect()))
        frame = QPainterPath()  # without it, silence would merge with the page
        frame.addRect(self.axes.rect.translated(whole.topLeft()))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.strokePath(
            frame, pg.mkPen(self.paint_style.theme.line, width=self.paint_style.scale)
        )
        self.hide()
        self.deleteLater()
        QCoreApplication.sendPostedEvents(self, QEvent.Type.DeferredDelete)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.DevicePixelRatioChange:
            self._adapt_to_pixel_ratio()
            # Qt would stretch the pixmaps that it has kept of the items and the background.
            QPixmapCache.clear()
            self.update_axes()
        return bool(super().event(event))

    def showEvent(self, event: QShowEvent) -> None:
        self.setCacheMode(self.CacheModeFlag.CacheBackground)
        self._adapt_to_pixel_ratio()
        super().showEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        """Free the background's pixmap, which Qt does only after both of these calls."""
        self.resetCachedContent()
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        super().hideEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.box.prepare_drag(to_box=event.modifiers() != Qt.KeyboardModifier.NoModifier)
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._set_pointer(event.position() if self.axes.rect.contains(event.position()) else None)

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._set_pointer(None)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        super().mouseDoubleClickEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self.double_clicked.emit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_requested.emit(event.globalPos())

    def _adapt_to_pixel_ratio(self) -> None:
        """At 125% the kept background can be a pixel short, so Qt must fill first."""
        is_whole = self.devicePixelRatioF().is_integer()
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent, is_whole)

    def _draw_axes(self, painter: QPainter, corner: QPointF) -> None:
        """The grid's lines are level or upright, so smoothing would only blur them."""
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.strokePath(self._grid.translated(corner), pg.mkPen(self.paint_style.theme.grid))
        for axis in (self._x_axis, self._y_axis):
            painter.save()
            painter.translate(corner + axis.scenePos())
            axis.paint(painter)
            painter.restore()

    def _set_pointer(self, point: QPointF | None) -> None:
        if point is not None or self.pointer is not None:
            self.pointer = point
            self.on_pointer_moved()
