"""What each of the Analyzer's panels gives when it is saved or copied."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.spectrum.measurements import Measurements
from app.session.timeline.timeline import Timeline
from app.session.tuning.targets import Targets
from app.ui.actions.action import Action, Section
from app.ui.analyzer.measure import MeasureTable, draw_blocks, measure_lines
from app.ui.analyzer.spectrogram_export import SpectrogramExport
from app.ui.analyzer.spectrum import LiveSpectrum
from app.ui.analyzer.waveform import shown_wave
from app.ui.analyzer.zoom import levels_are_zoomed
from app.ui.paint.figure import Drawing
from app.ui.plots.figures import SpectrumFigure, WaveformFigure
from app.ui.plots.waveform import WaveformPlot
from app.ui.widgets.dialogs import Dialogs
from app.ui.widgets.pictures import Picture, spectrum_data


class Exports:
    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        timeline: Timeline,
        targets: Targets,
        dialogs: Dialogs,
        spectrum: LiveSpectrum,
        waveform: WaveformPlot,
        measure: MeasureTable,
        spectrogram: SpectrogramExport,
        measurements: Measurements,
    ) -> None:
        self._preferences = preferences
        self._notifications = notifications
        self._timeline = timeline
        self._targets = targets
        self._dialogs = dialogs
        self._spectrum = spectrum
        self._waveform = waveform
        self._measure = measure
        self._spectrogram = spectrogram
        self._measurements = measurements
        pictures = [
            Action(f"Export the {panel} as…", partial(self._export, panel), opens_dialog=True)
            for panel in ("spectrogram", "waveform")
        ]
        copy = Action(
            "Copy the measurements",
            self._copy,
            enabled=lambda: preferences.settings.shows("measure"),
            updated_by=[preferences.changed("show_measure", "solo")],
        )
        self.sections = [Section("File", *pictures), Section("Analysis/Measure", copy)]

    def picture(self, panel: str) -> Picture:
        """Return this panel's picture, or else the spectrum's, with the spectrum's data."""
        data = spectrum_data(self._spectrum.curves.snapshot)
        return Picture(self._drawing(panel), data, self._table())

    def _table(self) -> Drawing | None:
        """Return the Measure panel's figures for the frame on screen, if the panel is open."""
        settings = self._preferences.settings
        now = self._measurements.of_shown_frame() if settings.shows("measure") else None
        if now is None:
            return None
        return partial(draw_blocks, measure_lines(now, settings.naming, settings.a4_hz))

    def _drawing(self, panel: str) -> Drawing:
        settings, spectrum = self._preferences.settings, self._spectrum
        snapshot, shown = spectrum.curves.snapshot, self._timeline.shown
        assert shown
        if panel == "waveform":
            when = snapshot.when if shown.span_s else f"at {shown.time_s:.3f} s"
            caption = f"{when} · {shown.frame.rate_hz:.0f} Hz sample rate"
            wave = shown_wave(shown, settings.span_ms)
            return WaveformFigure(snapshot.source, caption, *wave, self._waveform.limit)
        if panel == "spectrogram":
            return self._spectrogram.figure()
        return SpectrumFigure(
            snapshot,
            range_hz=spectrum.range_hz,
            range_db=spectrum.range_db if levels_are_zoomed(settings) else None,
            log=settings.log_axis,
            smooth=settings.interpolate,
            peaks=settings.mark_peaks,
            markers_hz=tuple(spectrum.markers.places_hz),
            harmonics=settings.marker_harmonics,
            tuning=self._targets.tuning,
        )

    def show_menu(self, panel: str, where: QPoint, more: Sequence[Action]) -> None:
        """Offer to copy or export a plot's picture, and `more` after that."""
        menu, attempt = QMenu(self._spectrum.window()), self._notifications.attempt
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for title, job in (("Copy the picture", self._copy_picture), ("Export as…", self._export)):
            menu.addAction(title, partial(attempt, partial(job, panel)))
        menu.addSeparator()
        menu.addActions(more)
        menu.popup(where)

    def _copy_picture(self, panel: str) -> None:
        self.picture(panel).copy(self._preferences.settings, self._notifications)

    def _export(self, panel: str) -> None:
        if panel == "spectrogram":
            self._spectrogram.export()
            return
        picture = self.picture(panel)
        if panel != "spectrum":
            picture = replace(picture, data={})
        picture.export(self._preferences.settings, self._notifications, self._dialogs, panel)

    def _copy(self) -> None:
        blocks = ("\n".join("\t".join(line) for line in block) for block in self._measure.blocks)
        QGuiApplication.clipboard().setText("\n\n".join(blocks).replace("−", "-") + "\n")
        self._notifications.notify("The measurements are on the clipboard.")
