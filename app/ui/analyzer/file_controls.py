"""The actions that zoom and pan a file's time, and the row of controls under its picture."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QWidget

from app.formats.spectrogram import SHORTEST_SPAN_S
from app.session.events import observe
from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs
from app.session.timeline.file_selection import FileSelection
from app.session.timeline.time_range import TimeRange
from app.text_format import axis_time, band_words
from app.ui.actions.action import Action, Section
from app.ui.widgets.controls import button, label, lay_out

_ZOOM_PER_KEY = 0.5
_PAN_PER_KEY = 0.25  # of the view
_MARGIN = 0.1  # of a selection, shown on each side of it
_HINT = "Wheel to zoom, drag to select, Shift+drag for a band."


class FileActions:
    def __init__(
        self,
        inputs: Inputs,
        view: TimeRange,
        selection: FileSelection,
        before_zoom: Callable[[], None],
    ) -> None:
        self._inputs, self._view, self._selection = inputs, view, selection

        def remembered(move: Callable[..., None], *values: float) -> Callable[[], None]:
            def run() -> None:
                before_zoom()
                move(*values)

            return run

        on_file = partial(
            Action,
            enabled=lambda: inputs.player is not None,
            updated_by=[inputs.source_changed],
            repeats=True,
        )
        zoom = partial(on_file, hint="Zoom a file's time in, out")
        pan = partial(on_file, hint="Pan a file's time")
        self.to_selection = Action(
            "Zoom to the selection",
            remembered(self._zoom_to_selection),
            enabled=lambda: selection.region is not None,
            updated_by=[selection.region_changed],
            short="Zoom to it",
        )
        self.whole = Action(
            "Show the whole file",
            remembered(view.show_whole),
            enabled=lambda: view.is_zoomed,
            updated_by=[view.span_s_changed, inputs.source_changed],
            short="Whole file",
        )
        self.zooming = [
            zoom("Zoom in on the time", remembered(self._zoom, _ZOOM_PER_KEY), "Z"),
            zoom("Zoom out of the time", remembered(self._zoom, 1 / _ZOOM_PER_KEY), "Shift+Z"),
            self.to_selection,
            self.whole,
        ]
        self.sections = [
            Section("Analysis/Axes and zoom", *self.zooming),
            Section(
                "",
                pan("Pan earlier", remembered(self._pan, -_PAN_PER_KEY), "Alt+Left"),
                pan("Pan later", remembered(self._pan, _PAN_PER_KEY), "Alt+Right"),
            ),
        ]

    def _zoom(self, factor: float) -> None:
        """Zoom about the selection or the playhead, if it is in view."""
        if player := self._inputs.player:
            view, region = self._view, self._selection.region
            fixed_s = sum(region.span_s) / 2 if region else player.position_s
            view.zoom(factor, fixed_s if view.contains(fixed_s) else sum(view.span_s) / 2)

    def _pan(self, share: float) -> None:
        self._view.pan(share * self._view.length_s)

    def _zoom_to_selection(self) -> None:
        if region := self._selection.region:
            start_s, end_s = region.span_s
            margin_s = _MARGIN * (end_s - start_s)
            self._view.set_span(start_s - margin_s, end_s + margin_s)


class FileControls(QWidget):
    """A button shows only while it has something to act on."""

    def __init__(
        self, preferences: Preferences, selection: FileSelection, actions: Sequence[Action]
    ) -> None:
        super().__init__()
        self._preferences, self._selection = preferences, selection
        self.words, self._hint = label(), label(_HINT, "muted")
        buttons = [button(action) for action in actions]
        for text in (self.words, self._hint):
            text.setMinimumWidth(1)
        lay_out(QHBoxLayout(self), ((self.words, 1), (self._hint, 1), *buttons))
        for action, widget in zip(actions, buttons, strict=True):
            widget.setVisible(action.isEnabled())
            action.enabledChanged.connect(widget.setVisible)
        observe(
            self._update_words,
            selection.region_changed,
            selection.is_measuring_changed,
            preferences.changed("show_spectrogram", "solo"),
        )

    def _update_words(self) -> None:
        region, parts = self._selection.region, []
        if region:
            start_s, end_s = region.span_s
            start, end = (axis_time(time_s, SHORTEST_SPAN_S, end_s) for time_s in region.span_s)
            parts.append(f"{end_s - start_s:.3f} s selected: {start} to {end}")
            parts += [band_words(region.band_hz)] if region.band_hz else []
            parts += ["measuring…"] * self._selection.is_measuring
        self.words.setText("  ·  ".join(parts))
        is_hinting = self._preferences.settings.shows("spectrogram") and not region
        self._hint.setVisible(is_hinting)
        self.words.setVisible(not is_hinting)
