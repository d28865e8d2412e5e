"""The Analyzer's actions and lists."""

from functools import partial
from pathlib import Path

from app.formats.reference import read_reference
from app.session.session import Session
from app.session.settings import AVERAGES_S, SOLOS, SPANS_MS, SPECTROGRAM_SPANS_S
from app.ui.actions.action import Action, Choice, Item, Pick, Section, switch
from app.ui.analyzer.spectrogram import SpectrogramPlot
from app.ui.analyzer.spectrum import SpectrumPlot
from app.ui.analyzer.zoom import FrequencyZoom
from app.ui.widgets.dialogs import Dialogs
from app.words import window_title
from dspcore.fourier.spectrum import FFT_SIZES, OVERLAPS, PADDINGS
from dspcore.fourier.windows import WINDOWS
from dspcore.measure.scaling import SMOOTHINGS

FFT_SIZE = Choice("fft_size", "FFT size", [(size, f"FFT {size}") for size in FFT_SIZES])
WINDOW = Choice("window", "Window", [(name, window_title(name)) for name in WINDOWS])
OVERLAP = Choice("overlap", "Overlap", [(share, f"{share * 100:.3g}%") for share in OVERLAPS])
PADDING = Choice("padding", "Zero-padding", [(n, f"× {n}" if n > 1 else "None") for n in PADDINGS])
AVERAGE = Choice(
    "average_s", "Averaging", [(s, f"Average {s:g} s" if s else "No average") for s in AVERAGES_S]
)
SPAN = Choice("span_ms", "Waveform span", [(ms, f"{ms} ms") for ms in SPANS_MS])
WEIGHTING = Choice("weighting", "Weighting", [("Z", "Z (none)"), ("A", "A"), ("C", "C")])
SPEED = Choice("spectrogram_s", "Spectrogram span", [(s, f"{s} s") for s in SPECTROGRAM_SPANS_S])
SOLO = Choice("solo", "Whole view for", [(name, name.title() or "All") for name in SOLOS])
_SHAPES = {  # smoothing and bars
    "Every bin": (0, 0),
    **{f"Smoothed to 1/{parts} octave": (parts, 0) for parts in SMOOTHINGS[1:]},
    "Third-octave bars": (0, 3),
    "Octave bars": (0, 1),
}
_PAN_SHARE = 0.1


