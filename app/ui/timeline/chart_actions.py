"""Showing, copying and exporting the chart of chords."""

from functools import partial

from PySide6.QtGui import QGuiApplication

from app.errors import UserError
from app.formats.chords import NO_CHORDS, chart_files, chart_naming, chart_text
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.timeline.chart import MOST_CHORDS, MOST_NOTES, Chart
from app.session.timeline.timeline import Timeline
from app.text_format import counted
from app.ui.actions.action import Action, Section, switch
from app.ui.plots.chord_sheet import ChordSheet
from app.ui.widgets.dialogs import Dialogs
from app.ui.widgets.pictures import Picture
from dspcore import ChordEvent


class ChartActions:
    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        timeline: Timeline,
        chart: Chart,
        dialogs: Dialogs,
    ) -> None:
        self._preferences = preferences
        self._notifications = notifications
        self._timeline = timeline
        self._chart = chart
        self._dialogs = dialogs
        self.lane = switch(preferences, "show_chords", "Chords")
        self.roll = switch(preferences, "show_piano_roll", "Notes on the spectrogram")
        copy = Action("Copy the chords", self._copy)
        export = Action("Export the chords as…", self._export, opens_dialog=True)
        step = partial(Action, hint="Select the previous, next chord", repeats=True)
        steps = (
            step("Select the previous chord", partial(self._step, -1), "Ctrl+,"),
            step("Select the next chord", partial(self._step, 1), "Ctrl+."),
        )
        self.in_menu = [copy, export, self.roll]
        self.sections = [
            Section("View", self.lane, self.roll),
            Section("Analysis/Chords", *steps, copy, export),
        ]

    def _step(self, way: int) -> None:
        """Select the chord before (-1) or after (1) the selection or the playhead."""
        timeline = self._timeline
        chords, now_s = self._chart.chords.during(timeline.transport.extent_s), timeline.playhead_s
        if selection := timeline.selection:
            now_s = sum(selection.span_s) / 2
            chords = [event for event in chords if not event.start_s <= now_s < event.end_s]
        ahead = [event for event in chords if (event.start_s < now_s) == (way < 0)]
        if not ahead:
            raise UserError(f"No {'earlier' if way < 0 else 'later'} chord has its sound held.")
        event = ahead[-1 if way < 0 else 0]
        timeline.select(event.start_s, event.end_s, chord=event)
        timeline.viewport.reveal(timeline.playhead_s - timeline.origin_s)

    def _whole_chart(self) -> list[ChordEvent]:
        chart = self._chart
        if not self._preferences.settings.charts:
            raise UserError("Chords are found only while they show. Turn on View > Chords.")
        if chart.progress is not None:
            raise UserError(f"The chords are still being found ({chart.progress:.0%}). Try again.")
        if not (chords := chart.chords.all):
            raise UserError(NO_CHORDS)
        if chart.chords.has_dropped or chart.notes.has_dropped:
            self._notifications.warn(
                f"Only the last {MOST_CHORDS} chords and {MOST_NOTES} notes are kept. "
                "`tonescope chords` charts all of a file."
            )
        return chords

    def _copy(self) -> None:
        chords = [event for event in self._whole_chart() if event.chord]
        naming = chart_naming(self._preferences.settings.naming, chords)
        QGuiApplication.clipboard().setText(chart_text(chords, naming))
        self._notifications.notify(f"Copied {counted(len(chords), 'chord')}.")

    def _export(self) -> None:
        chords, title = self._whole_chart(), self._timeline.title
        sheet = ChordSheet(title=title, chords=chords)
        files = chart_files(title, chords, self._chart.notes.all)
        picture = Picture(sheet, files, least_aspect=sheet.least_aspect)
        picture.export(self._preferences.settings, self._notifications, self._dialogs, "chords")
