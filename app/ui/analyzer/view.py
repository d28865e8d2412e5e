"""The Analyzer view: its panels and their controls."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QToolButton, QVBoxLayout

from app.session.measurements import Measurements
from app.session.session import Session
from app.ui.actions.action import Action
from app.ui.analyzer.actions import AnalyzerActions
from app.ui.analyzer.calibrate import Calibrating
from app.ui.analyzer.dividers import Dividers
from app.ui.analyzer.exports import Exports
from app.ui.analyzer.keys import KeyStrip
from app.ui.analyzer.measure import WIDTH_EM, MeasureTable, measure_lines
from app.ui.analyzer.readout import Readout
from app.ui.analyzer.settings_panel import SettingsPanel
from app.ui.analyzer.spectrogram import LiveSpectrogram, set_colour_range
from app.ui.analyzer.spectrum import LiveSpectrum
from app.ui.analyzer.timeline import LookBackActions, Timeline
from app.ui.analyzer.waveform import LiveWaveform
from app.ui.analyzer.zoom import Zoom
from app.ui.paint.theme import Style
from app.ui.plots.plot import Range
from app.ui.view import View
from app.ui.widgets.controls import button, column, lay_out, layout_of, row, tool_button
from app.ui.widgets.pictures import Picture
from app.worker import Display
from dspcore import Frame

_READOUT_EM = (17, 7.5)
_KEYS_EM = 2.7
_LEAST_PLOT_EM = {"waveform": 5, "spectrum": 10, "spectrogram": 5}
_NO_LIMIT_PX = 2**24 - 1  # Qt's own


class AnalyzerView(View):
    name = "analyzer"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.readout, self.waveform = Readout(), LiveWaveform()
        self.spectrum, self.keys, self.spectrogram = LiveSpectrum(), KeyStrip(), LiveSpectrogram()
        self.zoom = Zoom(session.preferences, self.spectrum, self.spectrogram)
        self.measure, self.measurements = MeasureTable(), Measurements(session)
        self.timeline: Timeline | None = None  # these two are built when first wanted
        self.settings_panel: SettingsPanel | None = None
        self._presenting = False
        actions = AnalyzerActions(session, self.dialogs, self.zoom, self.spectrum, self.spectrogram)
        calibrating = Calibrating(session, self.dialogs, self.measurements)
        self._looking = LookBackActions(session, self.dialogs)
        self._exports = Exports(session, self.dialogs, self.spectrum, self.waveform, self.measure)
        self.sections += [*actions.sections, calibrating.section, *self._looking.sections]
        self.sections += self._exports.sections
        self.openers |= dict.fromkeys((".csv", ".txt"), actions.load)
        self.openers |= dict.fromkeys((".cal", ".frd"), calibrating.load)
        self._all_panels = row(button(actions.all_panels), None)
        self._top = row((self.readout, 0), (self.waveform, 1))
        self._middle = column((self.spectrum, 1), self.keys, self.spectrum.legend)
        layout_of(self._middle).setSpacing(0)
        self._bottom = column((self.spectrogram, 1))
        calibrate = _menu_button("Calibrate", calibrating.section.actions)
        self._measure_buttons = row(button(actions.reset_meter), calibrate, None)
        self._side = column((self.measure, 1), self._measure_buttons)
        divided = partial(Dividers, preferences=session.preferences)
        self._plots = divided(Qt.Orientation.Vertical, key="panel_heights")
        self._halves = divided(Qt.Orientation.Horizontal, key="panel_widths")
        self._plots.hold(self._top, self._middle, self._bottom)
        self._halves.hold(self._plots, self._side)
        self._body = row((self._halves, 1))
        lay_out(QVBoxLayout(self), (self.non_default_chips, self._all_panels, (self._body, 1)))
        self._connect(actions)

    def configure(self, style: Style, *, presenting: bool) -> None:
        settings, em = self.session.settings, style.em
        self._presenting = presenting
        for panel in (self.readout, self.keys, self.measure):
            panel.set_paint_style(style)
        self._update_ranges()
        self.waveform.configure(settings.span_ms, auto_gain=settings.auto_gain)
        self.spectrum.configure(settings, self.session.config.tuning)
        self.spectrogram.configure(
            settings.spectrogram_s, settings.colour_range_dbfs, pitch_line=settings.pitch_line
        )
        self.spectrogram.set_tuning(self.session.config.tuning)
        self.keys.set_axis(self.spectrum.range_hz, settings.a4_hz, log=settings.log_axis)
        for name, least_em in _LEAST_PLOT_EM.items():
            plot = getattr(self, name)
            plot.set_paint_style(style)
            plot.setMinimumHeight(round(least_em * em))
            plot.setVisible(settings.shows(name))
        if self.timeline:
            self.timeline.set_paint_style(style)
        self.spectrum.legend.setVisible(settings.shows("spectrum"))
        self.readout.setMinimumSize(*(round(side * em) for side in _READOUT_EM))
        self.readout.setVisible(not settings.solo)
        self.readout.set_detailed(not settings.shows("spectrum"))
        self.keys.setFixedHeight(round(_KEYS_EM * em))
        self.keys.setVisible(settings.show_keys and settings.solo in ("", "spectrum"))
        self.measure.setMinimumWidth(round(0.85 * WIDTH_EM * em))
        self._all_panels.setVisible(bool(settings.solo) and not presenting)
        self._measure_buttons.setVisible(not presenting)
        self._place_settings_panel()
        self._top.setVisible(settings.solo in ("", "waveform"))
        self._side.setVisible(settings.shows("measure"))
        self._plots.setVisible(settings.solo != "measure")
        self._place_timeline()
        self._plots.configure()
        self._halves.configure()

    def show_display(self, display: Display | None) -> None:
        session, settings, frozen = self.session, self.session.settings, self.session.frozen
        self._update_ranges()
        self.spectrum.show_display(display, session.scaling, session.reference, frozen=frozen)
        frame = self._frame_to_read(display) if display else None
        self.readout.show_tone(self.spectrum.tracker.strongest, session.scaling.tone_unit)
        self.readout.show_frame(frame, settings.tolerance_cents, frozen=frozen)
        self.waveform.show_display(display if settings.shows("waveform") else None, frozen=frozen)
        self.keys.show_frame(frame)
        self._update_spectrogram()
        if self.timeline and session.screen.past:
            self.timeline.show_past(session.screen.past)

    def on_source_changed(self) -> None:
        self.readout.tracker.reset()
        self.spectrum.clear()

    def refresh(self) -> None:
        settings = self.session.settings
        self._looking.selection.follow()
        self._place_timeline()
        self._update_spectrogram()
        if self.settings_panel:
            shown = self.session.shown
            self.settings_panel.show_spectrum(shown.spectrum if shown else None)
        if settings.shows("measure"):
            self.measurements.follow()
            now = self.measurements.current
            self.measure.show_blocks(
                measure_lines(now, settings.naming, settings.a4_hz) if now else []
            )

    def leave(self) -> None:
        if self._looking.selection.sounds():
            self.session.inputs.play_cue(None)

    def picture(self) -> Picture:
        return self._exports.picture(self.session.settings.solo)

    def _connect(self, actions: AnalyzerActions) -> None:
        for name in ("waveform", "spectrum", "spectrogram", "measure"):
            getattr(self, name).double_clicked.connect(partial(actions.swap_solo, name))
        menus = {
            "waveform": [],
            "spectrum": [*actions.zooming, actions.fit_levels, actions.peak_hold, actions.pin],
            "spectrogram": [*actions.zooming, actions.fit_colours, self._looking.select],
        }
        for name, more in menus.items():
            getattr(self, name).menu_requested.connect(partial(self._show_menu, name, more))
        self.spectrum.range_hz_changed.connect(self._on_range_hz_changed)
        screen, bar = self.session.screen, self.spectrogram.colour_bar
        bar.sigLevelsChanged.connect(
            lambda: set_colour_range(self.session.preferences, *bar.levels())
        )
        self.spectrogram.selection_started.connect(lambda: screen.set_frozen(True))
        self.spectrogram.places_chosen.connect(lambda places: screen.look_back(*places))

    def _show_menu(self, panel: str, more: list[Action], where: QPoint) -> None:
        if not self._presenting:
            self._exports.show_menu(panel, where, more)

    def _on_range_hz_changed(self, range_hz: Range) -> None:
        self.keys.set_axis(range_hz, self.session.settings.a4_hz, log=self.spectrum.log)

    def _update_ranges(self) -> None:
        shown = self.session.shown
        self.zoom.update(shown.frame.rate_hz if shown else None, self.session.calibration.offset_db)

    def _frame_to_read(self, display: Display) -> Frame:
        """A selection has no pitch of its own, so its one note is read at its label's peak."""
        frame = display.frame
        peaks = [tag.peak for tag in self.spectrum.tracker.tags if tag.midi and tag.peak]
        if not (display.span_s and frame.pitch_hz and peaks):
            return frame
        return replace(
            frame, pitch_hz=peaks[0].hz, target=display.config.tuning.target(peaks[0].hz)
        )

    def _update_spectrogram(self) -> None:
        session, screen = self.session, self.session.screen
        if session.settings.shows("spectrogram"):
            self.spectrogram.in_file = session.inputs.player is not None
            self.spectrogram.show_history(
                screen.columns, screen.column_count, screen.past, frozen=session.frozen
            )

    def _place_settings_panel(self) -> None:
        wanted = self.session.settings.show_settings and not self._presenting
        if wanted and not self.settings_panel:
            self.settings_panel = SettingsPanel(self.session.preferences)
            layout_of(self._body).addWidget(self.settings_panel)
        if self.settings_panel:
            self.settings_panel.setVisible(wanted)

    def _place_timeline(self) -> None:
        past = None if self._presenting else self.session.screen.past
        settings = self.session.settings
        if past and not self.timeline:
            self.timeline = Timeline(self.session, self._looking)
            self.timeline.set_paint_style(self.spectrum.paint_style)
            layout_of(self._bottom).addWidget(self.timeline)
        if self.timeline:
            self.timeline.setVisible(past is not None)
            # A file has its own strip, and the spectrogram does all that this one would.
            doubled = self.session.inputs.player is not None and settings.shows("spectrogram")
            self.timeline.set_strip_visible(not doubled)
            if past:
                self.timeline.show_past(past)
            else:
                self.timeline.forget()
        self._bottom.setVisible(settings.shows("spectrogram") or past is not None)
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
