"""A file's play button and overview, on which a click or drag seeks."""

from functools import partial

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from app.audio.output.player import OVERVIEW_COLUMNS
from app.session.events import connect, observe
from app.session.sound.inputs import Inputs
from app.session.sound.playback import Playback
from app.session.timeline.file_selection import FileSelection
from app.session.timeline.screen import Screen
from app.session.timeline.time_range import TimeRange
from app.text_format import clock
from app.ui.actions.action import Action, Section
from app.ui.paint.appearance import Appearance
from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import Painter
from app.ui.paint.theme import Style, faded
from app.ui.widgets.controls import button, label, lay_out, tool_button

_SEEK_S = 5.0


class Overview(Canvas):
    """It tints the part that a zoom shows, and the selection."""

    def __init__(
        self, inputs: Inputs, playback: Playback, time_range: TimeRange, selection: FileSelection
    ) -> None:
        super().__init__()
        self._inputs, self._time_range, self._selection = inputs, time_range, selection
        connect(
            self.update,
            inputs.source_changed,
            playback.position_s_changed,
            time_range.span_s_changed,
            selection.region_changed,
            playback.overview_sum_changed,
        )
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
        view, region, theme = self._time_range, self._selection.region, painter.theme
        spans_s = view.span_s if view.is_zoomed else None, region.span_s if region else None
        for span_s, colour in zip(spans_s, (theme.text, theme.note), strict=True):
            if span_s:
                left, right = (time_s / player.duration_s * rect.width() for time_s in span_s)
                box = QRectF(left, 0, max(right - left, 2), rect.height())
                painter.box(box, faded(colour, 0.25))
        painter.line(head, 0, head, rect.height(), painter.theme.text, 2)


class Transport(QWidget):
    def __init__(
        self,
        parent: QWidget,
        appearance: Appearance,
        inputs: Inputs,
        playback: Playback,
        screen: Screen,
        time_range: TimeRange,
        selection: FileSelection,
    ) -> None:
        super().__init__(parent)
        self._appearance, self._inputs = appearance, inputs
        self._playback, self._screen = playback, screen
        on_file = partial(
            Action, enabled=lambda: inputs.player is not None, updated_by=[inputs.source_changed]
        )
        freeze = Action(
            "Freeze, or pause a file",
            lambda: screen.set_frozen(not screen.frozen),
            "Space",
            checked=lambda: screen.frozen,
            updated_by=[screen.frozen_changed],
        )
        loop = on_file(
            "Loop the file",
            playback.toggle_loop,
            "O",
            checked=lambda: playback.looping,
            updated_by=[inputs.source_changed, playback.looping_changed],
            short="Loop",
        )
        seeks = [
            on_file(title, partial(self._seek, way), key, hint="Seek in a file", repeats=True)
            for title, way, key in (("Back", -1, "Left"), ("Forwards", 1, "Right"))
        ]
        self.sections = [Section("Source", freeze, loop), Section("", *seeks)]
        self.overview = Overview(inputs, playback, time_range, selection)
        self._time, self._play = label(), tool_button("Pause")
        self._play.setToolTip(freeze.toolTip())
        self._play.setMinimumWidth(64)
        self._play.clicked.connect(freeze.trigger)
        lay_out(QHBoxLayout(self), (self._play, button(loop), (self.overview, 1), self._time))
        observe(self._place, inputs.source_changed, appearance.presenting_changed)
        observe(self._on_theme_changed, appearance.theme_changed)
        observe(self._on_frozen_changed, screen.frozen_changed)
        observe(
            self._update_time,
            inputs.source_changed,
            playback.position_s_changed,
            playback.has_no_output_changed,
        )

    def _place(self) -> None:
        self.setVisible(self._inputs.player is not None and not self._appearance.presenting)

    def _on_theme_changed(self) -> None:
        self.overview.set_paint_style(Style(self._appearance.theme))

    def _on_frozen_changed(self) -> None:
        self._play.setText("Play" if self._screen.frozen else "Pause")

    def _update_time(self) -> None:
        if player := self._inputs.player:
            times = f"{clock(self._playback.position_s)} / {clock(player.duration_s)}"
            self._time.setText(times + "  (no sound output)" * self._playback.has_no_output)

    def _seek(self, way: int) -> None:
        if player := self._inputs.player:
            player.seek(player.position_s + way * min(_SEEK_S, player.duration_s / 10))
