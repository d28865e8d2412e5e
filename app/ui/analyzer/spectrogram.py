"""The scrolling spectrogram, its readout, and the moment or selection that is looked back at."""

import math
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor

from app.session.settings.preferences import Preferences
from app.session.settings.values import COLOUR_SPAN_RANGE_DB
from app.session.timeline.lookback import LookBack
from app.session.timeline.screen import Screen
from app.text_format import number
from app.ui.paint.theme import faded
from app.ui.plots.items import PointerText
from app.ui.plots.plot import Plot
from app.ui.plots.raster import peak_near
from app.ui.plots.spectrogram import SpectrogramPlot
from app.ui.plots.view_box import ViewBox
from app.worker.level_codes import CODE_RANGE_DBFS
from dspcore import Tuning
from dspcore.music.notes import Naming

REACH_PX = 3  # from the pointer, that a line attracts it
_SCROLL_EVERY = 4  # columns: history need not move at every frame of the screen
_LOWEST_NAMED_HZ = 8.0
_READ_EVERY = 25  # columns, while the sound moves under the pointer


def set_colour_range(preferences: Preferences, low_dbfs: float, high_dbfs: float) -> None:
    (floor, ceiling), narrowest = CODE_RANGE_DBFS, COLOUR_SPAN_RANGE_DB[0]
    top = float(min(max(round(high_dbfs), floor + narrowest), ceiling))
    span = min(max(top - round(low_dbfs), narrowest), top - floor)
    preferences.change(shade_top_dbfs=top, shade_span_db=span)


def pointer_words(
    when: str, hz: float, width_hz: float, level_dbfs: float, tuning: Tuning, naming: Naming
) -> str:
    """Write what a cell holds, with no more digits than its height allows."""
    parts = [when, f"{hz:.{max(0, -math.floor(math.log10(width_hz)))}f} Hz"]
    if hz >= _LOWEST_NAMED_HZ:
        chromatic = Tuning(a4_hz=tuning.a4_hz, scale=tuning.scale, root=tuning.root)
        parts.append(naming.note(chromatic.target(hz).midi))
    is_silent = level_dbfs <= CODE_RANGE_DBFS[0]
    return "   ".join([*parts, "silence" if is_silent else f"{number(level_dbfs, 0)} dBFS"])


def show_pointer_words(item: PointerText, text: str, plot: Plot) -> None:
    """They stand at the edge that is farther from the pointer."""
    if not (text and (point := plot.pointer) is not None):
        item.set_text("")
        return
    inside = plot.axes.rect.adjusted(0, 1.1 * plot.paint_style.em, 0, -1.1 * plot.paint_style.em)
    y = inside.top() if point.y() > inside.center().y() else inside.bottom()
    item.show_beside(text, point.x(), y, inside, plot.paint_style)


class _SelectingViewBox(ViewBox):
    """A drag across it selects. One on its axis still pans."""

    dragged = Signal(float, float, bool)  # from and to which time, and whether it is over

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if axis is not None or event.button() != Qt.MouseButton.LeftButton:
            super().mouseDragEvent(event, axis)
            return
        event.accept()
        start_s, end_s = (self.mapToView(at).x() for at in (event.buttonDownPos(), event.pos()))
        self.dragged.emit(start_s, end_s, event.isFinish())


