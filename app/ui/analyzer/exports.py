"""What each of the Analyzer's panels gives when it is saved or copied."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

from app.errors import UserError
from app.session.session import Session
from app.ui.actions.action import Action, Section
from app.ui.analyzer.measure import MeasureTable
from app.ui.analyzer.spectrum import LiveSpectrum
from app.ui.analyzer.waveform import shown_wave
from app.ui.analyzer.zoom import levels_are_zoomed
from app.ui.paint.figure import Drawing
from app.ui.plots.figures import SpectrogramFigure, SpectrumFigure, WaveformFigure
from app.ui.plots.waveform import WaveformPlot
from app.ui.widgets.dialogs import Dialogs
from app.ui.widgets.pictures import Picture, spectrum_data


class Exports:
    def __init__(
        self,
        session: Session,
        dialogs: Dialogs,
        spectrum: LiveSpectrum,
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
        self.sections = [Section("File", *pictures), Section("Analysis/Measure", copy)]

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
            return SpectrogramFigure(
                snapshot,
                columns,
                spectrum.range_hz,
                settings.colour_range_dbfs,
                settings.log_axis,
                settings.pitch_line,
            )
        return SpectrumFigure(
            snapshot,
            range_hz=spectrum.range_hz,
            range_db=spectrum.range_db if levels_are_zoomed(settings) else None,
            log=settings.log_axis,
            smooth=settings.interpolate,
            peaks=settings.mark_peaks,
            reference=session.reference,
            held_power=shown.held_power,
            markers_hz=tuple(spectrum.markers.places_hz),
            harmonics=settings.marker_harmonics,
            tuning=session.config.tuning,
        )

    def show_menu(self, panel: str, where: QPoint, more: Sequence[Action]) -> None:
        """Offer to copy or export a plot's picture, and `more` after that."""
        menu, attempt = QMenu(self._spectrum.window()), self._session.notifications.attempt
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for title, job in (("Copy the picture", self._copy_picture), ("Export as…", self._export)):
            menu.addAction(title, partial(attempt, partial(job, panel)))
        menu.addSeparator()
        menu.addActions(more)
        menu.popup(where)

    def _copy_picture(self, panel: str) -> None:
        self.picture(panel).copy(self._session)

    def _export(self, panel: str) -> None:
        if panel == "spectrogram" and not self._session.config.spectrogram:
            raise UserError("The spectrogram is switched off. Show it from the View menu first.")
        picture = self.picture(panel) if panel == "spectrum" else Picture(self._drawing(panel))
        picture.export(self._session, self._dialogs, panel)

    def _copy(self) -> None:
        blocks = ("\n".join("\t".join(line) for line in block) for block in self._measure.blocks)
        QGuiApplication.clipboard().setText("\n\n".join(blocks).replace("−", "-") + "\n")
        self._session.notifications.notify("The measurements are on the clipboard.")
