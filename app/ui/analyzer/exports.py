"""What each of the Analyzer's panels gives when it is saved or copied."""

from functools import partial

from PySide6.QtGui import QGuiApplication

from app.errors import UserError
from app.formats.spectrum import Curve
from app.session.session import Session
from app.ui.actions.action import Action, Section
from app.ui.analyzer.figures import SpectrogramFigure, WaveformFigure
from app.ui.analyzer.measure import MeasureTable
from app.ui.analyzer.spectrum import SpectrumPlot
from app.ui.analyzer.waveform import WaveformPlot, shown_wave
from app.ui.paint.figure import Drawing
from app.ui.paint.spectrum_figure import SpectrumFigure
from app.ui.widgets.dialogs import Dialogs
from app.ui.widgets.pictures import Picture, spectrum_data
from dspcore.arrays import power_to_dbfs


class Exports:
    def __init__(
        self,
        session: Session,
        dialogs: Dialogs,
        spectrum: SpectrumPlot,
        waveform: WaveformPlot,
        measure: MeasureTable,
    ) -> None:
        self._session, self._dialogs = session, dialogs
        self._spectrum, self._waveform, self._measure = spectrum, waveform, measure
        pictures = [
            Action(f"Export the {panel} as…", partial(self._export, panel))
            for panel in ("spectrogram", "waveform")
        ]
        copy = Action(
            "Copy the measurements", self._copy, enabled=lambda: session.settings.shows("measure")
        )
        self.sections = [Section("File", *pictures), Section("Measure", copy)]

    def picture(self, panel: str) -> Picture:
        """Return this panel's picture, or else the spectrum's, with the spectrum's data."""
        return Picture(self._drawing(panel), spectrum_data(self._session.snapshot()))

    def _drawing(self, panel: str) -> Drawing:
        session, settings, spectrum = self._session, self._session.settings, self._spectrum
        snapshot, shown = session.snapshot(), session.shown
        assert shown
        if panel == "waveform":
            caption = f"{snapshot.when} · {shown.frame.rate_hz:.0f} Hz sample rate"
            if not shown.span_s:
                caption = caption.replace(snapshot.when, f"at {shown.time_s:.3f} s")
            wave = shown_wave(shown, settings.span_ms)
            return WaveformFigure(snapshot.source, caption, *wave, self._waveform.limit)
        if panel == "spectrogram":
            columns = [one for one in session.screen.columns if one.position <= shown.position]
            if not columns:
                raise UserError("The spectrogram is empty. Let some sound pass and try again.")
            seconds = shown.average_s if shown.span_s else settings.spectrogram_s
            columns = columns[-round(seconds / columns[-1].duration_s) :]
            return SpectrogramFigure(snapshot, columns, spectrum.range_hz, settings)
        behind = [session.reference] if session.reference else []
        if (held := shown.held_power) is not None:
            behind.append(Curve("Peak hold", snapshot.spectrum.frequency_hz, power_to_dbfs(held)))
        return SpectrumFigure(
            snapshot,
            spectrum.range_hz,
            settings.log_axis,
            tuple(behind),
            spectrum.levels.range_db if spectrum.levels.zoomed else None,
            settings.mark_peaks,
            spectrum.marks,
            spectrum.marks.lines,
        )

    def _export(self, panel: str) -> None:
        if panel == "spectrogram" and not self._session.config.spectrogram:
            raise UserError("The spectrogram is switched off. Show it from the View menu first.")
        Picture(self._drawing(panel)).export(self._session, self._dialogs, panel)

    def _copy(self) -> None:
        blocks = ("\n".join("\t".join(line) for line in block) for block in self._measure.blocks)
        QGuiApplication.clipboard().setText("\n\n".join(blocks).replace("−", "-") + "\n")
        self._session.notices.tell("The measurements are on the clipboard.")
