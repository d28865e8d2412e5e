"""The Tuner's part for a piano: its actions and controls, over the guide or the graph."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.formats.piano import piano_csv
from app.session.session import Session
from app.ui.actions.action import Action, Item, Pick, Section
from app.ui.paint.reading import Reading
from app.ui.paint.theme import Style
from app.ui.tuner.piano_graph import PianoFigure, PianoGraph, PianoPage
from app.ui.tuner.piano_guide import PianoGuide
from app.ui.widgets.controls import Picker, button, label, lay_out, set_quietly, spin
from app.ui.widgets.dialogs import Dialogs
from app.ui.widgets.pictures import Picture
from app.ui.widgets.wrapping import WrappingRow
from app.worker import Display
from dspcore.music.notes import A4_MIDI
from dspcore.music.stretch import KEYS, STRETCH_RANGE_PERCENT

_WIDEST_NAME_PX = 190


class PianoPanel(QWidget):
    def __init__(self, session: Session, dialogs: Dialogs) -> None:
        super().__init__()
        self._session, self._dialogs, self._pianos = session, dialogs, session.pianos
        self._last_key = A4_MIDI
        pianos = self._pianos
        lock = Action(
            "Lock the piano's key",
            lambda: pianos.lock(None if pianos.locked_key else self._last_key),
            "L",
            checked=lambda: pianos.locked_key is not None,
            enabled=lambda: self.is_open,
            short="Lock key",
        )
        make = Action(
            "Start tuning", pianos.fit, enabled=lambda: pianos.can_fit and not self._is_fitted
        )
        refine = Action(
            "Refine the piano's targets",
            pianos.fit,
            enabled=lambda: pianos.can_fit and self._is_fitted,
            short="Refine",
        )
        refine.setToolTip("Fit the targets anew to every key measured so far. They will move.")
        export = Action(
            "Save the piano's graph…",
            self._export,
            enabled=lambda: self._is_fitted,
            short="Save graph…",
        )
        self.sections = [Section("Tuner", lock, refine, export), Section("", make)]
        self._names = Picker(Pick("Saved pianos", self._items))
        self._names.setMaximumWidth(_WIDEST_NAME_PX)
        self._stretch = spin("Stretch", STRETCH_RANGE_PERCENT, 0, "%")
        self._stretch.setSingleStep(10)
        self._stretch.valueChanged.connect(pianos.set_stretch)
        self._make = button(make)
        self._fitted = (label("Stretch", "muted"), self._stretch, button(refine), button(export))
        self._controls = WrappingRow(self._names, button(lock), None, self._make, *self._fitted)
        self.guide, self.graph = PianoGuide(), PianoGraph(session)
        lay_out(QVBoxLayout(self), ((self.guide, 1), (self.graph, 1), self._controls))

    def configure(self, style: Style, *, presenting: bool) -> None:
        self.guide.set_paint_style(style)
        self.graph.set_paint_style(style)
        self._controls.setVisible(not presenting)
        self.setVisible(self._pianos.piano is not None)
        self.refresh(None)

    def process(self, display: Display) -> None:
        """Measure what a microphone or a file plays. The generator and the demo are no piano."""
        inputs = self._session.inputs
        if display.settled_hz and (inputs.microphone or inputs.player):
            self._pianos.mark_key(display.frame, display.settled_hz)

    def refresh(self, reading: Reading | None) -> None:
        if not (piano := self._pianos.piano):
            return
        fitted = self._is_fitted
        widget: QWidget
        for widget in (self.graph, *self._fitted):
            widget.setVisible(fitted)
        for widget in (self.guide, self._make):
            widget.setVisible(not fitted)
        self._names.refresh()
        if not self._stretch.hasFocus():
            set_quietly(self._stretch, piano.stretch_percent)
        if reading and reading.target.midi in KEYS:
            self._last_key = reading.target.midi
        if fitted:
            playing = reading.target.midi if reading and reading.live else None
            tolerance = self._session.settings.tolerance_cents
            self.graph.show_figure(
                PianoFigure(piano, self._session.config.tuning, tolerance, playing)
            )
        else:
            self.guide.show_progress(self._pianos.guide, enough=self._pianos.can_fit)

    @property
    def is_open(self) -> bool:
        return self._pianos.piano is not None and self._session.settings.view == "tuner"

    @property
    def _is_fitted(self) -> bool:
        return self.is_open and bool(self._pianos.piano and self._pianos.piano.stretch)

    def step_lock(self, steps: int) -> None:
        """The first step locks the key that was last heard."""
        locked = self._pianos.locked_key
        self._pianos.lock(min(max(locked + steps, KEYS[0]), KEYS[-1]) if locked else self._last_key)

    def _items(self) -> list[Item]:
        pianos, form = self._pianos, self._dialogs.form
        name = pianos.piano.name if pianos.piano else ""
        new = "You will be asked to play six notes."
        loss = f"“{name}”, with its measurements and targets, will be gone for good."
        return [
            *(Item(one, partial(pianos.choose, one), one == name) for one in pianos.names),
            Item("New piano…", partial(form, "New piano", new, {"Name": ""}, pianos.add)),
            Item("Rename…", partial(form, "Rename the piano", "", {"Name": name}, pianos.rename)),
            Item("Delete…", partial(form, "Delete the piano", loss, {}, pianos.delete)),
        ]

    def _export(self) -> None:
        piano, session = self._pianos.piano, self._session
        assert piano
        tuning = replace(session.config.tuning, locked_key=None)
        page = PianoPage(PianoFigure(piano, tuning, session.settings.tolerance_cents))
        Picture(page, {".csv": partial(piano_csv, piano, tuning)}).export(
            session, self._dialogs, "piano"
        )
