"""The Analyzer view: its panels and their controls."""

from PySide6.QtWidgets import QVBoxLayout

from app.formats.spectrum import Curve
from app.session.session import Session
from app.ui.analyzer.actions import AVERAGE, FFT_SIZE, SPAN, WINDOW, AnalyzerActions
from app.ui.analyzer.keys import KeyStrip
from app.ui.analyzer.readout import Readout
from app.ui.analyzer.spectrogram import SpectrogramPlot
from app.ui.analyzer.spectrum import SpectrumPlot
from app.ui.analyzer.waveform import WaveformPlot
from app.ui.paint.figure import SpectrumFigure
from app.ui.paint.theme import BASE_FONT_PX, Look
from app.ui.view import View
from app.ui.widgets.controls import button, label, lay_out, row, setting_combo
from app.ui.widgets.pictures import Picture, spectrum_data
from app.ui.widgets.wrapping import WrappingRow
from app.worker import Display
from dspcore.arrays import power_to_dbfs

_READOUT_EM = (17, 7.5)
_KEYS_EM = 2.9


class AnalyzerView(View):
    name = "analyzer"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.readout = Readout()
        self.waveform = WaveformPlot()
        self.spectrum = SpectrumPlot(session)
        self.keys = KeyStrip()
        self.spectrogram = SpectrogramPlot(session)
        actions = AnalyzerActions(session, self.dialogs, self.spectrum)
        self.sections += actions.sections
        self.openers |= {".csv": actions.load, ".txt": actions.load}
        self._controls = WrappingRow(
            *(setting_combo(session.preferences, choice) for choice in (FFT_SIZE, WINDOW, AVERAGE)),
            *map(button, (actions.peak_hold, actions.log_axis, actions.note_ticks, actions.pin)),
            None,
            label("Waveform", "muted"),
            setting_combo(session.preferences, SPAN),
        )
        top = row((self.readout, 0), (self.waveform, 1))
        panels = ((top, 24), self._controls, (self.spectrum, 50), self.keys, (self.spectrogram, 26))
        lay_out(QVBoxLayout(self), (self.departures, *panels))

    def configure(self, look: Look, *, presenting: bool) -> None:
        settings, em = self.session.settings, BASE_FONT_PX * look.scale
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
        settings, frame = self.session.settings, display.frame if display else None
        self.readout.show_frame(frame, settings.tolerance_cents, frozen=self.session.frozen)
        if settings.show_waveform:
            self.waveform.show_frame(frame)
        self.spectrum.show_display(display)
        self.keys.show_frame(frame)
        self.spectrogram.refresh()

    def picture(self) -> Picture:
        session = self.session
        snapshot = session.snapshot()
        behind = [session.reference] if session.reference else []
        if session.shown and (held := session.shown.held_power) is not None:
            behind.append(Curve("Peak hold", snapshot.spectrum.frequency_hz, power_to_dbfs(held)))
        range_hz = self.spectrum.range_hz if self.spectrum.zoom_hz else None
        figure = SpectrumFigure(snapshot, range_hz, session.settings.log_axis, tuple(behind))
        return Picture(figure, spectrum_data(snapshot))
