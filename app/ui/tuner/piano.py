"""The Tuner's part for a piano: its actions and controls, over the guide or the graph."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.formats.piano import piano_csv
from app.session.events import connect, observe
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.tuning.adviser import Adviser
from app.session.tuning.pianos import Pianos
from app.session.tuning.reading import Reading
from app.session.tuning.targets import Targets
from app.ui.actions.action import Action, Item, Pick, Section
from app.ui.paint.appearance import Appearance
from app.ui.tuner.piano_graph import PianoData, PianoGraph, PianoPage
from app.ui.tuner.piano_guide import PianoGuide
from app.ui.widgets.controls import Picker, button, label, lay_out, set_quietly, spin
from app.ui.widgets.dialogs import Dialogs
from app.ui.widgets.pictures import Picture
from app.ui.widgets.wrapping import WrappingRow
from dspcore.music.stretch import STRETCH_RANGE_PERCENT

_WIDEST_NAME_PX = 190
_REDRAW_MS = 100  # a ringing key is measured at every frame, and the graph is dear to paint


class PianoPanel(QWidget):
    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        appearance: Appearance,
        adviser: Adviser,
        targets: Targets,
        pianos: Pianos,
        dialogs: Dialogs,
        parent: QWidget,
    ) -> None:
        super().__init__(parent)
        self._preferences = preferences
        self._notifications = notifications
        self._appearance = appearance
        self._targets = targets
        self._pianos = pianos
        self._dialogs = dialogs
        self._playing: int | None = None  # the key that sounds
        self._redraw_timer = QTimer(self, interval=_REDRAW_MS, singleShot=True)
        self._redraw_timer.timeout.connect(self._redraw)
        updated_by = (
            preferences.changed("uses_instrument"),
            pianos.piano_changed,
            pianos.locked_key_changed,
            pianos.key_measured,
        )
        of_piano = partial(Action, updated_by=updated_by)
        lock = of_piano(
            "Lock the piano's key",
            lambda: pianos.lock(None if pianos.locked_key else adviser.last_key),
            "L",
            checked=lambda: pianos.locked_key is not None,
            enabled=lambda: self.is_open,
            short="Lock key",
        )
        make = of_piano(
            "Start tuning", pianos.fit, enabled=lambda: pianos.can_fit and not self._is_fitted
        )
        refine = of_piano(
            "Refine the piano's targets",
            pianos.fit,
            enabled=lambda: pianos.can_fit and self._is_fitted,
            short="Refine",
        )
        refine.setToolTip("Fit the targets anew to every key measured so far. They will move.")
        export = of_piano(
            "Save the piano's graph…",
            self._export,
            enabled=lambda: self._is_fitted,
            short="Save graph…",
            opens_dialog=True,
        )
        self.sections = [Section("Tuner", lock, refine, export), Section("", make)]
        self._names = Picker(Pick("Saved pianos", self._items, [pianos.piano_changed]))
        self._names.setMaximumWidth(_WIDEST_NAME_PX)
        self._stretch = spin("Stretch", STRETCH_RANGE_PERCENT, 0, "%")
        self._stretch.setSingleStep(10)
        self._stretch.valueChanged.connect(pianos.set_stretch)
        self._make = button(make)
        self._fitted = (label("Stretch", "muted"), self._stretch, button(refine), button(export))
        self._controls = WrappingRow(self._names, button(lock), None, self._make, *self._fitted)
        self.guide = PianoGuide()
        self.graph = PianoGraph()
        self.graph.key_clicked.connect(adviser.choose_key)
        lay_out(QVBoxLayout(self), ((self.guide, 1), (self.graph, 1), self._controls))
        observe(
            self._on_appearance_changed, appearance.style_changed, appearance.presenting_changed
        )
        observe(self._on_piano_changed, pianos.piano_changed)
        connect(self._redraw, targets.tuning_changed, preferences.changed("tolerance_cents"))
        pianos.key_measured.connect(self._redraw_soon)

    def show_reading(self, reading: Reading | None) -> None:
        if not self._pianos.piano:
            return
        playing = reading.target.midi if reading and reading.live else None
        if playing != self._playing:
            self._playing = playing
            self._redraw_soon()

    @property
    def is_open(self) -> bool:
        return self._pianos.piano is not None and self._preferences.settings.uses_instrument

    @property
    def _is_fitted(self) -> bool:
        return self.is_open and bool(self._pianos.piano and self._pianos.piano.stretch)

    def _on_appearance_changed(self) -> None:
        self.guide.set_paint_style(self._appearance.style)
        self.graph.set_paint_style(self._appearance.style)
        self._controls.setVisible(not self._appearance.presenting)

    def _on_piano_changed(self) -> None:
        piano = self._pianos.piano
        self.setVisible(piano is not None)
        if piano is None:
            return
        has_targets = piano.stretch is not None
        widget: QWidget
        for widget in (self.graph, *self._fitted):
            widget.setVisible(has_targets)
        for widget in (self.guide, self._make):
            widget.setVisible(not has_targets)
        set_quietly(self._stretch, piano.stretch_percent)
        self._redraw()

    def _redraw_soon(self) -> None:
        if not self._redraw_timer.isActive():
            self._redraw_timer.start()

    def _redraw(self) -> None:
        piano, tolerance = self._pianos.piano, self._preferences.settings.tolerance_cents
        if piano and piano.stretch:
            self.graph.set_data(PianoData(piano, self._targets.tuning, tolerance, self._playing))
        elif piano:
            self.guide.show_progress(self._pianos.guide, enough=self._pianos.can_fit)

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
        piano, settings = self._pianos.piano, self._preferences.settings
        assert piano
        tuning = replace(self._targets.tuning, locked_key=None)
        page = PianoPage(PianoData(piano, tuning, settings.tolerance_cents))
        Picture(page, {".csv": partial(piano_csv, piano, tuning)}).export(
            settings, self._notifications, self._dialogs, "piano"
        )
