"""The Analyzer view: its panels and their controls."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QToolButton, QVBoxLayout

from app.session.measurements import Measurements
from app.session.session import Session
from app.ui.actions.action import Action
from app.ui.analyzer.actions import AVERAGE, FFT_SIZE, SPAN, WINDOW, AnalyzerActions
from app.ui.analyzer.calibrate import Calibrating
from app.ui.analyzer.dividers import Dividers
from app.ui.analyzer.exports import Exports
from app.ui.analyzer.keys import KeyStrip
from app.ui.analyzer.measure import WIDTH_EM, MeasureTable, measure_lines
from app.ui.analyzer.readout import Readout
from app.ui.analyzer.spectrogram import SpectrogramPlot
from app.ui.analyzer.spectrum import SpectrumPlot
from app.ui.analyzer.steady import SteadyTags
from app.ui.analyzer.timeline import LookBackActions, Timeline
from app.ui.analyzer.waveform import WaveformPlot
from app.ui.analyzer.zoom import FrequencyZoom
from app.ui.paint.theme import BASE_FONT_PX, Look
from app.ui.view import View
from app.ui.widgets.controls import (
    button,
    column,
    label,
    lay_out,
    layout_of,
    row,
    setting_combo,
    tool_button,
)
from app.ui.widgets.pictures import Picture
from app.ui.widgets.wrapping import WrappingRow
from app.worker import Display
from dspcore.measure.spots import Spots

_READOUT_EM = (17, 7.5)
_KEYS_EM = 2.9
_LEAST_PLOT_EM = 5
_ROOMY_PX = 1200  # narrower, beside the Measure panel, the span is left to the menu
_NO_LIMIT_PX = 2**24 - 1  # Qt's own


class AnalyzerView(View):
    name = "analyzer"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.zoom, self._steady = FrequencyZoom(session, self._follow_zoom), SteadyTags()
        self.readout, self.waveform = Readout(), WaveformPlot()
        self.spectrum = SpectrumPlot(session, self.zoom, self._steady)
        self.keys, self.spectrogram = KeyStrip(self.zoom), SpectrogramPlot(session, self.zoom)
        self.measure, self.measurements = MeasureTable(), Measurements(session)
        self.timeline: Timeline | None = None  # built when first wanted
        self._presenting = False
        actions = AnalyzerActions(session, self.dialogs, self.zoom, self.spectrum, self.spectrogram)
        calibrating = Calibrating(session, self.dialogs, self.measurements)
        self._looking = LookBackActions(session, self.dialogs)
        self._exports = Exports(session, self.dialogs, self.spectrum, self.waveform, self.measure)
        self.sections += [*actions.sections, calibrating.section, *self._looking.sections]
        self.sections += self._exports.sections
        self.openers |= dict.fromkeys((".csv", ".txt"), actions.load)
        self.openers |= dict.fromkeys((".cal", ".frd"), calibrating.load)
        self._all_panels = button(actions.all_panels)
        self._span = row(label("Waveform", "muted"), setting_combo(session.preferences, SPAN))
        self._controls = WrappingRow(
            *(setting_combo(session.preferences, choice) for choice in (FFT_SIZE, WINDOW, AVERAGE)),
            *map(button, (actions.peak_hold, actions.log_axis, actions.note_ticks, actions.pin)),
            *(button(actions.measure), self._all_panels, None, self._span),
        )
        self._top = row((self.readout, 0), (self.waveform, 1))
        self._middle = column(self._controls, (self.spectrum, 1), self.keys)
        self._bottom = column((self.spectrogram, 1))
        calibrate = _menu_button("Calibrate", calibrating.section.actions)
        self._measure_buttons = row(button(actions.reset_meter), calibrate, None)
        self._side = column((self.measure, 1), self._measure_buttons)
        divided = partial(Dividers, preferences=session.preferences)
        self._plots = divided(Qt.Orientation.Vertical, key="panel_heights")
        self._halves = divided(Qt.Orientation.Horizontal, key="panel_widths")
        self._plots.hold(self._top, self._middle, self._bottom)
        self._halves.hold(self._plots, self._side)
        lay_out(QVBoxLayout(self), (self.departures, (self._halves, 1)))
        for name in ("waveform", "spectrum", "spectrogram", "measure"):
            getattr(self, name).double_clicked.connect(partial(actions.swap_solo, name))
        self.spectrum.menu_wanted.connect(partial(_pop_up, actions.log_axis))
        self.spectrogram.menu_wanted.connect(partial(_pop_up, self._looking.select))

    def configure(self, look: Look, *, presenting: bool) -> None:
        settings, em = self.session.settings, BASE_FONT_PX * look.scale
        self._presenting, self.keys.a4_hz = presenting, settings.a4_hz
        for panel in (self.readout, self.keys, self.measure):
            panel.set_look(look)
        self.waveform.configure(settings)
        for name in ("waveform", "spectrum", "spectrogram"):
            plot = getattr(self, name)
            plot.set_look(look)
            plot.setMinimumHeight(round(_LEAST_PLOT_EM * em))
            plot.setVisible(settings.shows(name))
        if self.timeline:
            self.timeline.set_look(look)
        self.readout.setMinimumSize(*(round(side * em) for side in _READOUT_EM))
        self.readout.setVisible(not settings.solo)
        self.keys.setFixedHeight(round(_KEYS_EM * em))
        self.keys.setVisible(settings.show_keys and settings.solo in ("", "spectrum"))
        self.measure.setMinimumWidth(round(0.85 * WIDTH_EM * em))
        cramped = settings.shows("measure") and self.window().width() < _ROOMY_PX
        self._span.setVisible(settings.shows("waveform") and not cramped)
        self._all_panels.setVisible(bool(settings.solo))
        for part in (self._controls, self._measure_buttons):
            part.setVisible(not presenting)
        self._top.setVisible(settings.solo in ("", "waveform"))
        self._side.setVisible(settings.shows("measure"))
        self._plots.setVisible(settings.solo != "measure")
        self._place_timeline()
        self._plots.configure()
        self._halves.configure()

    def show_display(self, display: Display | None) -> None:
        session, settings = self.session, self.session.settings
        frame, shown = display.frame if display else None, None
        if display:
            self.zoom.follow_rate(display.frame.rate_hz)
            spots = Spots(display.spectrum, display.power, session.scaling, display.windows)
            shown, peaks = (display, spots), settings.mark_peaks and settings.shows("spectrum")
            self._steady.follow(
                display, spots, self.zoom.range_hz, peaks=peaks, frozen=session.frozen
            )
        else:
            self._steady.clear()
        self.readout.show_tone(self._steady.strongest, session.scaling.tone_unit)
        self.readout.show_frame(frame, settings.tolerance_cents, frozen=session.frozen)
        self.waveform.show_display(display, frozen=session.frozen)
        self.keys.show_frame(frame)
        if settings.shows("spectrum"):
            self.spectrum.show_spots(shown)
        if settings.shows("spectrogram"):
            self.spectrogram.refresh()
        if self.timeline and session.screen.past:
            self.timeline.show_past(session.screen.past)

    def refresh(self) -> None:
        settings = self.session.settings
        self._looking.selection.follow()
        self._place_timeline()
        if settings.shows("spectrogram"):
            self.spectrogram.refresh()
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

    def _follow_zoom(self) -> None:
        for plot in (self.spectrum, self.spectrogram):
            plot.relayout()
        self.keys.update()
        if self.session.frozen:
            self.show_display(self.session.shown)

    def _place_timeline(self) -> None:
        past = None if self._presenting else self.session.screen.past
        settings = self.session.settings
        if past and not self.timeline:
            self.timeline = Timeline(self.session, self._looking)
            self.timeline.set_look(self.spectrum.look)
            layout_of(self._bottom).addWidget(self.timeline)
        if self.timeline:
            self.timeline.setVisible(past is not None)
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


def _pop_up(member: Action, where: QPoint) -> None:
    """Show the menu that holds this action under the pointer."""
    next(one for one in member.associatedObjects() if isinstance(one, QMenu)).popup(where)
