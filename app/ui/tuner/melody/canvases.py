"""The widgets that show the lanes and the summary."""

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QWheelEvent

from app.ui.paint.axes import Axes
from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import Painter
from app.ui.tuner.melody.lanes import Lanes
from app.ui.tuner.melody.summary import ROW_EM, SummaryTable, table_width_em
from dspcore import NoteEvent

_NOTCH = 120  # of a mouse wheel, in Qt's eighths of a degree
_MARGIN_EM = 0.7


class LanesCanvas(Canvas):
    note_clicked = Signal(NoteEvent)
    wheel_turned = Signal(float)  # in notches, towards earlier times

    def __init__(self) -> None:
        super().__init__()
        self.lanes: Lanes | None = None
        self._drawn: tuple[Lanes, Axes] | None = None  # a click means what was on screen
        self.setMouseTracking(True)
        self.setAccessibleName("The notes that were played")

    def show_lanes(self, lanes: Lanes) -> None:
        self.lanes = lanes
        self.update()

    def bars(self) -> list[tuple[NoteEvent, QRectF]]:
        """Return each note on screen, and where a click hits it."""
        if not self._drawn:
            return []
        (lanes, axes), em = self._drawn, self.paint_style.em
        return [(e, lanes.bar(axes, e, em).adjusted(-1, -em, 1, em)) for e in lanes.events]

    def draw(self, painter: Painter, rect: QRectF) -> None:
        if self.lanes:
            self.lanes(painter, rect)
            self._drawn = (self.lanes, self.lanes.axes(painter, rect))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        shapes = Qt.CursorShape
        self.setCursor(shapes.PointingHandCursor if self._note_at(event) else shapes.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (note := self._note_at(event)):
            self.note_clicked.emit(note)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.wheel_turned.emit((event.angleDelta().x() or event.angleDelta().y()) / _NOTCH)

    def _note_at(self, event: QMouseEvent) -> NoteEvent | None:
        return next((note for note, bar in self.bars() if bar.contains(event.position())), None)


class SummaryCanvas(Canvas):
    """It asks for the height of all its rows, and so belongs in a scroll area."""

    def __init__(self) -> None:
        super().__init__()
        self.table: SummaryTable | None = None
        self.setAccessibleName("The summary of each different note")

    @property
    def wanted_width(self) -> int:
        style = self.paint_style
        return round((table_width_em(style.naming) + 2 * _MARGIN_EM) * style.em)

    def show_table(self, table: SummaryTable) -> None:
        self.table = table
        rows = len(table.intonation.notes) + 1
        self.setMinimumHeight(round((rows * ROW_EM + _MARGIN_EM) * self.paint_style.em))
        self.update()

    def draw(self, painter: Painter, rect: QRectF) -> None:
        if self.table:
            margin = _MARGIN_EM * painter.em
            self.table(painter, rect.adjusted(margin, margin / 2, -margin, 0))
