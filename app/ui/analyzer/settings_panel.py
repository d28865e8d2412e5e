"""The panel that holds every setting of the Analyzer's plots."""

from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFormLayout, QScrollArea, QWidget

from app.session.settings.preferences import Preferences
from app.session.settings.values import AVERAGES_S, SINCE_RESET_S, SPANS_MS, SPECTROGRAM_SPANS_S
from app.text_format import window_title
from app.ui.actions.action import Choice, Item, Pick
from app.ui.widgets.controls import GAP_PX, Picker, label, setting_check_box, tool_button
from dspcore import Spectrum
from dspcore.fourier.spectrum import FFT_SIZES, OVERLAPS, PADDINGS
from dspcore.fourier.windows import WINDOWS
from dspcore.measure.scaling import SMOOTHINGS, TILTS_DB

_SHAPES = {  # smoothing and bars
    "None": (0, 0),
    **{f"1/{parts} octave": (parts, 0) for parts in SMOOTHINGS[1:]},
    "Third-octave bars": (0, 3),
    "Octave bars": (0, 1),
}
_FFT_SIZE = Choice("fft_size", "FFT size", [(size, str(size)) for size in FFT_SIZES])
_WINDOW = Choice("window", "Window", [(name, window_title(name)) for name in WINDOWS])
_OVERLAP = Choice("overlap", "Overlap", [(share, f"{share * 100:.3g}%") for share in OVERLAPS])
_PADDING = Choice("padding", "Zero-padding", [(n, f"× {n}" if n > 1 else "None") for n in PADDINGS])
_AVERAGE_TITLES = {0.0: "None", SINCE_RESET_S: "Since Reset"}
_AVERAGE = Choice(
    "average_s", "Averaging", [(s, _AVERAGE_TITLES.get(s, f"{s:g} s")) for s in AVERAGES_S]
)
_TILT = Choice("tilt_db", "Tilt", [(db, f"{db:g} dB/octave" if db else "None") for db in TILTS_DB])
_WEIGHTING = Choice("weighting", "Weighting", [("Z", "Z (none)"), ("A", "A"), ("C", "C")])
_SPAN = Choice("span_ms", "Waveform", [(ms, f"{ms} ms") for ms in SPANS_MS])
_HISTORY = Choice("spectrogram_s", "Spectrogram", [(s, f"{s} s") for s in SPECTROGRAM_SPANS_S])


class SettingsPanel(QScrollArea):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self.resolution = label(style="muted")
        content = QWidget()
        self._form = QFormLayout(content)
        self._form.setContentsMargins(GAP_PX, 0, GAP_PX, 0)
        self._form.setVerticalSpacing(GAP_PX // 2)
        self._add_heading("Transform")
        self._add_lists(_FFT_SIZE, _WINDOW)
        self._form.addRow(self.resolution)
        self._add_heading("Spectrum")
        shapes = Pick("Smoothing", self._shapes, [preferences.changed("smoothing", "bars")])
        self._add_lists(_AVERAGE, shapes, _TILT, _WEIGHTING)
        self._add_switches(
            peak_hold="Peak hold",
            density="Density, per hertz",
            steady_noise="Steady the noise",
            mark_peaks="Label the strongest peaks",
            log_axis="Logarithmic frequency axis",
            note_ticks="Note names on the axis",
        )
        self._add_heading("Time")
        self._add_lists(_SPAN, _HISTORY)
        self._add_switches(
            auto_gain="Automatic waveform gain",
            sharp_spectrogram="Sharp spectrogram",
            pitch_line="Pitch line",
        )
        self._add_more()
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(content.sizeHint().width() + self.verticalScrollBar().sizeHint().width())
        self._show_more(False)  # only now, so that the width has room for those rows too

    def show_spectrum(self, spectrum: Spectrum | None) -> None:
        words = ""
        if spectrum:
            words = (
                f"{spectrum.rate_hz:.0f} Hz, {spectrum.rate_hz / spectrum.fft_size:.3g} Hz a bin"
            )
        self.resolution.setText(words)

    def _add_more(self) -> None:
        """Add the settings that few people need, behind a button."""
        more = tool_button("More")
        more.setCheckable(True)
        more.toggled.connect(self._show_more)
        self._form.addRow(more)
        self._first_more_row = self._form.rowCount()
        self._add_lists(_OVERLAP, _PADDING)
        self._add_switches(
            interpolate="Interpolate between bins", from_first_bin="Log axis from the first bin"
        )

    def _show_more(self, shown: bool) -> None:
        for row in range(self._first_more_row, self._form.rowCount()):
            self._form.setRowVisible(row, shown)
        if shown:  # in a low window the new rows lie below the edge
            bar = self.verticalScrollBar()
            QTimer.singleShot(0, self, lambda: bar.setValue(bar.maximum()))

    def _add_heading(self, text: str) -> None:
        self._form.addRow(label(text, "heading"))

    def _add_lists(self, *entries: Choice | Pick) -> None:
        for entry in entries:
            picker = Picker(entry.bound(self._preferences) if isinstance(entry, Choice) else entry)
            self._form.addRow(label(entry.title), picker)

    def _add_switches(self, **titles: str) -> None:
        for key, title in titles.items():
            self._form.addRow(setting_check_box(self._preferences, key, title))

    def _shapes(self) -> list[Item]:
        settings, change = self._preferences.settings, self._preferences.change
        return [
            Item(
                title,
                partial(change, smoothing=parts, bars=bars),
                (settings.smoothing, settings.bars) == (parts, bars),
            )
            for title, (parts, bars) in _SHAPES.items()
        ]
