"""A pyqtgraph plot whose moving contents are painted in one pass."""

import math
from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.ui.paint.axes import Axes, Ticks
from app.ui.paint.canvas import Canvas
from app.ui.paint.ink import Ink, font
from app.ui.paint.theme import BASE_FONT_PX, Look, load_theme

_LEFT_EM, _BOTTOM_EM, _MARGIN_EM = 4.2, 1.7, 0.7
_SMALLEST_PX = 8  # below this a plot is being laid out or is squeezed shut


def face_sides_px(em: float) -> tuple[float, float]:
    """Return the room to the left and right of a plot's face, for what must line up with it."""
    return _LEFT_EM * em + 1, 2 * _MARGIN_EM * em + 1


class _Face(Canvas):
    """Covers the view box. A new frame repaints this alone, and never the scene with its axes."""

    def __init__(self, parent: QWidget, draw: Callable[[Ink], None]) -> None:
        super().__init__(parent)
        self._draw = draw
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def draw(self, ink: Ink, rect: QRectF) -> None:
        if min(rect.width(), rect.height()) >= _SMALLEST_PX:
            self._draw(ink)


class Plot(QWidget):
    """pyqtgraph gives the axes. A subclass gives `layout_axes` and `draw`."""

    def __init__(self) -> None:
        super().__init__()
        self.look = Look(load_theme("dark"))
        self.graph = pg.PlotWidget(enableMenu=False)
        self.graph.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.graph.setAcceptDrops(False)
        self.item = self.graph.getPlotItem()
        self.item.hideButtons()
        self.box = self.item.getViewBox()
        self.box.disableAutoRange()
        self.box.setMouseEnabled(x=False, y=False)
        self.face = _Face(self.graph.viewport(), self.draw)
        self.axes = Axes(QRectF(0, 0, 1, 1), (0, 1), (0, 1))
        self._grid: list[QRectF] = []
        self._laying_out = False
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.graph)
        self.box.sigResized.connect(self.relayout)

    def layout_axes(self, rect: QRectF, em: float) -> tuple[Axes, Ticks, Ticks]:
        raise NotImplementedError

    def draw(self, ink: Ink) -> None:
        raise NotImplementedError

    def set_look(self, look: Look) -> None:
        self.look = look
        self.face.set_look(look)
        self.graph.setBackground(look.theme.panel)
        em = BASE_FONT_PX * look.scale
        self.item.layout.setContentsMargins(0, _MARGIN_EM * em, 2 * _MARGIN_EM * em, 0)
        for side in ("left", "bottom"):
            axis = self.item.getAxis(side)
            axis.setPen(look.theme.line)
            axis.setTextPen(look.theme.muted)
            axis.setStyle(tickFont=font(round(0.9 * em)), tickLength=0, hideOverlappingLabels=False)
        self.item.getAxis("left").setWidth(_LEFT_EM * em)
        self.item.getAxis("bottom").setHeight(_BOTTOM_EM * em)
        self.relayout()

    def relayout(self, *_: object) -> None:
        """Renew the ranges, ticks and grid."""
        geometry = (
            self.graph.mapFromScene(self.box.geometry()).boundingRect().adjusted(1, 0, -1, -1)
        )
        self.face.setGeometry(geometry)
        if self._laying_out or min(geometry.width(), geometry.height()) < _SMALLEST_PX:
            return
        rect = QRectF(self.face.rect())
        axes, x_ticks, y_ticks = self.layout_axes(rect, BASE_FONT_PX * self.look.scale)
        self.axes, self._laying_out = axes, True
        x_range = tuple(map(self._to_box, axes.x_range))
        self.box.setRange(xRange=x_range, yRange=axes.y_range, padding=0)
        self._laying_out = False
        self.item.getAxis("bottom").setTicks([[(self._to_box(x), s) for x, s in x_ticks if s]])
        self.item.getAxis("left").setTicks([[tick for tick in y_ticks if tick[1]]])
        self._grid = [QRectF(int(axes.x(x)), 0, 1, rect.height()) for x, _ in x_ticks]
        self._grid += [QRectF(0, int(axes.y(y)), rect.width(), 1) for y, _ in y_ticks]
        self.face.update()

    def draw_grid(self, ink: Ink) -> None:
        ink.boxes(self._grid, ink.theme.grid)

    def _to_box(self, x: float) -> float:
        return math.log10(x) if self.axes.log_x else x
