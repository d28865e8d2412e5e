"""The Analyzer's actions and lists."""

from functools import partial
from pathlib import Path

from app.formats.reference import read_reference
from app.session.session import Session
from app.session.settings import AVERAGES_S, SPANS_MS
from app.ui.actions.action import Action, Choice, Section, switch
from app.ui.analyzer.spectrum import SpectrumPlot
from app.ui.widgets.dialogs import Dialogs
from app.words import window_title
from dspcore.fourier.spectrum import FFT_SIZES, OVERLAPS, PADDINGS
from dspcore.fourier.windows import WINDOWS

FFT_SIZE = Choice("fft_size", "FFT size", [(size, f"FFT {size}") for size in FFT_SIZES])
WINDOW = Choice("window", "Window", [(name, window_title(name)) for name in WINDOWS])
OVERLAP = Choice("overlap", "Overlap", [(share, f"{share * 100:.3g}%") for share in OVERLAPS])
PADDING = Choice("padding", "Zero-padding", [(n, f"× {n}" if n > 1 else "None") for n in PADDINGS])
AVERAGE = Choice(
    "average_s", "Averaging", [(s, f"Average {s:g} s" if s else "No average") for s in AVERAGES_S]
)
SPAN = Choice("span_ms", "Waveform span", [(ms, f"{ms} ms") for ms in SPANS_MS])


class AnalyzerActions:
    def __init__(self, session: Session, dialogs: Dialogs, spectrum: SpectrumPlot) -> None:
        self._session = session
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
        load = partial(dialogs.file, "Load a reference", "Spectra (*.csv *.txt)", self.load)
        zoom, size = "Zoom in, out, reset", "FFT size"
        self.sections = [
            Section(
                "View",
                setting("show_waveform", "Waveform"),
                setting("show_spectrum", "Spectrum"),
                setting("show_keys", "Piano keys"),
                setting("show_spectrogram", "Spectrogram"),
            ),
            Section("Analysis", FFT_SIZE, WINDOW, OVERLAP, PADDING, AVERAGE, self.peak_hold),
            Section(
                "Analysis",
                self.log_axis,
                self.note_ticks,
                Action("Zoom in", partial(spectrum.zoom, 1), "+ = Ctrl++", hint=zoom),
                Action("Zoom out", partial(spectrum.zoom, -1), "- Ctrl+-", hint=zoom),
                Action("Reset the zoom", spectrum.reset_zoom, "0 Ctrl+0", hint=zoom),
            ),
            Section("Analysis", self.pin, Action("Load a reference curve…", load)),
            Section("Analysis", SPAN, setting("auto_gain", "Automatic waveform gain")),
            Section(
                "",
                Action("Larger FFT", partial(self._resize, 1), "Up", hint=size, repeats=True),
                Action("Smaller FFT", partial(self._resize, -1), "Down", hint=size, repeats=True),
            ),
        ]

    def load(self, path: str) -> None:
        def load() -> str:
            self._session.reference = read_reference(Path(path))
            return f"Loaded {path} as the reference curve."

        self._session.notices.run(load)

    def _pin(self) -> None:
        session = self._session
        session.reference = None if session.reference else session.snapshot().curve

    def _resize(self, steps: int) -> None:
        index = FFT_SIZES.index(self._session.settings.fft_size) + steps
        if 0 <= index < len(FFT_SIZES):
            self._session.preferences.change(fft_size=FFT_SIZES[index])
            self._session.notices.tell(f"FFT size {FFT_SIZES[index]}")
