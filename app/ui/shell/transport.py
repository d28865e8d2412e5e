"""A file's play button and overview, on which a click or drag seeks."""

from functools import partial

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from app.audio.player import OVERVIEW_COLUMNS
from app.session.session import Session
from app.text_format import clock
from app.ui.actions.action import Action, Section
from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import Painter
from app.ui.paint.theme import faded
from app.ui.widgets.controls import button, label, lay_out, tool_button

_SEEK_S = 5.0


class Overview(Canvas):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._inputs = session.inputs
        self.setFixedHeight(38)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # Left and Right seek
        self.setAccessibleName("Position in the file")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if player := self._inputs.player:
            player.seek(event.position().x() / self.width() * player.duration_s)

    mouseMoveEvent = mousePressEvent  # a drag seeks as a click does

    def draw(self, painter: Painter, rect: QRectF) -> None:
        if not (player := self._inputs.player):
            return
        x = np.arange(0, rect.width(), 2)
        starts = (x / rect.width() * OVERVIEW_COLUMNS).astype(int)
        peaks = np.maximum.reduceat(player.overview, starts)
        half = peaks / (peaks.max() or 1) * (rect.height() / 2 - 3)
        head, middle = player.position_s / player.duration_s * rect.width(), rect.center().y()
        for side, colour in ((x < head, painter.theme.accent), (x >= head, painter.theme.line)):
            bars = (x[side] + 0.5, middle - half[side], x[side] + 0.5, middle + half[side])
            painter.segments(bars, colour, 1)
        if player.span_s:
            left, right = (time_s / player.duration_s * rect.width() for time_s in player.span_s)
            painter.box(
                QRectF(left, 0, max(right - left, 2), rect.height()), faded(painter.theme.note, 0.3)
            )
        painter.line(head, 0, head, rect.height(), painter.theme.text, 2)


class Transport(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, inputs = session, session.inputs
        on_file = partial(Action, enabled=lambda: inputs.player is not None)
        freeze = Action(
            "Freeze, or pause a file",
            lambda: session.screen.set_frozen(not session.frozen),
            "Space",
            checked=lambda: session.frozen,
        )
        loop = on_file(
            "Loop the file",
            self._loop,
            "O",
            checked=lambda: bool(inputs.player and (inputs.player.looping or inputs.player.span_s)),
            short="Loop",
        )
        seeks = [
            on_file(title, partial(self._seek, way), key, hint="Seek in a file", repeats=True)
            for title, way, key in (("Back", -1, "Left"), ("Forwards", 1, "Right"))
        ]
        self.sections = [Section("Source", freeze, loop), Section("", *seeks)]
        self.overview, self._time, self._play = Overview(session), label(), tool_button("Pause")
        self._play.setToolTip(freeze.toolTip())
        self._play.setMinimumWidth(64)
        self._play.clicked.connect(freeze.trigger)
        lay_out(QHBoxLayout(self), (self._play, button(loop), (self.overview, 1), self._time))
        self.hide()

    def refresh(self) -> None:
        if player := self._session.inputs.player:
            self._play.setText("Play" if player.paused else "Pause")
            silent = "  (no sound output)" if player.has_no_output else ""
            self._time.setText(f"{clock(player.position_s)} / {clock(player.duration_s)}{silent}")
            self.overview.redraw_for(
                (player, player.position_s, player.span_s, player.overview.sum())
            )

    def _loop(self) -> None:
        if player := self._session.inputs.player:
            player.looping = not (player.looping or player.span_s)
            player.loop_span(None)

    def _seek(self, way: int) -> None:
        if player := self._session.inputs.player:
            player.seek(player.position_s + way * min(_SEEK_S, player.duration_s / 10))
