"""The base of what draws the chart's events over a plot whose x is time."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGraphicsItem

from app.audio.sound import Span
from app.formats.chords import chart_naming
from app.session.timeline.chart import Chart
from app.ui.paint.change_detector import ChangeDetector
from app.ui.paint.painter import Painter
from app.ui.plots.plot import Plot
from dspcore.music.notes import Naming

_KEY_CHORDS = 32  # hours of playing have many keys, so only the latest chords in view tell it


class ChartItem(QGraphicsItem):
    """It covers the plot's view box, and is painted in the plot's pixels."""

    def __init__(self, plot: Plot, chart: Chart) -> None:
        super().__init__(plot.item)
        self.plot = plot
        self.chart = chart
        self.names: list[str] = []  # that were last drawn
        self._origin_s = 0.0
        self._area = QRectF()
        self._state = ChangeDetector()
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        for changed in (plot.box.geometryChanged, plot.box.sigRangeChanged):
            changed.connect(lambda *_: self.refresh(self._origin_s))

    @property
    def span_s(self) -> Span:
        """What is in view, in the sound's own time."""
        start_s, end_s = self.plot.axes.x_range
        return start_s + self._origin_s, end_s + self._origin_s

    @property
    def naming(self) -> Naming:
        """The naming that spells for the key of the music in view."""
        chords = self.chart.chords.before(self.span_s[1], _KEY_CHORDS)
        return chart_naming(self.plot.paint_style.naming, chords)

    def time_s(self, x: float) -> float:
        return self.plot.axes.x_at(x) + self._origin_s

    def left_of(self, time_s: float) -> float:
        """Return the pixel of a time. One far out of view is brought to just outside it."""
        x = round(self.plot.axes.x(time_s - self._origin_s))
        return min(max(x, self._area.left() - 2), self._area.right() + 2)

    def refresh(self, origin_s: float) -> None:
        """Repaint if anything that is drawn has changed, or has moved by a pixel."""
        self._origin_s = origin_s
        axes, chart = self.plot.axes, self.chart
        if axes.rect != self._area:
            self.prepareGeometryChange()
            self._area = QRectF(axes.rect)
        state = None
        if self.isVisible() and self.has_content():
            moved_px = round(axes.x(origin_s))
            view = axes.x_range, axes.y_range, self.plot.paint_style
            state = (moved_px, view, chart.revision, chart.progress)
        if self._state.has_changed(state):
            self.update()

    def has_content(self) -> bool:
        raise NotImplementedError

    def draw(self, painter: Painter, area: QRectF) -> None:
        raise NotImplementedError

    def boundingRect(self) -> QRectF:
        return self._area

    def paint(self, painter: QPainter, *_: object, **__: object) -> None:
        self.names = []
        if self._state:
            painter.setClipRect(self._area, Qt.ClipOperation.IntersectClip)
            self.draw(Painter(painter, self.plot.paint_style), self._area)
