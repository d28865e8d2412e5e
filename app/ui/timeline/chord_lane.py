"""The lane of chord names above the spectrogram."""

from functools import partial

from PySide6.QtCore import QMarginsF, QPointF, QRectF

from app.session.notifications import Notifications
from app.session.timeline.chart import Chart
from app.session.timeline.timeline import Timeline
from app.text_format import number
from app.ui.paint.axes import Ticks
from app.ui.paint.painter import CENTRE, Painter
from app.ui.paint.theme import faded
from app.ui.plots.chord_sheet import chord_colour, chord_name
from app.ui.plots.image_plot import ImagePlot
from app.ui.plots.plot import Plot
from app.ui.plots.time_view_box import TimeViewBox
from app.ui.timeline.chart_item import ChartItem
from dspcore import ChordEvent

_HEIGHT_EM = 1.85
_PAD_EM = 0.3
_NAME_SIZES = (1.05, 0.8)  # in ems; the smaller is for a short chord
_FILL_OPACITY = 0.3
_MOST_DRAWN = 600  # More are too narrow to tell apart, so only some of them are drawn.


class ChordLane(Plot):
    """A click on a chord selects it, and its tooltip gives its notes."""

    margins_em = QMarginsF(ImagePlot.margins_em.left(), 0, ImagePlot.margins_em.right(), 0)

    def __init__(self, notifications: Notifications, timeline: Timeline, chart: Chart) -> None:
        super().__init__(box=TimeViewBox())
        self._notifications = notifications
        self._timeline = timeline
        self.chords = _ChordBoxes(self, chart)
        self.setAccessibleName("Chords")
        self.box.clicked.connect(self._on_clicked)

    def ticks(self) -> tuple[Ticks, Ticks]:
        return [], [(sum(self.axes.y_range) / 2, "Chords")]

    def restyle(self) -> None:
        self.setFixedHeight(round(_HEIGHT_EM * self.paint_style.em))

    def on_pointer_moved(self) -> None:
        event = self._chord_at(self.pointer) if self.pointer else None
        self.setToolTip(self._described(event) if event else "")

    def _chord_at(self, point: QPointF) -> ChordEvent | None:
        time_s = self.chords.time_s(point.x())
        return next(iter(self.chords.chart.chords.during((time_s, time_s))), None)

    def _described(self, event: ChordEvent) -> str:
        naming = self.chords.naming.in_chord(event.chord)
        notes = ", ".join(f"{naming.note(midi)} at {number(db, 0)}" for midi, db in event.notes)
        name = naming.chord(event.chord) if event.chord else "No known chord"
        return f"{name}: {notes} dBFS, each at its loudest"

    def _on_clicked(self, point: QPointF) -> None:
        if not (event := self._chord_at(point)):
            return
        if event.end_s <= self._timeline.transport.extent_s[0]:
            self._notifications.notify(f"{self._described(event)}. Its sound is no longer held.")
        else:
            self._notifications.attempt(
                partial(self._timeline.select, event.start_s, event.end_s, chord=event)
            )


class _ChordBoxes(ChartItem):
    """A chord that may still change is grey, and has a dashed outline in place of a colour."""

    def has_content(self) -> bool:
        return self.chart.progress is not None or bool(self.chart.chords.during(self.span_s))

    def draw(self, painter: Painter, area: QRectF) -> None:
        chart, naming = self.chart, self.naming
        chords = chart.chords.during(self.span_s)
        for event in chords[:: len(chords) // _MOST_DRAWN + 1]:
            left, right = self.left_of(event.start_s), self.left_of(event.end_s)
            box = QRectF(left, area.top() + 2, max(right - left - 1, 1), area.height() - 4)
            colour = chord_colour(event, painter.theme)
            is_pending = event in chart.chords.pending
            if is_pending:
                _draw_dashed(painter, box, colour)
            else:
                painter.box(box, faded(colour, _FILL_OPACITY))
            self._write(painter, box & area, chord_name(event, naming), is_pending=is_pending)
        if chart.progress is not None:
            self._write_progress(painter, area, chart.progress)

    def _write(self, painter: Painter, box: QRectF, name: str, *, is_pending: bool) -> None:
        """A shortened name would be another chord's, so one that has no room is left out."""
        pad = _PAD_EM * painter.em
        colour = painter.theme.muted if is_pending else painter.theme.text
        for size in _NAME_SIZES:
            if (spare := box.width() - painter.width(name, size, bold=not is_pending)) >= 0:
                x, y = box.left() + min(pad, spare / 2), box.center().y()
                painter.text(x, y, name, colour, size, bold=not is_pending)
                self.names.append(name)
                return

    def _write_progress(self, painter: Painter, area: QRectF, progress: float) -> None:
        uncharted = QRectF(area)
        uncharted.setLeft(self.left_of(self.chart.charted_s))
        words, middle = f"Finding the chords: {progress:.0%}", uncharted.center()
        if painter.width(words) < uncharted.width():
            painter.text(middle.x(), middle.y(), words, painter.theme.muted, align=CENTRE)


def _draw_dashed(painter: Painter, box: QRectF, colour: str) -> None:
    """The box is left open on the right, where the chord may go on."""
    left, top, right, bottom = box.left(), box.top(), box.right(), box.bottom()
    for line in ((left, top, right, top), (left, bottom, right, bottom), (left, top, left, bottom)):
        painter.line(*line, colour, dashed=True)
