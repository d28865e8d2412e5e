"""All of the sound in one strip, with the part in view, the selection and the playhead."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent

from app.audio.sound import Span
from app.session.notifications import Notifications
from app.session.timeline.timeline import Timeline
from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import Painter
from app.ui.paint.theme import faded
from dspcore.arrays import FloatArray

_HEIGHT_PX = 26
_BAR_PX = 2  # from one bar to the next
_QUIETEST_PEAK = 0.01  # that fills the height, so that hiss stays low
_ARRIVAL_STEP_S = 0.5  # live sound moves it this much at a time, which saves most repaints


class Overview(Canvas):
    """A click or a drag moves the playhead, and a drag with Shift selects."""

    def __init__(self, notifications: Notifications, timeline: Timeline) -> None:
        super().__init__()
        self._notifications = notifications
        self._timeline = timeline
        self._selecting_from_s: float | None = None
        self.setFixedHeight(_HEIGHT_PX)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # Left and Right seek
        self.setAccessibleName("Position in the sound")
        self.setToolTip("Click or drag to move through the sound. Drag with Shift to select.")

    def refresh(self) -> None:
        """Repaint if anything has moved."""
        timeline, envelope = self._timeline, self._timeline.transport.envelope
        known = envelope.filled if envelope and timeline.sound else None
        arrived = timeline.origin_s // _ARRIVAL_STEP_S
        playhead = round(self._x(timeline.playhead_s - timeline.origin_s))
        marks = timeline.viewport.span_s, timeline.selection, playhead
        self.redraw_for((id(envelope), known, arrived, marks))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        selects = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        self._selecting_from_s = self._time_s(event) if selects else None
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        timeline, time_s = self._timeline, self._time_s(event)
        if (from_s := self._selecting_from_s) is not None:
            self._notifications.attempt(lambda: timeline.select(from_s, time_s))
        else:
            timeline.go_to(time_s)
        self.refresh()

    def draw(self, painter: Painter, rect: QRectF) -> None:
        timeline, theme = self._timeline, painter.theme
        origin_s, whole_s, view_s = (
            timeline.origin_s,
            timeline.transport.whole_s,
            timeline.viewport.span_s,
        )
        if view_s[0] > whole_s[0] or view_s[1] < whole_s[1]:
            painter.box(self._box(view_s, rect), faded(theme.text, 0.12))
        if timeline.selection:
            start_s, end_s = timeline.selection.span_s
            box = self._box((start_s - origin_s, end_s - origin_s), rect)
            painter.box(box, faded(theme.accent, 0.45))
        x, peaks = self._bars()
        half = peaks / max(peaks.max(initial=0), _QUIETEST_PEAK) * (rect.height() / 2 - 2)
        middle = rect.center().y()
        painter.segments((x, middle - half, x, middle + half), theme.muted, 1)
        if timeline.sound:
            head = min(self._x(timeline.playhead_s - origin_s), rect.right() - 1)
            painter.line(head, 0, head, rect.height(), theme.text, 2)

    def _bars(self) -> tuple[FloatArray, FloatArray]:
        """Return the place and the greatest magnitude of each bar that has sound."""
        timeline, transport = self._timeline, self._timeline.transport
        if not (envelope := transport.envelope):
            return np.zeros(0), np.zeros(0)
        time_s, values = envelope.curve(*transport.extent_s)
        first_s, last_s = transport.whole_s
        bars = (time_s - timeline.origin_s - first_s) / (last_s - first_s) * self.width() // _BAR_PX
        starts = np.flatnonzero(np.diff(bars, prepend=-np.inf))
        return bars[starts] * _BAR_PX + 0.5, np.maximum.reduceat(np.abs(values), starts)

    def _x(self, axis_s: float) -> float:
        first_s, last_s = self._timeline.transport.whole_s
        return (axis_s - first_s) / (last_s - first_s) * self.width()

    def _box(self, axis_span_s: Span, rect: QRectF) -> QRectF:
        left, right = map(self._x, axis_span_s)
        return QRectF(left, 0, max(right - left, 2), rect.height())

    def _time_s(self, event: QMouseEvent) -> float:
        first_s, last_s = self._timeline.transport.whole_s
        share = min(max(event.position().x() / self.width(), 0), 1)
        return first_s + share * (last_s - first_s) + self._timeline.origin_s
