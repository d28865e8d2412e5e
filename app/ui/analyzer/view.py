"""The Analyzer view: its panels and their controls."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QToolButton, QVBoxLayout

from app.session.analysis_control import AnalysisControl
from app.session.events import connect, observe
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.sound.calibrations import Calibrations
from app.session.sound.inputs import Inputs
from app.session.spectrum.measurements import Measurements
from app.session.spectrum.pinned import PinnedReference
from app.session.timeline.file_picture import FilePicture
from app.session.timeline.file_selection import FileSelection
from app.session.timeline.past_spectrogram import PastSpectrogram
from app.session.timeline.screen import Screen
from app.session.timeline.selection import Selection
from app.session.timeline.time_range import TimeRange
from app.session.tuning.targets import Targets
from app.ui.actions.action import Action
from app.ui.analyzer.actions import AnalyzerActions
from app.ui.analyzer.calibrate import CalibrationActions
from app.ui.analyzer.dividers import Dividers
from app.ui.analyzer.exports import Exports
from app.ui.analyzer.file_controls import FileActions, FileControls
from app.ui.analyzer.file_panel import FilePanel
from app.ui.analyzer.keys import KeyStrip
from app.ui.analyzer.measure import WIDTH_EM, MeasureTable, measure_lines
from app.ui.analyzer.readout import Readout
from app.ui.analyzer.settings_panel import SettingsPanel
from app.ui.analyzer.spectrogram import LiveSpectrogram, set_colour_range
from app.ui.analyzer.spectrogram_export import SpectrogramExport
from app.ui.analyzer.spectrum import LiveSpectrum
from app.ui.analyzer.timeline import LookBackActions, Timeline
from app.ui.analyzer.waveform import LiveWaveform
from app.ui.analyzer.zoom import Zoom
from app.ui.paint.appearance import Appearance
from app.ui.plots.image_plot import ImagePlot
from app.ui.view import View
from app.ui.widgets.controls import button, column, lay_out, layout_of, row, tool_button
from app.ui.widgets.pictures import Picture
from app.worker import Display
from dspcore import Frame

_READOUT_EM = (17, 7.5)
_KEYS_EM = 2.7
_LEAST_PLOT_EM = {"waveform": 5, "spectrum": 10, "spectrogram": 5}
_PANEL_KEYS = (
    "solo",
    "show_waveform",
    "show_spectrum",
    "show_keys",
    "show_spectrogram",
    "show_measure",
)
_SPECTROGRAM_KEYS = ("spectrogram_s", "colour_range_dbfs", "pitch_line")
_NO_LIMIT_PX = 2**24 - 1  # Qt's own


class AnalyzerView(View):
    name = "analyzer"

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        appearance: Appearance,
        screen: Screen,
        *,
        inputs: Inputs,
        analysis: AnalysisControl,
        targets: Targets,
        calibrations: Calibrations,
        reference: PinnedReference,
        measurements: Measurements,
        selection: Selection,
        past_spectrogram: PastSpectrogram,
        time_range: TimeRange,
        file_picture: FilePicture,
        file_selection: FileSelection,
    ) -> None:
        super().__init__(preferences, notifications, appearance, screen)
        self._inputs, self._targets, self._calibrations = inputs, targets, calibrations
        self._reference, self.measurements = reference, measurements
        self.readout, self.waveform = Readout(), LiveWaveform()
        self.spectrum, self.keys, self.spectrogram = LiveSpectrum(), KeyStrip(), LiveSpectrogram()
        self.file_panel = FilePanel(
            preferences, inputs, screen, file_picture, time_range, file_selection
        )
        self._spectrograms = self.spectrogram, self.file_panel.spectrogram
        self.zoom = Zoom(
            preferences, screen, calibrations, time_range, self.spectrum, self._spectrograms
        )
        self.measure = MeasureTable()
        self.timeline: Timeline | None = None  # these two are built when first wanted
        self.settings_panel: SettingsPanel | None = None
        dialogs = self.dialogs
        actions = AnalyzerActions(
            preferences,
            notifications,
            screen,
            analysis,
            reference,
            dialogs,
            self.zoom,
            self.spectrum,
            self._shown_spectrogram,
        )
        calibrating = CalibrationActions(notifications, calibrations, measurements, dialogs)
        looking = LookBackActions(preferences, inputs, screen, selection, file_selection, dialogs)
        moving = FileActions(inputs, time_range, file_selection, self.zoom.remember)
        self._looking, self._file_actions = looking, moving
        on_selection = looking.hear, looking.loop, looking.save, moving.to_selection
        self.file_controls = FileControls(
            preferences, file_selection, (*on_selection, looking.select, moving.whole)
        )
        export = SpectrogramExport(
            preferences,
            notifications,
            inputs,
            screen,
            file_picture,
            time_range,
            dialogs,
            self.file_panel,
        )
        self._exports = Exports(
            preferences,
            notifications,
            screen,
            targets,
            reference,
            dialogs,
            self.spectrum,
            self.waveform,
            self.measure,
            export,
            measurements,
        )
        self.sections += [*actions.sections, calibrating.section, *self._looking.sections]
        self.sections += [*moving.sections, *self._exports.sections]
        self.openers |= dict.fromkeys((".csv", ".txt"), reference.load)
        self.openers |= dict.fromkeys((".cal", ".frd"), calibrating.load)
        self._all_panels = row(button(actions.all_panels), None)
        self._top = row((self.readout, 0), (self.waveform, 1))
        self._middle = column((self.spectrum, 1), self.keys, self.spectrum.legend)
        layout_of(self._middle).setSpacing(0)
        self._bottom = column((self.spectrogram, 1), (self.file_panel, 1), self.file_controls)
        calibrate = _menu_button("Calibrate", calibrating.section.actions)
        self._measure_buttons = row(button(actions.reset_meter), calibrate, None)
        self._side = column((self.measure, 1), self._measure_buttons)
        divided = partial(Dividers, preferences=preferences)
        self._plots = divided(Qt.Orientation.Vertical, key="panel_heights")
        self._halves = divided(Qt.Orientation.Horizontal, key="panel_widths")
        self._plots.hold(self._top, self._middle, self._bottom)
        self._halves.hold(self._plots, self._side)
        self._body = row((self._halves, 1))
        lay_out(QVBoxLayout(self), (self.non_default_chips, self._all_panels, (self._body, 1)))
        self._connect_widgets(actions)
        self._connect_models()
        past_spectrogram.rewritten.connect(self.spectrogram.update_axes)

    def show_display(self, display: Display | None) -> None:
        settings, frozen = self._preferences.settings, self._screen.frozen
        scaling = self._calibrations.scaling
        self.spectrum.show_display(display, scaling, self._reference.curve, frozen=frozen)
        frame = self._frame_to_read(display) if display else None
        self.readout.show_tone(self.spectrum.tracker.strongest, scaling.tone_unit)
        self.readout.show_frame(frame, settings.tolerance_cents, frozen=frozen)
        self.waveform.show_display(display if settings.shows("waveform") else None, frozen=frozen)
        self.keys.show_frame(frame)
        self._update_spectrogram()
        if self.settings_panel:
            self.settings_panel.show_spectrum(display.spectrum if display else None)

    def animate(self) -> bool:
        return self.file_panel.update_plots()

    def picture(self) -> Picture:
        return self._exports.picture(self._preferences.settings.solo)

    def _connect_models(self) -> None:
        changed, screen = self._preferences.changed, self._screen
        source, tuning = self._inputs.source_changed, self._targets.tuning_changed
        style, presenting = self._appearance.style_changed, self._appearance.presenting_changed
        panels = changed(*_PANEL_KEYS)
        observe(self._on_style_changed, style)
        observe(self._place_panels, panels, presenting)
        observe(self._place_settings_panel, changed("show_settings"), presenting)
        observe(
            self._place_timeline,
            screen.past_changed,
            screen.frozen_changed,
            panels,
            source,
            style,
            presenting,
        )
        observe(self._configure_waveform, changed("span_ms", "auto_gain"))
        observe(self._configure_spectrum, changed(*LiveSpectrum.DEPENDS_ON), tuning)
        observe(self._configure_spectrogram, changed(*_SPECTROGRAM_KEYS), tuning)
        observe(self._update_key_axis, changed("a4_hz"), self.zoom.changed)
        observe(self._update_measure, self.measurements.current_changed, changed("naming", "a4_hz"))
        source.connect(self._on_source_changed)
        screen.analysis_changed.connect(self.readout.tracker.reset)  # no note lingers over a seek
        screen.columns_changed.connect(self._on_columns_changed)
        connect(
            self.invalidate,
            changed("tolerance_cents"),
            self._calibrations.scaling_changed,
            self._reference.curve_changed,
            screen.past_changed,
            self.zoom.changed,
            panels,
            style,
        )

    def _on_style_changed(self) -> None:
        style = self._appearance.style
        for panel in (self.readout, self.keys, self.measure, self.file_panel):
            panel.set_paint_style(style)
        for name, least_em in _LEAST_PLOT_EM.items():
            plot = getattr(self, name)
            plot.set_paint_style(style)
            plot.setMinimumHeight(round(least_em * style.em))
        if self.timeline:
            self.timeline.set_paint_style(style)
        self.readout.setMinimumSize(*(round(side * style.em) for side in _READOUT_EM))
        self.keys.setFixedHeight(round(_KEYS_EM * style.em))
        self.measure.setMinimumWidth(round(0.85 * WIDTH_EM * style.em))

    def _on_source_changed(self) -> None:
        """Forget what lingers of the old source's sound."""
        self.readout.tracker.reset()
        self.spectrum.clear()
        self.zoom.forget()
        self.invalidate()

    def _on_columns_changed(self) -> None:
        if self._screen.frozen:  # a paused file's last columns may come after its last frame
            self.invalidate()

    def _configure_waveform(self) -> None:
        settings = self._preferences.settings
        self.waveform.configure(settings.span_ms, auto_gain=settings.auto_gain)

    def _configure_spectrum(self) -> None:
        self.spectrum.configure(self._preferences.settings, self._targets.tuning)
        self.invalidate()

    def _configure_spectrogram(self) -> None:
        settings = self._preferences.settings
        self.spectrogram.configure(
            settings.spectrogram_s, settings.colour_range_dbfs, pitch_line=settings.pitch_line
        )
        self.spectrogram.set_tuning(self._targets.tuning)
        self.file_panel.configure(settings, self._targets.tuning)
        self.invalidate()

    def _update_key_axis(self) -> None:
        a4_hz = self._preferences.settings.a4_hz
        self.keys.set_axis(self.spectrum.range_hz, a4_hz, log=self.spectrum.log)

    def _update_measure(self) -> None:
        settings, now = self._preferences.settings, self.measurements.current
        self.measure.show_blocks(measure_lines(now, settings.naming, settings.a4_hz) if now else [])

    def _place_panels(self) -> None:
        settings, presenting = self._preferences.settings, self._appearance.presenting
        for name in ("waveform", "spectrum"):
            getattr(self, name).setVisible(settings.shows(name))
        self.spectrum.legend.setVisible(settings.shows("spectrum"))
        self.readout.setVisible(not settings.solo)
        self.readout.set_detailed(not settings.shows("spectrum"))
        self.keys.setVisible(settings.show_keys and settings.solo in ("", "spectrum"))
        self._all_panels.setVisible(bool(settings.solo) and not presenting)
        self._measure_buttons.setVisible(not presenting)
        self._top.setVisible(settings.solo in ("", "waveform"))
        self._side.setVisible(settings.shows("measure"))
        self._plots.setVisible(settings.solo != "measure")
        self._plots.apply_shares()
        self._halves.apply_shares()

    def _connect_widgets(self, actions: AnalyzerActions) -> None:
        for name in ("waveform", "spectrum", "spectrogram", "measure"):
            getattr(self, name).double_clicked.connect(partial(actions.swap_solo, name))
        both = [actions.fit_colours, actions.sharp, self._looking.select]
        menus = {
            "waveform": [],
            "spectrum": [*actions.zooming, actions.fit_levels, actions.peak_hold, actions.pin],
            "spectrogram": [*actions.zooming, *both],
        }
        for name, more in menus.items():
            getattr(self, name).menu_requested.connect(partial(self._show_menu, name, more))
        more = [*self._file_actions.zooming, *both]
        for plot in self.file_panel.plots:
            plot.double_clicked.connect(partial(actions.swap_solo, "spectrogram"))
            plot.menu_requested.connect(partial(self._show_menu, "spectrogram", more))
        self.file_panel.waveform.box.zoom_started.connect(self.zoom.remember)
        screen, preferences = self._screen, self._preferences
        for spectrogram in self._spectrograms:
            spectrogram.range_dbfs_dragged.connect(partial(set_colour_range, preferences))
        self.spectrogram.selection_started.connect(lambda: screen.set_frozen(True))
        self.spectrogram.places_chosen.connect(lambda places: screen.look_back(*places))

    def _show_menu(self, panel: str, more: list[Action], where: QPoint) -> None:
        if not self._appearance.presenting:
            self._exports.show_menu(panel, where, more)

    def _frame_to_read(self, display: Display) -> Frame:
        """A selection has no pitch of its own, so its one note is read at its label's peak."""
        frame = display.frame
        peaks = [tag.peak for tag in self.spectrum.tracker.tags if tag.midi and tag.peak]
        if not (display.span_s and frame.pitch_hz and peaks):
            return frame
        return replace(
            frame, pitch_hz=peaks[0].hz, target=display.config.tuning.target(peaks[0].hz)
        )

    def _shown_spectrogram(self) -> ImagePlot:
        return self.file_panel.spectrogram if self._inputs.player else self.spectrogram

    def _update_spectrogram(self) -> None:
        self.file_panel.update_plots()
        if not self.spectrogram.isHidden():
            self.spectrogram.show_history(self._screen)

    def _place_settings_panel(self) -> None:
        wanted = self._preferences.settings.show_settings and not self._appearance.presenting
        if wanted and not self.settings_panel:
            self.settings_panel = SettingsPanel(self._preferences)
            layout_of(self._body).addWidget(self.settings_panel)
            self.invalidate()  # which fills in its resolution
        if self.settings_panel:
            self.settings_panel.setVisible(wanted)

    def _place_timeline(self) -> None:
        """A file has its own picture and controls, and any other source the look back."""
        settings, presenting = self._preferences.settings, self._appearance.presenting
        in_file, has_plot = self._inputs.player is not None, settings.shows("spectrogram")
        past = None if presenting or in_file else self._screen.past
        has_controls = in_file and not presenting and (has_plot or self._screen.frozen)
        self.spectrogram.setVisible(has_plot and not in_file)
        self.file_panel.setVisible(has_plot and in_file)
        self.file_controls.setVisible(has_controls)
        self._plots.set_key("file_panel_heights" if in_file else "panel_heights")
        if past and not self.timeline:
            self.timeline = Timeline(self._screen, self._looking)
            self.timeline.set_paint_style(self.spectrum.paint_style)
            layout_of(self._bottom).addWidget(self.timeline)
        if self.timeline:
            self.timeline.setVisible(past is not None)
            if past:
                self.timeline.show_past(past)
            else:
                self.timeline.forget()
        self._bottom.setVisible(has_plot or has_controls or past is not None)
        # A pane that has lost its plot takes no more room than its controls need.
        for pane, name in ((self._middle, "spectrum"), (self._bottom, "spectrogram")):
            needed = max(pane.minimumSizeHint().height(), 0)
            pane.setMaximumHeight(_NO_LIMIT_PX if settings.shows(name) else needed)


def _menu_button(text: str, actions: list[Action]) -> QToolButton:
    widget = tool_button(text)
    menu = QMenu(widget)
    menu.addActions(actions)
    widget.clicked.connect(lambda: menu.popup(widget.mapToGlobal(widget.rect().bottomLeft())))
    return widget
