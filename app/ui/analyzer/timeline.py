"""The look back: the seconds before a frozen picture, and what can be done with a selection."""

from functools import partial
from pathlib import Path

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHBoxLayout, QWidget

from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs
from app.session.timeline.file_selection import FileSelection
from app.session.timeline.lookback import LookBack
from app.session.timeline.screen import Screen
from app.session.timeline.selection import Selection
from app.storage import dated_stem
from app.text_format import number
from app.ui.actions.action import Action, Section
from app.ui.paint.theme import Style, faded
from app.ui.widgets.controls import button, label, lay_out
from app.ui.widgets.dialogs import Dialogs

_STEP_S, _FIRST_SELECTION_S = 0.1, 1.0
_HEIGHT_PX, _WORDS_PX = 28, 120
_SHOWN_DB = 60  # of the loudness curve


class LookBackActions:
    def __init__(
        self,
        preferences: Preferences,
        inputs: Inputs,
        screen: Screen,
        selection: Selection,
        in_file: FileSelection,
        dialogs: Dialogs,
    ) -> None:
        self._preferences, self._screen, self._dialogs = preferences, screen, dialogs
        self.selection, self._inputs, self._in_file = selection, inputs, in_file
        selected = partial(
            Action, enabled=lambda: selection.exists, updated_by=[selection.exists_changed]
        )
        self.select = Action(
            "Select a span",
            self._select,
            "I",
            checked=lambda: selection.exists,
            enabled=lambda: bool(inputs.player or screen.past),
            updated_by=[screen.past_changed, inputs.source_changed, selection.exists_changed],
            short="Select",
        )
        self.hear = selected(
            "Hear the selection",
            selection.toggle_playing,
            "Shift+A",
            checked=lambda: selection.is_playing,
            updated_by=[selection.exists_changed, selection.is_playing_changed],
            short="Hear",
        )
        self.loop = Action(
            "Loop the selection",
            in_file.loop,
            enabled=lambda: selection.exists and inputs.player is not None,
            updated_by=[selection.exists_changed, inputs.source_changed],
            short="Loop it",
        )
        self.save = selected(
            "Save the selection as WAV…", self._save, short="Save…", opens_dialog=True
        )
        move = partial(Action, hint="Look back, forwards", repeats=True)
        resize = partial(selected, hint="Lengthen, shorten the selection", repeats=True)
        self.sections = [
            Section(
                "Analysis/Look back",
                move("Look back", partial(self._move, -1), ","),
                move("Look forwards", partial(self._move, 1), "."),
                *(self.select, self.hear, self.loop, self.save),
            ),
            Section(
                "",
                resize("Lengthen", partial(self._resize_selection, -1), "Shift+Left"),
                resize("Shorten", partial(self._resize_selection, 1), "Shift+Right"),
            ),
        ]

    def _move(self, way: int) -> None:
        self._screen.set_frozen(True)
        self._screen.advance()
        if self._inputs.player:
            self._in_file.step(way)
        elif past := self._screen.past:
            places = past.selection or range(past.moment, past.moment + 1)
            shift = way * round(_STEP_S / past.step_s)
            shift = min(max(shift, -places[0]), len(past.columns) - 1 - places[-1])
            first = places[0] + shift if past.selection else None
            self._screen.look_back(places[-1] + shift, first)

    def _select(self) -> None:
        if self._inputs.player:
            self._in_file.toggle(_FIRST_SELECTION_S)
        elif past := self._screen.past:
            first = past.moment - round(_FIRST_SELECTION_S / past.step_s) + 1
            self._screen.look_back(past.moment, None if past.selection else first)

    def _resize_selection(self, way: int) -> None:
        if self._inputs.player:
            self._in_file.step_start(way)
        elif (past := self._screen.past) and past.selection:
            first = past.selection[0] + way * round(_STEP_S / past.step_s)
            self._screen.look_back(past.moment, min(first, past.moment))

    def _save(self) -> None:
        folder = self._preferences.settings.output_folder
        start = (folder if folder.is_dir() else Path.home()) / dated_stem("selection")
        self._dialogs.target("Save the selection", start, {"WAV": "wav"}, self.selection.saver())


