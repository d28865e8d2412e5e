"""The scrolling spectrogram, its readout, and the moment or selection that is looked back at."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor

from app.session.lookback import LookBack
from app.session.preferences import Preferences
from app.session.settings import COLOUR_SPAN_RANGE_DB
from app.text_format import clock, number
from app.ui.paint.theme import faded
from app.ui.plots.items import PointerText
from app.ui.plots.markers import pitch_words
from app.ui.plots.raster import peak_near
from app.ui.plots.spectrogram import SpectrogramPlot
from app.ui.plots.view_box import ViewBox
from app.worker import Column
from app.worker.spectra import CODE_RANGE_DBFS
from dspcore import Tuning

_REACH_PX = 3  # from the pointer, that a line attracts it
_SCROLL_EVERY = 4  # columns: history need not move at every frame of the screen
_READ_EVERY = 25  # columns, while the sound moves under the pointer


def set_colour_range(preferences: Preferences, low_dbfs: float, high_dbfs: float) -> None:
    (floor, ceiling), narrowest = CODE_RANGE_DBFS, COLOUR_SPAN_RANGE_DB[0]
    top = float(min(max(round(high_dbfs), floor + narrowest), ceiling))
    span = min(max(top - round(low_dbfs), narrowest), top - floor)
    preferences.change(shade_top_dbfs=top, shade_span_db=span)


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
        self.in_file = False  # the pointer then reads the file's own time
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

    def show_history(
        self, columns: Sequence[Column], count: int, past: LookBack | None, *, frozen: bool
    ) -> None:
        self._past = past
        self._mark(past)
        if not frozen and 0 < count - self._count < _SCROLL_EVERY:
            return
        self.set_history(columns, count, self._columns_back(past) if past else 0)
        if self.pointer is not None and abs(count - self._read_at) >= _READ_EVERY:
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
        point, axes, style = self.pointer, self.axes, self.paint_style
        self.cursor_text, self._read_at = "", self._count
        if point is None or (age := self._age(axes.x_at(point.x()))) >= len(self.columns):
            self._cursor_words.set_text("")
            return
        column = self.columns[-1 - age]
        ends_hz = (self.to_hz(axes.y_at(point.y() + way * _REACH_PX)) for way in (1, -1))
        hz, level = peak_near(column, *ends_hz)
        when = clock(column.time_s) if self.in_file else f"{number(-age * self.column_s, 2)} s"
        dbfs = f"{number(level, 0)} dBFS" if column.level_codes.any() else "silence"
        self.cursor_text = f"{when}   {pitch_words(hz, self._tuning, style.naming)}   {dbfs}"
        inside = axes.rect.adjusted(0, 1.1 * style.em, 0, -1.1 * style.em)
        y = inside.top() if point.y() > inside.center().y() else inside.bottom()
        self._cursor_words.show_beside(self.cursor_text, point.x(), y, inside, style)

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