class LiveSpectrogram(SpectrogramPlot):
    selection_started = Signal()
    places_chosen = Signal(list)  # in the look back: one for a moment, or two for a selection

    def __init__(self) -> None:
        super().__init__(box=_SelectingViewBox())
        self.cursor_text = ""
        self._tuning = Tuning()
        self._past: LookBack | None = None
        self._marked: object = None
        self._read_at = 0
        self._cursor_words = PointerText(self.item)
        self.moment, self.selection = pg.InfiniteLine(), pg.LinearRegionItem(movable=False)
        for item in (self.moment, self.selection):
            item.hide()
            self.box.addItem(item, ignoreBounds=True)
        self.box.clicked.connect(self._on_clicked)
        self.box.dragged.connect(self._on_dragged)
        for edge in self.selection.lines:  # a drag between them makes a new selection
            edge.setMovable(True)
        self.selection.sigRegionChangeFinished.connect(self._on_edge_moved)

    def set_tuning(self, tuning: Tuning) -> None:
        self._tuning = tuning

    def show_history(self, screen: Screen) -> None:
        past, count = screen.past, screen.column_count
        self._past = past
        self._mark(past)
        if not screen.frozen and 0 < count - self._count < _SCROLL_EVERY:
            return
        back = self._columns_back(past) if past else 0
        self.set_history(screen.columns, count, back, screen.unfinished_columns)
        if self.pointer is not None and abs(count - self._read_at) >= _READ_EVERY:
            self.on_pointer_moved()

    def redraw(self) -> None:
        super().redraw()
        self.on_pointer_moved()

    def restyle(self) -> None:
        super().restyle()
        theme = self.paint_style.theme
        for set_brush in (self.selection.setBrush, self.selection.setHoverBrush):
            set_brush(QColor(faded(theme.accent, 0.3)))
        for line in (self.moment, *self.selection.lines):
            line.setPen(theme.accent, width=2)
            line.setHoverPen(theme.text, width=2)

    def on_pointer_moved(self) -> None:
        point, axes = self.pointer, self.axes
        self.cursor_text, self._read_at = "", self._count
        if point is not None and (age := self._age(axes.x_at(point.x()))) < len(self.columns):
            column, when = self.columns[-1 - age], f"{number(-age * self.column_s, 2)} s"
            ends_hz = (self.to_hz(axes.y_at(point.y() + way * REACH_PX)) for way in (1, -1))
            peak = peak_near(column.level_codes, column.rows_hz, *ends_hz)
            self.cursor_text = pointer_words(when, *peak, self._tuning, self.paint_style.naming)
        show_pointer_words(self._cursor_words, self.cursor_text, self)

    def _columns_back(self, past: LookBack) -> int:
        """Scroll no further than keeps the moment well in view."""
        age, across = len(past.columns) - 1 - past.moment, round(self.span_s / past.step_s)
        back = max(min(self._back, age - across // 10), age - across * 9 // 10, 0)
        return max(min(back, len(past.columns) - across), 0)

    def _mark(self, past: LookBack | None) -> None:
        if (state := past and (past, past.moment, past.selection)) == self._marked:
            return
        self._marked = state
        self.moment.setVisible(bool(past and past.looked_back and not past.selection))
        self.selection.setVisible(bool(past and past.selection))
        if past:
            self.moment.setValue(-past.age_s(past.moment))
        if past and past.selection:
            self._set_region(-past.age_s(past.selection[0] - 1), -past.age_s(past.moment))

    def _set_region(self, start_s: float, end_s: float) -> None:
        with QSignalBlocker(self.selection):
            self.selection.setRegion((start_s, end_s))

    def _age(self, time_s: float) -> int:
        """Return how many columns lie between this time and the newest."""
        return max(round(-max(time_s, self.axes.x_range[0]) / self.column_s), 0)

    def _choose(self, *times_s: float) -> None:
        if self._past:
            newest = len(self._past.columns) - 1
            self.places_chosen.emit([newest - self._age(time_s) for time_s in times_s])
        self._marked = ()  # the region that was dragged gives way to what has been chosen
        self._mark(self._past)

    def _on_clicked(self, point: QPointF) -> None:
        self._choose(self.axes.x_at(point.x()))

    def _on_dragged(self, start_s: float, end_s: float, is_over: bool) -> None:
        self.selection_started.emit()
        self._set_region(start_s, end_s)
        self.selection.show()
        if is_over:
            self._choose(start_s, end_s)

    def _on_edge_moved(self) -> None:
        start_s, end_s = self.selection.getRegion()
        self._choose(start_s + self.column_s, end_s)