class AnalyzerActions:
    def __init__(
        self,
        session: Session,
        dialogs: Dialogs,
        zoom: FrequencyZoom,
        spectrum: SpectrumPlot,
        spectrogram: SpectrogramPlot,
    ) -> None:
        self._session, self._zoom, self._spectrum = session, zoom, spectrum
        setting = partial(switch, session.preferences)
        self.peak_hold = setting("peak_hold", "Peak hold", "H")
        self.log_axis = setting("log_axis", "Logarithmic frequency axis", "L", short="Log axis")
        self.note_ticks = setting("note_ticks", "Note names on the axis", "K", short="Note axis")
        self.pin = Action(
            "Pin the spectrum as a reference",
            self._pin,
            "P",
            checked=lambda: session.reference is not None,
            short="Pin",
        )
        self.measure = Action(
            "Measure panel",
            self._swap_measure,
            "E",
            checked=lambda: session.settings.shows("measure"),
            short="Measure",
        )
        self.reset_meter = Action(
            "Reset Leq and Max",
            session.reset_meter,
            "Shift+E",
            enabled=lambda: session.settings.shows("measure"),
            short="Reset",
        )
        self.all_panels = Action("All panels", partial(session.preferences.change, solo=""))
        load = partial(dialogs.file, "Load a reference", "Spectra (*.csv *.txt)", self.load)
        fit = "Fit the levels, the colours"
        self.sections = [
            Section(
                "View",
                setting("show_waveform", "Waveform"),
                setting("show_spectrum", "Spectrum"),
                setting("show_keys", "Piano keys"),
                setting("show_spectrogram", "Spectrogram"),
                SOLO,
            ),
            Section("Analysis", FFT_SIZE, WINDOW, OVERLAP, PADDING, AVERAGE, self.peak_hold),
            Section(
                "Analysis",
                Pick("Smoothing and bars", self._shapes),
                WEIGHTING,
                setting("density", "Density, per hertz"),
            ),
            Section(
                "Analysis",
                self.log_axis,
                setting("from_first_bin", "Log axis from the first bin"),
                self.note_ticks,
                *self._zooming(),
                Action("Fit the level axis", spectrum.fit_levels, "F", hint=fit),
            ),
            Section("Analysis", self.pin, Action("Load a reference curve…", load)),
            Section("Measure", self.measure, self.reset_meter),
            Section(
                "Measure", setting("mark_peaks", "Label the strongest peaks"), *self._marking()
            ),
            Section("Time", SPAN, setting("auto_gain", "Automatic waveform gain")),
            Section(
                "Time",
                SPEED,
                Action(
                    "Fit the spectrogram's colours", spectrogram.fit_colours, "Shift+F", hint=fit
                ),
                setting("pitch_line", "Pitch line"),
            ),
            Section("", self.all_panels, *self._arrows()),
        ]

    def load(self, path: str) -> None:
        def load() -> str:
            self._session.reference, warning = read_reference(Path(path))
            return f"Loaded {warning}." if warning else f"Loaded {path} as the reference curve."

        self._session.notices.run(load)

    def swap_solo(self, panel: str) -> None:
        self._session.preferences.change(solo="" if self._session.settings.solo else panel)

    def _zooming(self) -> list[Action]:
        zoom = partial(Action, hint="Zoom in, out, reset")
        return [
            zoom("Zoom in", partial(self._scale, 1), "+ = Ctrl++"),
            zoom("Zoom out", partial(self._scale, -1), "- Ctrl+-"),
            zoom("Reset the zoom", self._reset_zoom, "0 Ctrl+0"),
        ]

    def _marking(self) -> list[Action]:
        spectrum, markers = self._spectrum, self._spectrum.markers
        step = partial(Action, hint="Marker to a lower, higher peak", repeats=True)
        marked = partial(Action, enabled=lambda: bool(markers.places_hz))
        return [
            step("Marker to a lower peak", partial(spectrum.step_marker, -1), "Ctrl+Left"),
            step("Marker to a higher peak", partial(spectrum.step_marker, 1), "Ctrl+Right"),
            marked(
                "Second marker",
                lambda: spectrum.set_markers(markers.places_hz[-1:] * 2),
                "Return Enter",
            ),
            switch(
                self._session.preferences, "marker_harmonics", "Marker 1's harmonics", "Shift+H"
            ),
            marked("Clear the markers", lambda: spectrum.set_markers([]), "X Backspace Del"),
        ]

    def _arrows(self) -> list[Action]:
        levels = self._spectrum.levels
        pairs = {
            "FFT size": ("", self._resize),
            "Zoom the levels": ("Ctrl+", levels.scale),
            "Pan the levels": ("Shift+", lambda way: levels.pan(way * _PAN_SHARE)),
        }
        return [
            Action(f"{hint} {key}", partial(run, way), held + key, hint=hint, repeats=True)
            for hint, (held, run) in pairs.items()
            for key, way in (("Up", 1), ("Down", -1))
        ]

    def _shapes(self) -> list[Item]:
        settings, change = self._session.settings, self._session.preferences.change
        return [
            Item(
                title,
                partial(change, smoothing=parts, bars=bars),
                (settings.smoothing, settings.bars) == (parts, bars),
            )
            for title, (parts, bars) in _SHAPES.items()
        ]

    def _scale(self, steps: int) -> None:
        """Zoom around the newest marker, or else the note."""
        shown, places_hz = self._session.shown, self._spectrum.markers.places_hz
        pitch_hz = shown.frame.pitch_hz if shown else None
        self._zoom.scale(steps, places_hz[-1] if places_hz else pitch_hz)

    def _reset_zoom(self) -> None:
        self._spectrum.levels.reset()
        self._zoom.reset()

    def _swap_measure(self) -> None:
        shown = self._session.settings.shows("measure")
        solo = "" if self._session.settings.solo == "measure" else self._session.settings.solo
        self._session.preferences.change(show_measure=not shown, solo=solo * shown)

    def _pin(self) -> None:
        session = self._session
        session.reference = None if session.reference else session.snapshot().curve

    def _resize(self, steps: int) -> None:
        index = FFT_SIZES.index(self._session.settings.fft_size) + steps
        if 0 <= index < len(FFT_SIZES):
            self._session.preferences.change(fft_size=FFT_SIZES[index])
            self._session.notices.tell(f"FFT size {FFT_SIZES[index]}")
