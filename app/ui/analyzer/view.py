"""The Analyzer view: its panels and their controls."""

from collections.abc import Mapping

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QVBoxLayout

from app.session.session import Session
from app.ui.analyzer.keys import KeyStrip
from app.ui.analyzer.readout import Readout
from app.ui.analyzer.spectrogram import SpectrogramPlot
from app.ui.analyzer.spectrum import SpectrumPlot
from app.ui.analyzer.waveform import WaveformPlot
from app.ui.paint.theme import BASE_FONT_PX, Look
from app.ui.view import View
from app.ui.widgets import choices
from app.ui.widgets.controls import button, label, lay_out, row, setting_combo
from app.worker import Display
from dspcore.fourier.spectrum import FFT_SIZES

_READOUT_EM = (17, 7.5)
_KEYS_EM = 2.9


class AnalyzerView(View):
    def __init__(self, session: Session, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._session = session
        self.readout = Readout()
        self.waveform = WaveformPlot()
        self.spectrum = SpectrumPlot(session)
        self.keys = KeyStrip()
        self.spectrogram = SpectrogramPlot(session)
        combos = (choices.FFT_SIZE, choices.WINDOW, choices.AVERAGE)
        self._controls = row(
            *(setting_combo(session.preferences, choice) for choice in combos),
            *(button(actions[name]) for name in ("peak_hold", "log_axis", "note_ticks", "pin")),
            None,
            label("Waveform", "muted"),
            setting_combo(session.preferences, choices.SPAN),
        )
        top = row((self.readout, 0), (self.waveform, 1))
        panels = ((top, 24), self._controls, (self.spectrum, 50), self.keys, (self.spectrogram, 26))
        lay_out(QVBoxLayout(self), panels)

    def configure(self, look: Look, *, presenting: bool) -> None:
        settings, em = self._session.settings, BASE_FONT_PX * look.scale
        for panel in (self.readout, self.waveform, self.spectrum, self.keys, self.spectrogram):
            panel.set_look(look)
        self.waveform.configure(settings)
        self.readout.setMinimumSize(*(round(side * em) for side in _READOUT_EM))
        self.keys.setFixedHeight(round(_KEYS_EM * em))
        self._controls.setVisible(not presenting)
        self.waveform.setVisible(settings.show_waveform)
        self.spectrum.setVisible(settings.show_spectrum)
        self.keys.setVisible(settings.show_keys)
        self.spectrogram.setVisible(settings.show_spectrogram)

    def show_display(self, display: Display | None) -> None:
        settings, frame = self._session.settings, display.frame if display else None
        self.readout.show_frame(frame, settings.tolerance_cents, frozen=self._session.frozen)
        if settings.show_waveform:
            self.waveform.show_frame(frame)
        self.spectrum.show_display(display)
        self.keys.show_frame(frame)
        self.spectrogram.refresh()

    def nudge(self, across: int, up: int) -> bool:
        index = FFT_SIZES.index(self._session.settings.fft_size) + up
        if up and 0 <= index < len(FFT_SIZES):
            self._session.preferences.change(fft_size=FFT_SIZES[index])
            self._session.notices.tell(f"FFT size {FFT_SIZES[index]}")
        return bool(up)
