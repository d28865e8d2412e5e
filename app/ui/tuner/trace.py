"""The last seconds of pitch, in cents from the target."""

from itertools import islice

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGraphicsRectItem

from app.session.settings.preferences import Preferences
from app.session.timeline.timeline import Timeline
from app.session.tuning.adviser import Adviser
from app.text_format import number
from app.ui.paint.axes import Ticks, linear_ticks
from app.ui.paint.change_detector import ChangeDetector
from app.ui.paint.theme import faded
from app.ui.plots.curve import CurveItem
from app.ui.plots.plot import Plot
from dspcore import Frame
from dspcore.arrays import FloatArray
from dspcore.music.notes import cents_between

_SPAN_S = 8.0
_RANGES_CENTS = (50, 200, 500, 1200)  # the axis takes the least that holds the newest pitch
_NARROW_SHARE = 0.8  # of a lesser range, within which the pitch must come before that is taken
_MARGIN, _EDGE = 1.1, 1.06  # times the range: the axis's end, and where a pitch further off runs
_SAME_NOTE_CENTS = 70
_FAR_CENTS = 120  # further from the nearest target, a pitch is drawn only once it has advice
_LEAP_CENTS = 40  # more than this between frames is a new note, which is not joined to the old
_LINE_PX = 1.8


class PitchTrace(Plot):
    def __init__(self, preferences: Preferences, timeline: Timeline, adviser: Adviser) -> None:
        super().__init__()
        self.setAccessibleName("Pitch over time")
        self._preferences = preferences
        self._timeline = timeline
        self._adviser = adviser
        self.range_cents = _RANGES_CENTS[0]
        self._shown = ChangeDetector()
        self._cents, self._count = np.zeros(0), 0  # the newest first, and `column_count` then
        self._in_tune = QGraphicsRectItem()
        self.curve = CurveItem(self.medium)
        self._in_tune.setPen(Qt.PenStyle.NoPen)
        for item in (self._in_tune, self.curve):
            self.box.addItem(item, ignoreBounds=True)
        self._set_range(self.range_cents)

    def show_history(self) -> None:
        history = self._timeline.history
        columns = history.columns
        tolerance = self._preferences.settings.tolerance_cents
        step = 1 if self._timeline.frozen else self._timeline.column_batch
        if not self._shown.has_changed(tolerance, step, history.column_count // step):
            return
        self._in_tune.setRect(QRectF(QPointF(-_SPAN_S, -tolerance), QPointF(0, tolerance)))
        step_s = columns[-1].duration_s if columns else _SPAN_S
        cents = self._recent_cents(round(_SPAN_S / step_s))
        self._fit_range()
        edge_cents = _EDGE * self.range_cents
        joined = np.zeros(len(cents), bool)
        joined[:-1] = np.abs(cents[1:] - cents[:-1]) < _LEAP_CENTS
        self.curve.setVisible(bool(joined.any()))
        if joined.any():
            values = np.fmin(np.fmax(cents, -edge_cents), edge_cents)  # which replaces NaN too
            self.curve.setData(-step_s * np.arange(len(cents)), values, connect=joined)

    def ticks(self) -> tuple[Ticks, Ticks]:
        rect, em = self.axes.rect, self.paint_style.em
        x_ticks = linear_ticks(-_SPAN_S, 0, min(rect.width() / (6 * em), _SPAN_S))
        shares = (-1, -0.5, 0, 0.5, 1) if rect.height() > 7 * em else (-1, 0, 1)
        marks = [share * self.range_cents for share in shares]
        return (
            [(s, f"{text} s" if s else "now") for s, text in x_ticks if s > -_SPAN_S],
            [(cents, f"{number(cents, 0, signed=True)} ¢") for cents in marks],
        )

    def restyle(self) -> None:
        self._in_tune.setBrush(QColor(faded(self.paint_style.theme.good, 0.2)))
        self.curve.set_style(self.paint_style, self.paint_style.theme.accent, _LINE_PX)

    def _fit_range(self) -> None:
        target = self._adviser.target
        away_cents = abs(cents_between(self._adviser.hz, target.hz)) if target else 0.0
        for range_cents in _RANGES_CENTS:
            if away_cents < range_cents * (_NARROW_SHARE if range_cents < self.range_cents else 1):
                break
        if range_cents != self.range_cents:
            self._set_range(range_cents)

    def _set_range(self, range_cents: int) -> None:
        self.range_cents = range_cents
        limit_cents = _MARGIN * range_cents
        self.box.setRange(xRange=(-_SPAN_S, 0), yRange=(-limit_cents, limit_cents))

    def _cents_of(self, frame: Frame) -> float | None:
        """The note that sounds is read against its advised target, which may not be the nearest."""
        hz, target = frame.pitch_hz, self._adviser.target
        if hz and target and abs(cents_between(hz, self._adviser.hz)) < _SAME_NOTE_CENTS:
            return cents_between(hz, target.hz)
        return None if target and abs(frame.cents or 0) > _FAR_CENTS else frame.cents

    def _recent_cents(self, most: int) -> FloatArray:
        """Return the newest first, with NaN for no pitch. Only new columns are read."""
        history = self._timeline.history
        columns, count = history.columns, history.column_count
        new = islice(reversed(columns), min(count - self._count, most))
        cents = np.concatenate(
            [np.array([self._cents_of(one.frame) for one in new], float), self._cents]
        )
        self._cents, self._count = cents[: min(most, len(columns))], count
        return self._cents