class _Strip(pg.ViewBox):  # type: ignore[misc]
    """A click or a drag moves the moment, and a drag with Shift selects."""

    def __init__(self, screen: Screen) -> None:
        super().__init__(enableMenu=False, enableMouse=False, defaultPadding=0)
        self._screen = screen

    def mouseClickEvent(self, event: "pg.GraphicsScene.mouseEvents.MouseClickEvent") -> None:
        event.accept()
        self._screen.look_back(round(self.mapToView(event.pos()).x()))

    def mouseDragEvent(self, event: "pg.GraphicsScene.mouseEvents.MouseDragEvent") -> None:
        event.accept()
        start, now = (round(self.mapToView(p).x()) for p in (event.buttonDownPos(), event.pos()))
        selects = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        self._screen.look_back(now, start if selects else None)


class Timeline(QWidget):
    """Its x counts the look back's columns."""

    def __init__(self, screen: Screen, actions: LookBackActions) -> None:
        super().__init__()
        self._screen = screen
        self._past: LookBack | None = None
        self._state: object = None
        self.words, self._box = label(), _Strip(screen)
        self.words.setFixedWidth(_WORDS_PX)
        self.strip = pg.GraphicsView()
        self.strip.setCentralItem(self._box)
        self.strip.setFixedHeight(_HEIGHT_PX)
        self.strip.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.strip.setAcceptDrops(False)
        self.strip.setCursor(Qt.CursorShape.PointingHandCursor)
        self.strip.setToolTip("Drag to look back. Drag here with Shift, or above, to select.")
        self._curve = pg.PlotCurveItem(fillLevel=-_SHOWN_DB)
        self._moment, self._region = pg.InfiniteLine(), pg.LinearRegionItem()
        for item in (self._curve, self._moment, self._region):
            self._box.addItem(item)
        self._region.sigRegionChangeFinished.connect(self._take_region)
        buttons = (button(actions.select), button(actions.hear), button(actions.save))
        lay_out(QHBoxLayout(self), (self.words, (self.strip, 1), *buttons))

    def set_paint_style(self, style: Style) -> None:
        theme = style.theme
        self.strip.setBackground(theme.panel)
        self._curve.setPen(None)
        self._curve.setBrush(theme.line)
        for setter in (self._region.setBrush, self._region.setHoverBrush):
            setter(QColor(faded(theme.accent, 0.3)))
        for line in (self._moment, *self._region.lines):
            line.setPen(theme.accent, width=3)
            line.setHoverPen(theme.text, width=3)

    def show_past(self, past: LookBack) -> None:
        if past != self._past:
            self._past, last = past, len(past.columns) - 1
            levels = np.array([column.frame.level_dbfs for column in past.columns])
            self._curve.setData(np.maximum(levels - max(levels.max(), -_SHOWN_DB), -_SHOWN_DB))
            self._box.setRange(xRange=(0, max(last, 1)), yRange=(-_SHOWN_DB, 3), padding=0.003)
            self._region.setBounds((0, last))
        if self._state == (state := (past, past.moment, past.selection)):
            return
        self._state = state
        self._moment.setValue(past.moment)
        self._moment.setVisible(not past.selection)
        self._region.setVisible(bool(past.selection))
        if past.selection:
            self._region.blockSignals(True)
            self._region.setRegion((past.selection[0], past.moment))
            self._region.blockSignals(False)
            self.words.setText(f"{len(past.selection) * past.step_s:.2f} s selected")
        elif past.looked_back:
            self.words.setText(f"At {number(-past.age_s(past.moment), 2)} s")
        else:
            self.words.setText(f"Look back {past.age_s(0):.0f} s")

    def forget(self) -> None:
        self._past = self._state = None

    def _take_region(self) -> None:
        self._screen.look_back(*map(round, self._region.getRegion()))
