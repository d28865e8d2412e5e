"""A file's play button and overview, on which a click or drag seeks."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QAction, QMouseEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from app.audio.player import OVERVIEW_COLUMNS
from app.session.session import Session
from app.ui.paint.canvas import Canvas
from app.ui.paint.ink import Ink
from app.ui.widgets.controls import button, label, lay_out, tool_button
from app.words import clock


class Overview(Canvas):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._inputs = session.inputs
        self.setFixedHeight(38)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if player := self._inputs.player:
            player.seek(event.position().x() / self.width() * player.duration_s)

    mouseMoveEvent = mousePressEvent  # a drag seeks as a click does

    def draw(self, ink: Ink, rect: QRectF) -> None:
        if not (player := self._inputs.player):
            return
        x = np.arange(0, rect.width(), 2)
        starts = (x / rect.width() * OVERVIEW_COLUMNS).astype(int)
        peaks = np.maximum.reduceat(player.overview, starts)
        half = peaks / (peaks.max() or 1) * (rect.height() / 2 - 3)
        head, middle = player.position_s / player.duration_s * rect.width(), rect.center().y()
        for side, colour in ((x < head, ink.theme.accent), (x >= head, ink.theme.line)):
            bars = (x[side] + 0.5, middle - half[side], x[side] + 0.5, middle + half[side])
            ink.segments(bars, colour, 1)
        ink.line(head, 0, head, rect.height(), ink.theme.text, 2)


class Transport(QWidget):
    def __init__(self, session: Session, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._session = session
        self.overview, self._time, self._play = Overview(session), label(), tool_button("")
        self._play.setToolTip("Space")
        self._play.setMinimumWidth(64)
        self._play.clicked.connect(actions["freeze"].trigger)
        items = (self._play, button(actions["loop"]), (self.overview, 1), self._time)
        lay_out(QHBoxLayout(self), items)
        self.hide()

    def refresh(self) -> None:
        if player := self._session.inputs.player:
            self._play.setText("Play" if player.paused else "Pause")
            silent = "  (no sound output)" if player.has_no_output else ""
            self._time.setText(f"{clock(player.position_s)} / {clock(player.duration_s)}{silent}")
            self.overview.redraw_for((player, player.position_s, player.overview.sum()))
