"""The Analyzer's actions."""

import time
from functools import partial

from app.session.analysis_control import AnalysisControl
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.settings.values import SOLOS
from app.session.spectrum.pinned import PinnedReference
from app.session.timeline.timeline import Timeline
from app.ui.actions.action import Action, Choice, Section, switch
from app.ui.analyzer.spectrum import LiveSpectrum
from app.ui.analyzer.zoom import Zoom
from app.ui.plots.image_plot import ImagePlot
from app.ui.timeline.spectrogram import set_colour_range
from app.ui.widgets.dialogs import Dialogs
from dspcore.fourier.spectrum import FFT_SIZES

SOLO = Choice("solo", "Whole view for", [(name, name.title() or "All") for name in SOLOS])
_PAN_SHARE = 0.1


class AnalyzerActions:
    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        timeline: Timeline,
        analysis: AnalysisControl,
        reference: PinnedReference,
        dialogs: Dialogs,
        zoom: Zoom,
        spectrum: LiveSpectrum,
        spectrogram: ImagePlot,
    ) -> None:
        self._preferences = preferences
        self._notifications = notifications
        self._timeline = timeline
        self._reference = reference
        self._zoom = zoom
        self._spectrum = spectrum
        self._spectrogram = spectrogram
        self._analysis = analysis
        setting = partial(switch, preferences)
        self.peak_hold = setting("peak_hold", "Peak hold", "H", essential=True)
        self.log_axis = setting("log_axis", "Logarithmic frequency axis", "L")
        self.note_ticks = setting("note_ticks", "Note names on the axis", "K")
        self.sharp = setting("sharp_spectrogram", "Sharp spectrogram", "Shift+G")
        self.pin = Action(
            "Pin the spectrum as a reference",
            self._pin,
            "P",
            checked=lambda: reference.curve is not None,
            updated_by=[reference.curve_changed],
            essential=True,
        )
        panel = setting(
            "show_settings", "Settings panel", "Shift+S", short="Settings", in_toolbar=True
        )
        measure_toggled = preferences.changed("show_measure", "solo")
        self.measure = Action(
            "Measure panel",
            self._swap_measure,
            "E",
            checked=lambda: preferences.settings.shows("measure"),
            essential=True,
            updated_by=[measure_toggled],
        )
        self.reset_meter = Action(
            "Reset the averages, peak hold and Leq", analysis.reset_meter, "Shift+E", short="Reset"
        )
        difference = Action(
            "Difference from the reference",
            lambda: preferences.change(show_difference=not preferences.settings.show_difference),
            checked=lambda: preferences.settings.show_difference,
            enabled=lambda: reference.curve is not None,
            updated_by=[preferences.changed("show_difference"), reference.curve_changed],
        )
        self.comparing = [self.peak_hold, self.pin, difference, self.reset_meter]
        self.all_panels = Action("All panels", partial(preferences.change, solo=""))
        load = partial(dialogs.file, "Load a reference", "Spectra (*.csv *.txt)", reference.load)
        fit = "Fit the levels, the colours"
        self.fit_levels = Action("Fit the level axis", zoom.fit_levels, "F", hint=fit)
        self.fit_colours = Action(
            "Fit the spectrogram's colours", self._fit_colours, "Shift+F", hint=fit
        )
        self.zooming = self._zooming()
        self.sections = [
            Section(
                "View",
                setting("show_note", "Note"),
                setting("show_waveform", "Waveform"),
                setting("show_spectrum", "Spectrum"),
                setting("show_keys", "Piano keys"),
                setting("show_spectrogram", "Spectrogram"),
                SOLO,
            ),
            Section("Analysis", panel, self.measure, self.sharp),
            Section(
                "Analysis",
                *self.comparing,
                Action("Load a reference curve…", load, opens_dialog=True),
            ),
            Section("Analysis/Axes and zoom", self.log_axis, self.note_ticks),
            Section("Analysis/Axes and zoom", *self.zooming, self.fit_levels, self.fit_colours),
            Section("Analysis/Markers", *self._marking()),
            Section("", self.all_panels, *self._arrows()),
        ]

    def swap_solo(self, panel: str) -> None:
        self._preferences.change(solo="" if self._preferences.settings.solo else panel)

    def _zooming(self) -> list[Action]:
        zoom = partial(Action, hint="Zoom in, out, reset", essential=True)
        return [
            zoom("Zoom in", partial(self._scale, 1), "+ = Ctrl++"),
            zoom("Zoom out", partial(self._scale, -1), "- Ctrl+-"),
            zoom("Reset the zoom", self._zoom.reset, "0 Ctrl+0"),
            Action(
                "Undo the zoom",
                self._zoom.undo,
                "Ctrl+Z",
                enabled=self._zoom.can_undo,
                updated_by=[self._zoom.changed],
            ),
        ]

    def _marking(self) -> list[Action]:
        spectrum, markers = self._spectrum, self._spectrum.markers
        step = partial(Action, hint="Marker to a lower, higher peak", repeats=True)
        marked = partial(
            Action, enabled=lambda: bool(markers.places_hz), updated_by=[spectrum.markers_changed]
        )
        return [
            step("Marker to a lower peak", partial(spectrum.step_marker, -1), "Ctrl+Left"),
            step("Marker to a higher peak", partial(spectrum.step_marker, 1), "Ctrl+Right"),
            marked(
                "Second marker",
                lambda: spectrum.set_markers(markers.places_hz[-1:] * 2),
                "Return Enter",
            ),
            switch(self._preferences, "marker_harmonics", "Marker 1's harmonics", "Shift+H"),
            marked("Clear the markers", lambda: spectrum.set_markers([]), "X Backspace Del"),
        ]

    def _arrows(self) -> list[Action]:
        pairs = {
            "FFT size": ("", self._resize),
            "Zoom the levels": ("Ctrl+", self._zoom.scale_levels),
            "Pan the levels": ("Shift+", lambda way: self._zoom.pan_levels(way * _PAN_SHARE)),
        }
        return [
            Action(f"{hint} {key}", partial(run, way), held + key, hint=hint, repeats=True)
            for hint, (held, run) in pairs.items()
            for key, way in (("Up", 1), ("Down", -1))
        ]

    def _scale(self, steps: int) -> None:
        """Zoom around the newest marker, or else the note."""
        shown, places_hz = self._timeline.shown, self._spectrum.markers.places_hz
        pitch_hz = shown.frame.pitch_hz if shown else None
        self._zoom.scale_frequencies(steps, places_hz[-1] if places_hz else pitch_hz)

    def _fit_colours(self) -> None:
        if range_dbfs := self._spectrogram.fitted_range_dbfs():
            set_colour_range(self._preferences, *range_dbfs)

    def _swap_measure(self) -> None:
        shown = self._preferences.settings.shows("measure")
        solo = (
            "" if self._preferences.settings.solo == "measure" else self._preferences.settings.solo
        )
        self._preferences.change(show_measure=not shown, solo=solo * shown)

    def _pin(self) -> None:
        if self._reference.curve:
            self._reference.curve = None
            return
        time_of_day = time.strftime("%d %b %H:%M:%S") if self._timeline.transport.is_live else ""
        self._reference.curve = self._spectrum.curves.pinned(time_of_day)
        self._analysis.restart_curves()

    def _resize(self, steps: int) -> None:
        index = FFT_SIZES.index(self._preferences.settings.fft_size) + steps
        if 0 <= index < len(FFT_SIZES):
            self._preferences.change(fft_size=FFT_SIZES[index])
            self._notifications.notify(f"FFT size {FFT_SIZES[index]}")
