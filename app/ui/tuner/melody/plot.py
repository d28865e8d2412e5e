"""The lanes on screen: a plot whose time axis the mouse zooms and pans."""

from PySide6.QtCore import QMarginsF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGraphicsItem

from app.session.timeline.viewport import NARROWEST_S
from app.ui.paint.axes import Ticks
from app.ui.paint.painter import Painter
from app.ui.paint.theme import Style
from app.ui.plots.plot import Plot, Range
from app.ui.plots.time_marks import TimeMarks
from app.ui.plots.time_view_box import TimeViewBox
from app.ui.tuner.melody.lanes import Lanes, clock_ticks, names_width_em
from dspcore import NoteEvent


class LanesPlot(Plot):
    note_clicked = Signal(NoteEvent)

    def __init__(self) -> None:
        super().__init__(box=TimeViewBox())
        self.setAccessibleName("The notes that were played")
        self.box.setMouseEnabled(y=False)
        self.lanes: Lanes | None = None
        self._item = _LanesItem(self)
        self.marks = TimeMarks(self)
        self.box.clicked.connect(self._on_clicked)

    @classmethod
    def margins_px(cls, style: Style) -> QMarginsF:
        return QMarginsF(
            (QMarginsF(names_width_em(style.naming), 0.5, 1.4, 1.7) * style.em).toMargins()
        )

    def show_lanes(self, lanes: Lanes, span_s: Range, limits_s: Range) -> None:
        self.lanes = lanes
        self.box.setLimits(xMin=limits_s[0], xMax=limits_s[1], minXRange=NARROWEST_S)
        self.box.setRange(xRange=span_s, yRange=lanes.y_range, padding=0)
        self._item.update()

    def bars(self) -> list[tuple[NoteEvent, QRectF]]:
        """Return each note on screen, and where a click hits it."""
        if not (lanes := self.lanes):
            return []
        em = self.paint_style.em
        return [(e, lanes.bar(self.axes, e, em).adjusted(-1, -em, 1, em)) for e in lanes.events]

    def ticks(self) -> tuple[Ticks, Ticks]:
        """The lanes write their own names, since those that were played stand out."""
        return clock_ticks(self.axes, self.paint_style.em), []

    def restyle(self) -> None:
        self.marks.restyle()

    def redraw(self) -> None:
        self._item.cover(self.item.rect())

    def on_pointer_moved(self) -> None:
        is_on_note = self.pointer is not None and self._note_at(self.pointer)
        shapes = Qt.CursorShape
        self.viewport().setCursor(shapes.PointingHandCursor if is_on_note else shapes.ArrowCursor)

    def _on_clicked(self, point: QPointF) -> None:
        if note := self._note_at(point):
            self.note_clicked.emit(note)

    def _note_at(self, point: QPointF) -> NoteEvent | None:
        return next((note for note, bar in self.bars() if bar.contains(point)), None)


class _LanesItem(QGraphicsItem):
    """It covers the whole plot, and is painted in the plot's pixels."""

    def __init__(self, plot: LanesPlot) -> None:
        super().__init__(plot.item)
        self._plot = plot
        self._rect = QRectF()
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def cover(self, rect: QRectF) -> None:
        self.prepareGeometryChange()
        self._rect = rect

    def boundingRect(self) -> QRectF:
        return self._rect

    def paint(self, painter: QPainter, *_: object, **__: object) -> None:
        if lanes := self._plot.lanes:
            lanes.draw(Painter(painter, self._plot.paint_style), self._plot.axes)
