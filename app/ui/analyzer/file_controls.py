"""The actions that zoom and pan a file's time, and the row of controls under its picture."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QWidget

from app.session.open_file import OpenFile
from app.session.session import Session
from app.text_format import axis_time, band_words
from app.ui.actions.action import Action, Section
from app.ui.widgets.controls import button, label, lay_out

_ZOOM_PER_KEY = 0.5
_PAN_PER_KEY = 0.25  # of the view
_MARGIN = 0.1  # of a selection, shown on each side of it
_HINT = "Wheel to zoom, drag to select, Shift+drag for a band."


class FileActions:
    def __init__(self, session: Session, before_zoom: Callable[[], None]) -> None:
        self._session, self._before_zoom = session, before_zoom
        screen = session.screen
        on_file = partial(Action, enabled=lambda: screen.file is not None, repeats=True)
        zoom = partial(on_file, hint="Zoom a file's time in, out")
        pan = partial(on_file, hint="Pan a file's time")
        self.to_selection = Action(
            "Zoom to the selection",
            self._on(_zoom_to_selection),
            enabled=lambda: bool(screen.file and screen.file.selection),
            short="Zoom to it",
        )
        self.whole = Action(
            "Show the whole file",
            self._on(lambda file: file.time_range.set_span(*file.time_range.whole_s)),
            enabled=lambda: bool(screen.file and screen.file.time_range.is_zoomed),
            short="Whole file",
        )
        self.loop = Action(
            "Loop the selection",
            self._loop,
            enabled=lambda: bool(screen.file and screen.file.selection),
            short="Loop it",
        )
        self.zooming = [
            zoom("Zoom in on the time", self._on(partial(_zoom, _ZOOM_PER_KEY)), "Z"),
            zoom("Zoom out of the time", self._on(partial(_zoom, 1 / _ZOOM_PER_KEY)), "Shift+Z"),
            self.to_selection,
            self.whole,
        ]
        self.sections = [
            Section("Analysis/Axes and zoom", *self.zooming),
            Section("Analysis/Look back", self.loop),
            Section(
                "",
                pan("Pan earlier", self._on(partial(_pan, -1)), "Alt+Left"),
                pan("Pan later", self._on(partial(_pan, 1)), "Alt+Right"),
            ),
        ]

    def _on(self, move: Callable[[OpenFile], None]) -> Callable[[], None]:
        def run() -> None:
            if file := self._session.screen.file:
                self._before_zoom()
                move(file)

        return run

    def _loop(self) -> None:
        if (file := self._session.screen.file) and file.selection:
            file.player.loop_span(file.selection.span_s)
            self._session.screen.set_frozen(False)


def _zoom(factor: float, file: OpenFile) -> None:
    """Zoom about the selection or the playhead, if it is in view."""
    view = file.time_range
    fixed_s = sum(file.selection.span_s) / 2 if file.selection else file.player.position_s
    view.zoom(factor, fixed_s if view.contains(fixed_s) else sum(view.span_s) / 2)


def _pan(way: int, file: OpenFile) -> None:
    file.time_range.pan(way * _PAN_PER_KEY * file.time_range.length_s)


def _zoom_to_selection(file: OpenFile) -> None:
    if file.selection:
        start_s, end_s = file.selection.span_s
        margin_s = _MARGIN * (end_s - start_s)
        file.time_range.set_span(start_s - margin_s, end_s + margin_s)


class FileControls(QWidget):
    """A button shows only while it has something to act on."""

    def __init__(self, actions: Sequence[Action]) -> None:
        super().__init__()
        self.words, self._hint = label(), label(_HINT, "muted")
        self._buttons = {action: button(action) for action in actions}
        for text in (self.words, self._hint):
            text.setMinimumWidth(1)
        lay_out(QHBoxLayout(self), ((self.words, 1), (self._hint, 1), *self._buttons.values()))

    def show_file(self, file: OpenFile, *, has_plot: bool) -> None:
        for action, widget in self._buttons.items():
            widget.setVisible(action.isEnabled())
        is_hinting = has_plot and not file.selection
        self._hint.setVisible(is_hinting)
        self.words.setVisible(not is_hinting)
        self.words.setText(_selection_words(file))


def _selection_words(file: OpenFile) -> str:
    if not (region := file.selection):
        return ""
    start_s, end_s = region.span_s
    start, end = (axis_time(time_s, 0.001, end_s) for time_s in region.span_s)
    parts = [f"{end_s - start_s:.3f} s selected: {start} to {end}"]
    if region.band_hz:
        parts.append(band_words(region.band_hz))
    return "  ·  ".join(parts + ["measuring…"] * file.is_measuring)
