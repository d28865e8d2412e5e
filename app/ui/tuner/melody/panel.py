"""The Tuner's Melody page: the verdict, the lanes and the summary."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QVBoxLayout, QWidget

from app.audio.sound import Span
from app.errors import UserError
from app.formats.intonation import csv_file
from app.formats.midi import midi_file
from app.session.events import Event, connect, observe
from app.session.melody.lanes_viewport import LanesViewport
from app.session.melody.mode import Melody
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.settings.values import Settings
from app.session.timeline.timeline import Timeline
from app.ui.actions.action import Action, Choice, Section, switch
from app.ui.paint.appearance import Appearance
from app.ui.paint.change_detector import ChangeDetector
from app.ui.paint.painter import font
from app.ui.plots.plot import SLOW_REFRESH_S
from app.ui.tuner.melody.figure import MelodyFigure
from app.ui.tuner.melody.lanes import Lanes, lanes_for
from app.ui.tuner.melody.navigation import navigation_section
from app.ui.tuner.melody.plot import LanesPlot
from app.ui.tuner.melody.summary import SummaryCanvas, SummaryTable, figures, sentence
from app.ui.widgets.controls import button, column, label, lay_out, row, setting_combo
from app.ui.widgets.pictures import Picture
from dspcore import NoteEvent, hz_to_midi
from dspcore.arrays import FloatArray
from dspcore.melody.pitch_line import near_notes
from dspcore.music.keys import KEYS, Key

_LEAST_LANES = 12
_RANGE_S = 20.0  # the lanes also hold the notes this far around the span, so they seldom move
_SPARE_LANES = 3  # with more than so many unused, the range shrinks
_STRAY_PERCENT = 5  # of the pitch line may lie beyond the lanes, at either side
_LINED_S = 120.0  # in a longer span, the pitch line is a blur
_TEXT_MARGIN_EM = 0.7


def _key_options(settings: Settings) -> list[tuple[str, str]]:
    keys = [(str(key), settings.naming.key_name(key)) for key in KEYS]
    return [("auto", "Find the key"), ("none", "No key"), *keys]


KEY = Choice("melody_key", "A melody's key", _key_options, depends_on=("naming",))


class MelodyPanel(QWidget):
    """`stale` is emitted when `show_lanes` is due."""

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        appearance: Appearance,
        timeline: Timeline,
        melody: Melody,
    ) -> None:
        super().__init__()
        self._preferences = preferences
        self._notifications = notifications
        self._appearance = appearance
        self._timeline = timeline
        self._melody = melody
        self.viewport = viewport = LanesViewport(melody)
        self.stale = Event()
        self._midis = lanes_for((), _LEAST_LANES)
        self._state = ChangeDetector()
        line = switch(preferences, "melody_line", "Pitch line")
        line.setToolTip("Hide it to play by ear, and look at the notes afterwards")
        reset = Action("Reset", melody.reset)
        reset.setToolTip("Forget these notes and start again")
        self.sections = [
            Section("Tuner", KEY),
            Section("", line, reset),
            navigation_section(preferences, viewport),
        ]
        self.sentence = label()
        self.sentence.setWordWrap(True)
        self.figures = label(style="muted")
        self.figures.setWordWrap(True)
        self.plot = LanesPlot()
        self.summary = SummaryCanvas()
        self._table = QScrollArea()
        self._table.setWidget(self.summary)
        self._table.setWidgetResizable(True)
        self._table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._controls = row(setting_combo(preferences, KEY), button(line), button(reset))
        self._head = column(self.sentence, row((self.figures, 1), self._controls))
        lay_out(QVBoxLayout(self), (self._head, (row((self.plot, 1), self._table), 1)))

        self.plot.note_clicked.connect(self._on_note_clicked)
        self.plot.box.span_changed.connect(self._on_span_changed)
        self.plot.double_clicked.connect(viewport.reset)
        timeline.frozen_changed.connect(lambda: None if timeline.frozen else viewport.follow())
        judged_anew = (
            melody.intonation_changed,
            melody.progress_changed,
            preferences.changed("melody_tolerance_cents"),
        )
        observe(self._on_style_changed, appearance.style_changed, appearance.presenting_changed)
        connect(self._show_summary, *judged_anew)
        connect(
            self.stale.emit,
            *judged_anew,
            melody.now_s_changed,
            melody.player.note_changed,
            viewport.span_s_changed,
            preferences.changed("melody_line"),
        )

    @property
    def key(self) -> Key | None:
        return self._melody.intonation.likely_key

    def show_lanes(self) -> None:
        melody, settings, viewport = self._melody, self._preferences.settings, self.viewport
        practice, intonation, span_s = melody.practice, melody.intonation, viewport.span_s
        drawn = round(min(practice.heard_s, span_s[1]) / SLOW_REFRESH_S), practice.revision
        state = (span_s, viewport.limits_s, drawn, intonation, melody.player.note, settings)
        if self._state.has_changed(*state):
            notes = melody.notes_between(*span_s)
            line = self._line(span_s, notes) if settings.melody_line else None
            self._fit_range(span_s, line[1] if line else np.zeros(0))
            lanes = Lanes(
                notes,
                line,
                self._midis,
                intonation.tuning,
                intonation.likely_key,
                settings.melody_tolerance_cents,
                melody.player.note,
            )
            self.plot.show_lanes(lanes, span_s, viewport.limits_s)
        self.plot.marks.set_playhead(melody.now_s if melody.now_s < melody.extent_s[1] else None)

    def picture(self) -> Picture:
        melody = self._melody
        if melody.progress is not None:
            raise UserError("The file is still being read. Try again when it is done.")
        if not (intonation := melody.judge()).events:
            raise UserError("There is no melody to save yet. Sing or play one note at a time.")
        tolerance_cents = self._preferences.settings.melody_tolerance_cents
        figure = MelodyFigure.of(melody.title, intonation, melody.practice.line, tolerance_cents)
        data = {
            ".csv": partial(csv_file, self._timeline.title, intonation),
            ".mid": partial(midi_file, intonation.events),
        }
        return Picture(figure, data, least_aspect=figure.least_aspect)

    def _line(self, span_s: Span, notes: list[NoteEvent]) -> tuple[FloatArray, FloatArray] | None:
        """Return the pitch of the notes, and all of what has come since the last one."""
        practice = self._melody.practice
        if span_s[1] - span_s[0] > _LINED_S:
            return None
        times_s, hz = practice.line.between(*span_s)
        is_newer = times_s > (practice.events[-1].end_s if practice.events else 0.0)
        return times_s, np.where(near_notes(times_s, notes) | is_newer, hz, np.nan)

    def _fit_range(self, span_s: Span, line_hz: FloatArray) -> None:
        nearby = self._melody.notes_between(span_s[0] - _RANGE_S, span_s[1] + _RANGE_S)
        midis = [note.midi for note in nearby]
        if len(line_hz := line_hz[np.isfinite(line_hz)]):
            ends_hz = np.percentile(line_hz, (_STRAY_PERCENT, 100 - _STRAY_PERCENT))
            a4_hz = self._melody.intonation.tuning.a4_hz
            midis += [round(midi) for midi in hz_to_midi(ends_hz, a4_hz=a4_hz)]
        if not midis:
            return
        wanted = lanes_for(midis, _LEAST_LANES)
        is_held = min(midis) - 1 in self._midis and max(midis) + 1 in self._midis
        if not is_held or len(self._midis) > len(wanted) + _SPARE_LANES:
            self._midis = wanted

    def _show_summary(self) -> None:
        melody, naming = self._melody, self._appearance.style.naming
        intonation = melody.intonation
        tolerance_cents = self._preferences.settings.melody_tolerance_cents
        if melody.progress is not None:
            words = f"Reading the file… {melody.progress:.0%}"
        elif intonation.events or intonation.is_mostly_chords or melody.is_whole:
            words = sentence(intonation, tolerance_cents, naming)
        else:
            words = "Sing or play a tune, one note at a time."
        self.sentence.setText(words)
        self.figures.setText(figures(intonation, naming))
        self.summary.show_table(SummaryTable(intonation, tolerance_cents))
        bar_width = self._table.verticalScrollBar().sizeHint().width()
        self._table.setFixedWidth(self.summary.minimumWidth() + bar_width)

    def _on_style_changed(self) -> None:
        style = self._appearance.style
        for part in (self.plot, self.summary):
            part.set_paint_style(style)
        self.sentence.setFont(font(round(1.3 * style.em)))
        # Two lines are kept for it, so that the lanes do not move as the verdict grows.
        self.sentence.setMinimumHeight(2 * self.sentence.fontMetrics().lineSpacing())
        margin = round(_TEXT_MARGIN_EM * style.em)
        self._head.setContentsMargins(margin, 0, 0, 0)
        self._controls.setVisible(not self._appearance.presenting)
        self._show_summary()

    def _on_note_clicked(self, note: NoteEvent) -> None:
        self._notifications.attempt(partial(self._melody.player.play, note, self._melody.practice))

    def _on_span_changed(self, start_s: float, end_s: float) -> None:
        self.viewport.show_span(start_s, end_s)
        self._state.forget()  # the viewport may have refused to move
        self.show_lanes()
