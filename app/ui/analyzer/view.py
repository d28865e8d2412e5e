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
from app.session.spectrum.measurements import Measurements
from app.session.spectrum.pinned import PinnedReference
from app.session.timeline.chart import Chart
from app.session.timeline.timeline import Timeline
from app.session.tuning.targets import Targets
from app.ui.actions.action import Action
from app.ui.analyzer.actions import AnalyzerActions
from app.ui.analyzer.calibrate import CalibrationActions
from app.ui.analyzer.dividers import Dividers
from app.ui.analyzer.exports import Exports
from app.ui.analyzer.keys import KeyStrip
from app.ui.analyzer.measure import WIDTH_EM, MeasureTable, measure_lines
from app.ui.analyzer.readout import Readout
from app.ui.analyzer.settings_panel import SettingsPanel
from app.ui.analyzer.spectrogram_export import SpectrogramExport
from app.ui.analyzer.spectrum import LiveSpectrum
from app.ui.analyzer.waveform import LiveWaveform
from app.ui.analyzer.zoom import Zoom
from app.ui.paint.appearance import Appearance
from app.ui.timeline.actions import SelectionActions, TimeZoomActions
from app.ui.timeline.chart_actions import ChartActions
from app.ui.timeline.panel import TimePanel
from app.ui.timeline.selection_bar import SelectionBar
from app.ui.view import View
from app.ui.widgets.controls import button, column, lay_out, layout_of, row, tool_button
from app.ui.widgets.pictures import Picture
from app.worker import Display
from dspcore import Frame

_READOUT_EM = (20, 6)
_KEYS_EM = 2.1
_LEAST_PLOT_EM = {"waveform": 5, "spectrum": 10}
_PANEL_KEYS = (
    "solo",
    "show_note",
    "show_waveform",
    "show_spectrum",
    "show_keys",
    "show_spectrogram",
    "show_measure",
)
# This is Qt's value for a widget with no maximum size.
_NO_LIMIT_PX = 2**24 - 1


