"""The keyboard-wide graph: a piano's targets, and where each key was last measured."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QMarginsF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QGraphicsRectItem

from app.formats.piano import Piano, from_equal_cents
from app.session.tuning.reading import Verdict, judge
from app.text_format import number, printable
from app.ui.paint.axes import Ticks, linear_ticks
from app.ui.paint.painter import CENTRE, Medium, Painter
from app.ui.paint.reading import verdict_colour
from app.ui.paint.theme import faded
from app.ui.plots.curve import CurveItem
from app.ui.plots.plot import Plot
from app.ui.tuner.face import draw_verdict
from dspcore import Tuning
from dspcore.music.notes import cents_between
from dspcore.music.stretch import KEYS

_BLACK_KEYS = (1, 3, 6, 8, 10)
_IVORY, _EBONY = "#d4d7dc", "#2b2e34"  # in either theme
_RANGE_STEP_CENTS = 10
_KEYS_EM = 1.5  # the height of the keyboard under the plot
_LEGEND = {
    Verdict.IN_TUNE: "key in tune",
    Verdict.FLAT: "flat: tune up",
    Verdict.SHARP: "sharp: tune down",
}


@dataclass(frozen=True)
class PianoData:
    piano: Piano
    tuning: Tuning
    tolerance_cents: float
    playing: int | None = None

    def target_cents(self, midi: int) -> float:
        """From equal temperament, as are all heights in the graph."""
        return from_equal_cents(self.tuning.note_hz(midi), midi, self.tuning)

    def measured_cents(self, midi: int) -> float:
        return from_equal_cents(self.piano.keys[midi].hz, midi, self.tuning)

    def verdict(self, midi: int) -> Verdict:
        cents = cents_between(self.piano.keys[midi].hz, self.tuning.note_hz(midi))
        return judge(cents, self.tolerance_cents)


class _PaintedItem(QGraphicsRectItem):
    """Calls `draw` with a `Painter` that works in the plot's pixels."""

    def __init__(self, plot: Plot, draw: Callable[[Painter], None]) -> None:
        super().__init__(plot.item)
        self._plot = plot
        self._draw = draw

    def paint(self, qpainter: QPainter, *_: object) -> None:
        self._draw(Painter(qpainter, self._plot.paint_style, medium=self._plot.medium))


