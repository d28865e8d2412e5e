"""Moving along the timeline, zooming it, and selecting, hearing and saving a part of it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from app.formats.spectrogram import SHORTEST_SPAN_S
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.timeline.saving import check_length, save_excerpt
from app.session.timeline.timeline import Timeline
from app.storage import dated_stem
from app.ui.actions.action import Action, Section
from app.ui.widgets.dialogs import Dialogs

_STEP_S = 0.1  # that a key moves the playhead or the selection
_STEPS_IN_VIEW = 50  # at the least, in a zoom
_FIRST_SELECTION_S = 1.0
_ZOOM_PER_KEY = 0.5
_PAN_PER_KEY = 0.25  # of the view
_MARGIN = 0.1  # of a selection, shown on each side of it


class SelectionActions:
    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        timeline: Timeline,
        dialogs: Dialogs,
    ) -> None:
        self._preferences = preferences
        self._notifications = notifications
        self._timeline = timeline
        self._dialogs = dialogs
        selected = partial(
            Action,
            enabled=lambda: timeline.selection is not None,
            updated_by=[timeline.selection_changed],
        )
        self.select = Action(
            "Select a span",
            self._toggle_selection,
            "I",
            checked=lambda: timeline.selection is not None,
            updated_by=[timeline.selection_changed],
            essential=True,
        )
        self.hear = selected(
            "Hear the selection",
            timeline.toggle_hearing,
            "Shift+A",
            checked=lambda: timeline.audition.excerpt is not None,
            updated_by=[timeline.selection_changed, timeline.audition.excerpt_changed],
            short="Hear",
        )
        self.save = selected(
            "Save the selection as WAV…", self._save, short="Save…", opens_dialog=True
        )
        self.clear = selected("Clear the selection", self._toggle_selection, short="Clear")
        step = partial(Action, hint="Look back, forwards", essential=True, repeats=True)
        resize = partial(selected, hint="Lengthen, shorten the selection", repeats=True)
        self.sections = [
            Section(
                "Analysis/Look back and select",
                step("Look back", partial(self._step, -1), ","),
                step("Look forwards", partial(self._step, 1), "."),
                self.select,
                self.hear,
                self.save,
            ),
            Section(
                "",
                resize("Lengthen", partial(self._step_start, -1), "Shift+Left"),
                resize("Shorten", partial(self._step_start, 1), "Shift+Right"),
                self.clear,
            ),
        ]

    @property
    def _is_zoomed_in(self) -> bool:
        viewport = self._timeline.viewport
        return viewport.length_s < viewport.usual_s[1] - viewport.usual_s[0]

    @property
    def _step_s(self) -> float:
        length_s = self._timeline.viewport.length_s
        return min(_STEP_S, length_s / _STEPS_IN_VIEW) if self._is_zoomed_in else _STEP_S

    def _toggle_selection(self) -> None:
        """Select a little before the playhead, or after it at the sound's start. Or deselect."""
        timeline = self._timeline
        if timeline.selection:
            timeline.go_to(timeline.selection.span_s[1])
            return
        length_s = _FIRST_SELECTION_S
        if self._is_zoomed_in:
            length_s = min(length_s, timeline.viewport.length_s / 2)
        end_s = max(timeline.playhead_s, timeline.transport.extent_s[0] + length_s)
        timeline.select(end_s - length_s, end_s)

    def _step(self, way: int) -> None:
        """Move the selection, or else the playhead, one step earlier (-1) or later (1)."""
        timeline = self._timeline
        timeline.set_frozen(True)
        if selection := timeline.selection:
            (start_s, end_s), (first_s, last_s) = selection.span_s, timeline.transport.extent_s
            shift_s = min(max(way * self._step_s, first_s - start_s), last_s - end_s)
            timeline.select(start_s + shift_s, end_s + shift_s, selection.band_hz)
        else:
            timeline.go_to(timeline.playhead_s + way * self._step_s)

    def _step_start(self, way: int) -> None:
        if selection := self._timeline.selection:
            start_s, end_s = selection.span_s
            start_s = min(start_s + way * self._step_s, end_s - SHORTEST_SPAN_S)
            self._timeline.select(start_s, end_s, selection.band_hz)

    def _save(self) -> None:
        """What is selected now is saved, whatever is selected when the dialog closes."""
        if not (excerpt := self._timeline.selected_sound):
            return
        check_length(excerpt)
        settings = self._preferences.settings

        def save(path: str) -> None:
            work = partial(save_excerpt, Path(path), excerpt, prefers_float=settings.record_float)
            self._notifications.run(work)

        folder = settings.output_folder if settings.output_folder.is_dir() else Path.home()
        start = folder / dated_stem("selection")
        self._dialogs.target("Save the selection", start, {"WAV": "wav"}, save)


class TimeZoomActions:
    """`before_zoom` is called before each of them, so that it can be undone."""

    def __init__(self, timeline: Timeline, before_zoom: Callable[[], None]) -> None:
        self._timeline = timeline
        viewport = timeline.viewport

        def remembered(move: Callable[..., None], *values: float) -> Callable[[], None]:
            def run() -> None:
                before_zoom()
                move(*values)

            return run

        zoom = partial(Action, hint="Zoom the time in, out", essential=True, repeats=True)
        pan = partial(Action, hint="Pan the time", repeats=True)
        self.to_selection = Action(
            "Zoom to the selection",
            remembered(self._zoom_to_selection),
            enabled=lambda: timeline.selection is not None,
            updated_by=[timeline.selection_changed],
            short="Zoom to it",
        )
        self.zooming = [
            zoom("Zoom in on the time", remembered(self._zoom, _ZOOM_PER_KEY), "Z"),
            zoom("Zoom out of the time", remembered(self._zoom, 1 / _ZOOM_PER_KEY), "Shift+Z"),
            self.to_selection,
            Action(
                "Show all of the sound",
                remembered(lambda: viewport.set_span(*timeline.transport.whole_s)),
                enabled=lambda: viewport.span_s != timeline.transport.whole_s,
                updated_by=[viewport.span_s_changed, timeline.transport_changed],
            ),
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
        timeline, viewport = self._timeline, self._timeline.viewport
        fixed_s = sum(timeline.selection.span_s) / 2 if timeline.selection else timeline.playhead_s
        fixed_s -= timeline.origin_s
        viewport.zoom(factor, fixed_s if viewport.contains(fixed_s) else sum(viewport.span_s) / 2)

    def _pan(self, share: float) -> None:
        viewport = self._timeline.viewport
        self._timeline.show_span(*(end_s + share * viewport.length_s for end_s in viewport.span_s))

    def _zoom_to_selection(self) -> None:
        timeline = self._timeline
        if selection := timeline.selection:
            start_s, end_s = (time_s - timeline.origin_s for time_s in selection.span_s)
            margin_s = _MARGIN * (end_s - start_s)
            timeline.viewport.set_span(start_s - margin_s, end_s + margin_s)