class AnalyzerView(View):
    name = "analyzer"

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        appearance: Appearance,
        timeline: Timeline,
        *,
        chart: Chart,
        analysis: AnalysisControl,
        targets: Targets,
        calibrations: Calibrations,
        reference: PinnedReference,
        measurements: Measurements,
    ) -> None:
        super().__init__(preferences, notifications, appearance, timeline)
        self._targets = targets
        self._calibrations = calibrations
        self._reference = reference
        self.measurements = measurements
        self.readout = Readout()
        self.waveform = LiveWaveform()
        self.spectrum = LiveSpectrum()
        self.keys = KeyStrip()
        self.time_panel = TimePanel(preferences, notifications, timeline, chart)
        self.spectrogram = self.time_panel.spectrogram
        self.zoom = Zoom(preferences, timeline, calibrations, self.spectrum, self.time_panel)
        self.measure = MeasureTable()
        self.settings_panel: SettingsPanel | None = None  # built when first wanted
        dialogs = self.dialogs
        actions = AnalyzerActions(
            preferences,
            notifications,
            timeline,
            analysis,
            reference,
            dialogs,
            self.zoom,
            self.spectrum,
            self.spectrogram,
        )
        calibrating = CalibrationActions(notifications, calibrations, measurements, dialogs)
        selecting = SelectionActions(preferences, notifications, timeline, dialogs)
        charting = ChartActions(preferences, notifications, timeline, chart, dialogs)
        zooming = TimeZoomActions(timeline, self.zoom.remember)
        self.selection_bar = SelectionBar(
            timeline, (selecting.hear, selecting.save, zooming.to_selection, selecting.clear)
        )
        self._exports = Exports(
            preferences,
            notifications,
            timeline,
            targets,
            dialogs,
            self.spectrum,
            self.waveform,
            self.measure,
            SpectrogramExport(preferences, notifications, timeline, dialogs, self.time_panel),
            measurements,
        )
        self.sections += [*actions.sections, calibrating.section, *selecting.sections]
        self.sections += [*zooming.sections, *charting.sections, *self._exports.sections]
        self.openers |= dict.fromkeys((".csv", ".txt"), reference.load)
        self.openers |= dict.fromkeys((".cal", ".frd"), calibrating.load)
        self._all_panels = row(button(actions.all_panels), None)
        self._top = row((self.readout, 0), (self.waveform, 1))
        self._middle = column((self.spectrum, 1), self.keys)
        layout_of(self._middle).setSpacing(0)
        self._bottom = column((self.time_panel, 1), self.selection_bar)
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
        self._connect_widgets(actions, [*zooming.zooming, selecting.select, *charting.in_menu])
        self._connect_models()

    def show_display(self, display: Display | None) -> None:
        settings, frozen = self._preferences.settings, self._timeline.frozen
        scaling, reference = self._calibrations.scaling, self._reference.curve
        if display:
            snapshot = self._timeline.snapshot(display)
            self.spectrum.show_snapshot(snapshot, display.frame.time_s, reference, frozen=frozen)
        else:
            self.spectrum.show_no_sound(scaling, reference)
        frame = self._frame_to_read(display) if display else None
        self.readout.show_tone(self.spectrum.tracker.strongest, scaling.tone_unit)
        self.readout.show_frame(frame, settings.tolerance_cents, frozen=frozen)
        self.waveform.show_display(display if settings.shows("waveform") else None, frozen=frozen)
        self.keys.show_frame(frame)
        self.time_panel.update_plots()
        if self.settings_panel:
            self.settings_panel.show_spectrum(display.spectrum if display else None)

    def animate(self) -> bool:
        return self.time_panel.update_plots()

    def picture(self) -> Picture:
        if self.is_stale:  # or its curves would be of an earlier frame than its figures
            self.show_display(self._timeline.shown)
        return self._exports.picture(self._preferences.settings.solo)

    def _connect_models(self) -> None:
        changed, timeline = self._preferences.changed, self._timeline
        source, tuning = timeline.transport_changed, self._targets.tuning_changed
        style, presenting = self._appearance.style_changed, self._appearance.presenting_changed
        panels = changed(*_PANEL_KEYS)
        observe(self._on_style_changed, style)
        observe(self._place_panels, panels, presenting)
        observe(self._place_settings_panel, changed("show_settings"), presenting)
        observe(self._place_timeline, timeline.selection_changed, panels, source, style, presenting)
        observe(self._configure_waveform, changed("span_ms", "auto_gain"))
        observe(self._configure_spectrum, changed(*LiveSpectrum.DEPENDS_ON), tuning)
        observe(self._configure_spectrogram, tuning)
        observe(self._update_key_axis, changed("a4_hz"), self.zoom.changed)
        observe(self._update_measure, self.measurements.current_changed, changed("naming", "a4_hz"))
        source.connect(self._on_source_changed)
        # No note lingers over a seek.
        timeline.history.analysis_changed.connect(self.readout.tracker.reset)
        connect(
            self.invalidate,
            changed("tolerance_cents"),
            self._calibrations.scaling_changed,
            self._reference.curve_changed,
            self.zoom.changed,
            panels,
            style,
        )

    def _on_style_changed(self) -> None:
        style = self._appearance.style
        for panel in (self.readout, self.keys, self.measure, self.time_panel):
            panel.set_paint_style(style)
        for name, least_em in _LEAST_PLOT_EM.items():
            plot = getattr(self, name)
            plot.set_paint_style(style)
            plot.setMinimumHeight(round(least_em * style.em))
        self.readout.setMinimumSize(*(round(side * style.em) for side in _READOUT_EM))
        self.keys.setFixedHeight(round(_KEYS_EM * style.em))
        self.measure.setMinimumWidth(round(0.85 * WIDTH_EM * style.em))

    def _on_source_changed(self) -> None:
        """Forget what lingers of the old source's sound."""
        self.readout.tracker.reset()
        self.spectrum.clear()
        self.zoom.forget()
        self.invalidate()

    def _configure_waveform(self) -> None:
        settings = self._preferences.settings
        self.waveform.configure(settings.span_ms, auto_gain=settings.auto_gain)

    def _configure_spectrum(self) -> None:
        self.spectrum.configure(self._preferences.settings, self._targets.tuning)
        self.invalidate()

    def _configure_spectrogram(self) -> None:
        self.spectrogram.tuning = self._targets.tuning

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
        self.readout.setVisible(settings.shows("note"))
        self.readout.set_detailed(not settings.shows("spectrum"))
        self.keys.setVisible(settings.show_keys and settings.solo in ("", "spectrum"))
        self._all_panels.setVisible(bool(settings.solo) and not presenting)
        self._measure_buttons.setVisible(not presenting)
        self._top.setVisible(settings.shows("note") or settings.shows("waveform"))
        self._side.setVisible(settings.shows("measure"))
        self._plots.setVisible(settings.solo != "measure")
        self._plots.apply_shares()
        self._halves.apply_shares()

    def _connect_widgets(self, actions: AnalyzerActions, on_time: list[Action]) -> None:
        self.measure.double_clicked.connect(partial(actions.swap_solo, "measure"))
        on_spectrum = [*actions.zooming, actions.fit_levels, *actions.comparing]
        for name, widget, more in (
            ("waveform", self.waveform, []),
            ("spectrum", self.spectrum, on_spectrum),
            ("spectrogram", self.time_panel, [*on_time, actions.fit_colours, actions.sharp]),
        ):
            widget.double_clicked.connect(partial(actions.swap_solo, name))
            widget.menu_requested.connect(partial(self._show_menu, name, more))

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

    def _place_settings_panel(self) -> None:
        wanted = self._preferences.settings.show_settings and not self._appearance.presenting
        if wanted and not self.settings_panel:
            self.settings_panel = SettingsPanel(self._preferences)
            layout_of(self._body).addWidget(self.settings_panel)
            # The next frame fills in the panel's line about the width of a bin.
            self.invalidate()
        if self.settings_panel:
            self.settings_panel.setVisible(wanted)

    def _place_timeline(self) -> None:
        settings, timeline = self._preferences.settings, self._timeline
        has_plot = settings.shows("spectrogram")
        has_bar = timeline.selection is not None and not self._appearance.presenting
        self.time_panel.setVisible(has_plot)
        self.selection_bar.setVisible(has_bar)
        self._bottom.setVisible(has_plot or has_bar)
        self._plots.set_key(timeline.transport.heights_key)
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