class PianoGraph(Plot):
    key_clicked = Signal(int)
    margins_em = QMarginsF(4.4, 2.1, 1.4, _KEYS_EM + 1.9)  # the legend is above, the keyboard below

    def __init__(self, medium: Medium = "screen") -> None:
        super().__init__(medium)
        self.data: PianoData | None = None
        self._targets = CurveItem(medium)
        self.box.addItem(self._targets, ignoreBounds=True)
        self.box.setXRange(KEYS[0] - 0.5, KEYS[-1] + 0.5)
        self._marks = _PaintedItem(self, self._draw)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName("Keyboard: Up and Down step the locked key")
        self.setToolTip("Click a key to lock it, and again to release it")

    def set_data(self, data: PianoData) -> None:
        if data == self.data:
            return
        self.data = data
        targets = [data.target_cents(midi) for midi in KEYS]
        steps = np.array([*targets, *map(data.measured_cents, data.piano.keys)]) / _RANGE_STEP_CENTS
        low, high = math.floor(steps.min() - 0.3), math.ceil(steps.max() + 0.3)
        self.box.setYRange(low * _RANGE_STEP_CENTS, high * _RANGE_STEP_CENTS)
        self._targets.set_points(np.array(KEYS, dtype=float), np.array(targets))
        self._marks.update()

    def ticks(self) -> tuple[Ticks, Ticks]:
        count = max(self.axes.rect.height() / (1.6 * self.paint_style.em), 2)
        cents = linear_ticks(*self.axes.y_range, count)
        return (
            [(midi, "") for midi in KEYS if midi % 12 == 0],
            self.with_unit([(one, number(one, 0, signed=True)) for one, _ in cents], "¢"),
        )

    def restyle(self) -> None:
        self._targets.set_style(self.paint_style, self.paint_style.theme.accent, 2)

    def redraw(self) -> None:
        self._marks.setRect(self.axes.rect.marginsAdded(self.margins_px(self.paint_style)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """The keyboard lies outside the view box, which would not report a click on it."""
        if (midi := round(self.axes.x_at(event.position().x()))) in KEYS:
            self.key_clicked.emit(midi)

    def _draw(self, painter: Painter) -> None:
        if not (data := self.data):
            return
        self._draw_legend(painter)
        self._draw_keyboard(painter, data)
        axes = self.axes
        radius = min(0.42 * axes.rect.width() / len(KEYS), 0.4 * painter.em)
        for midi in data.piano.keys:
            x, y = axes.x(float(midi)), axes.y(data.measured_cents(midi))
            _draw_key_mark(painter, x, y, radius, data.verdict(midi))

    def _draw_legend(self, painter: Painter) -> None:
        em, theme = painter.em, painter.theme
        x = self.axes.rect.left()
        y = self.axes.rect.top() - em
        painter.line(x, y, x + 1.2 * em, y, theme.accent, 2 * painter.stroke)
        x += 3.2 * em + painter.text(x + 1.6 * em, y, "target", theme.muted, 0.9)
        for verdict, words in _LEGEND.items():
            _draw_key_mark(painter, x, y, 0.4 * em, verdict)
            x += 2.4 * em + painter.text(x + 0.8 * em, y, words, theme.muted, 0.9)

    def _draw_keyboard(self, painter: Painter, data: PianoData) -> None:
        theme, plot = painter.theme, self.axes.rect
        colours = {data.playing: theme.accent, data.tuning.locked_key: theme.note}
        width = plot.width() / len(KEYS)
        height = _KEYS_EM * painter.em
        for midi in KEYS:
            key = QRectF(self.axes.x(midi - 0.5) + 0.5, plot.bottom() + 2, width - 1, height)
            painter.box(key, _IVORY)
            if midi % 12 in _BLACK_KEYS:
                painter.box(key.adjusted(0, 0, 0, -0.3 * height), _EBONY)
            if colour := colours.get(midi):
                column = QRectF(key.left(), plot.top(), key.width(), plot.height())
                painter.box(column, faded(colour, 0.18))
                painter.box(key, colour)
            if midi % 12 == 0:
                name = painter.style.naming.note(midi)
                y = key.bottom() + 0.9 * painter.em
                painter.text(key.center().x(), y, name, theme.muted, 0.9, CENTRE)


def _draw_key_mark(painter: Painter, x: float, y: float, radius: float, verdict: Verdict) -> None:
    colour = verdict_colour(verdict, painter.theme)
    if verdict is Verdict.IN_TUNE:
        painter.dot(x, y, 0.85 * radius, colour)
    else:
        draw_verdict(painter, x, y, radius, verdict, colour)


@dataclass(frozen=True)
class PianoPage:
    """A Drawing of the graph with its titles, for a picture."""

    data: PianoData

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        em, theme, piano = painter.em, painter.theme, self.data.piano
        page = rect.adjusted(2 * em, 3 * em, -em, -em)
        area = page.marginsRemoved(PianoGraph.margins_px(painter.style))
        graph = PianoGraph(painter.medium)
        graph.set_paint_style(painter.style)
        whole = graph.fit_around(area)
        graph.set_data(self.data)
        graph.paint_once(painter.qpainter, whole)
        title = f"{printable(piano.name)} · stretch {piano.stretch_percent:g}%"
        size = painter.fit(title, 1.4, area.width(), bold=True)
        painter.text(area.left(), rect.top() + 2 * em, title, theme.text, size, bold=True)
        axis = "Cents from equal temperament"
        painter.upright_text(rect.left() + 1.5 * em, area.center().y(), axis, theme.text)
