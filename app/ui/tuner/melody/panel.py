"""The Tuner's Melody page: the sentence, the lanes with their scroll bar, and the summary."""

from datetime import datetime
from functools import partial

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QScrollArea, QScrollBar, QVBoxLayout, QWidget

from app.errors import UserError
from app.formats.intonation import csv_file
from app.formats.midi import midi_file
from app.session.events import Event, connect, observe
from app.session.melody.mode import Melody
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs
from app.session.timeline.screen import Screen
from app.ui.actions.action import Action, Section, switch
from app.ui.paint.appearance import Appearance
from app.ui.paint.painter import font
from app.ui.tuner.melody.canvases import LanesCanvas, SummaryCanvas
from app.ui.tuner.melody.figure import MelodyFigure
from app.ui.tuner.melody.lanes import Lanes, lanes_for
from app.ui.tuner.melody.summary import SummaryTable, sentence
from app.ui.widgets.controls import button, column, label, lay_out, row
from app.ui.widgets.pictures import Picture
from dspcore import NoteEvent, hz_to_midi
from dspcore.arrays import FloatArray

_SPAN_S = 10.0
_AHEAD_S = 3.0  # of a file, shown beyond the place where it is playing
_STEPS_PER_S = 25  # of scrolling: more would cost time and not be seen
_RANGE_S = 20.0  # the lanes also hold the notes this far around the span, so they seldom move
_SPARE_LANES = 3  # with more than so many unused, the range shrinks
_STRAY_PERCENT = 5  # of the pitch line may lie beyond the lanes, at either side
_WHOLE_PICTURE_S = 40.0  # of a longer practice, a picture shows the span that is on screen


class MelodyPanel(QWidget):
    """`stale` is emitted when `show_lanes` is due."""

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        appearance: Appearance,
        screen: Screen,
        inputs: Inputs,
        melody: Melody,
    ) -> None:
        super().__init__()
        self._preferences, self._notifications = preferences, notifications
        self._appearance, self._inputs, self._melody = appearance, inputs, melody
        self.stale = Event()
        self._scrolled_to: int | None = None  # the span's first step, unless it follows the sound
        self._midis = lanes_for(())
        self._state: object = None
        line = switch(preferences, "melody_line", "Pitch line")
        line.setToolTip("Hide it to play by ear, and look at the notes afterwards")
        reset = Action("Reset", melody.reset)
        reset.setToolTip("Forget these notes and start again")
        self.section = Section("", line, reset)
        self.sentence, self.canvas, self.summary = label(), LanesCanvas(), SummaryCanvas()
        self.sentence.setWordWrap(True)
        self.scroll_bar = QScrollBar(Qt.Orientation.Horizontal)
        self.scroll_bar.setAccessibleName("Scroll through the melody")
        self.scroll_bar.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.scroll_bar.setSingleStep(_STEPS_PER_S)
        self.scroll_bar.setPageStep(round(_SPAN_S * _STEPS_PER_S))
        self._table = QScrollArea()
        self._table.setWidget(self.summary)
        self._table.setWidgetResizable(True)
        self._table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._buttons = row(button(line), button(reset))
        body = row((column((self.canvas, 1), self.scroll_bar), 1), self._table)
        lay_out(QVBoxLayout(self), (row((self.sentence, 1), self._buttons), (body, 1)))

        self.canvas.note_clicked.connect(self._on_note_clicked)
        self.canvas.wheel_turned.connect(self._on_wheel_turned)
        self.scroll_bar.valueChanged.connect(self._on_scrolled)
        tolerance_changed = preferences.changed("melody_tolerance_cents")
        observe(self._on_style_changed, appearance.style_changed, appearance.presenting_changed)
        connect(
            self._show_summary,
            melody.intonation_changed,
            melody.progress_changed,
            tolerance_changed,
        )
        connect(self._follow_sound, melody.practice_changed, screen.analysis_changed)
        screen.frozen_changed.connect(lambda: None if screen.frozen else self._follow_sound())
        connect(
            self.stale.emit,
            melody.intonation_changed,
            melody.now_s_changed,
            melody.progress_changed,
            melody.player.note_changed,
            tolerance_changed,
            preferences.changed("melody_line"),
        )

    def show_lanes(self) -> None:
        melody, practice, settings = self._melody, self._melody.practice, self._preferences.settings
        start_s = self._place_scroll_bar() / _STEPS_PER_S
        span_s = (start_s, start_s + _SPAN_S)
        cursor_s = round(melody.now_s * _STEPS_PER_S) / _STEPS_PER_S
        drawn_s = min(round(practice.end_s * _STEPS_PER_S) / _STEPS_PER_S, span_s[1])
        is_cursor_in = bool(self._inputs.player) and span_s[0] <= cursor_s <= span_s[1]
        moving = (start_s, drawn_s, is_cursor_in and cursor_s, melody.player.note)
        if self._state == (state := (*moving, practice, practice.revision, settings)):
            return
        self._state = state
        line = practice.line.between(*span_s) if settings.melody_line else None
        self._fit_range(span_s, line[1] if line else np.zeros(0))
        self.canvas.show_lanes(
            Lanes(
                practice.notes_between(*span_s),
                line,
                span_s,
                self._midis,
                practice.tuning,
                settings.melody_tolerance_cents,
                cursor_s if is_cursor_in else None,
                melody.player.note,
            )
        )

    def picture(self) -> Picture:
        practice, source = self._melody.practice, self._inputs.title
        title = (
            f"Practice of {datetime.now():%Y-%m-%d %H:%M}" if self._inputs.microphone else source
        )
        if self._melody.progress is not None:
            raise UserError("The file is still being read. Try again when it is done.")
        if not (events := (intonation := practice.intonation()).events):
            raise UserError("There is no melody to save yet. Sing or play one note at a time.")
        span_s = None
        if events[-1].end_s - events[0].start_s > _WHOLE_PICTURE_S and self.canvas.lanes:
            span_s = self.canvas.lanes.span_s
        tolerance_cents = self._preferences.settings.melody_tolerance_cents
        return Picture(
            MelodyFigure.of(title, intonation, practice.line, tolerance_cents, span_s),
            {".csv": partial(csv_file, source, intonation), ".mid": partial(midi_file, events)},
        )

    @property
    def _followed_step(self) -> int:
        end_s = self._melody.now_s + (_AHEAD_S if self._inputs.player else 0.0)
        return round((end_s - _SPAN_S) * _STEPS_PER_S)

    def _place_scroll_bar(self) -> int:
        """Return the first step of the span that belongs on screen."""
        bar, practice, player = self.scroll_bar, self._melody.practice, self._inputs.player
        end_s = player.duration_s if player else self._melody.now_s
        first = round(practice.start_s * _STEPS_PER_S)
        with QSignalBlocker(bar):
            bar.setRange(first, max(round((end_s - _SPAN_S) * _STEPS_PER_S), first))
            bar.setValue(self._followed_step if self._scrolled_to is None else self._scrolled_to)
        bar.setEnabled(bar.maximum() > first)
        return bar.value()

    def _fit_range(self, span_s: tuple[float, float], line_hz: FloatArray) -> None:
        practice = self._melody.practice
        nearby = practice.notes_between(span_s[0] - _RANGE_S, span_s[1] + _RANGE_S)
        midis = [note.midi for note in nearby]
        if len(line_hz := line_hz[np.isfinite(line_hz)]):
            ends_hz = np.percentile(line_hz, (_STRAY_PERCENT, 100 - _STRAY_PERCENT))
            midis += [round(midi) for midi in hz_to_midi(ends_hz, a4_hz=practice.tuning.a4_hz)]
        if not midis:
            return
        wanted = lanes_for(midis)
        is_held = min(midis) - 1 in self._midis and max(midis) + 1 in self._midis
        if not is_held or len(self._midis) > len(wanted) + _SPARE_LANES:
            self._midis = wanted

    def _show_summary(self) -> None:
        melody, tolerance_cents = self._melody, self._preferences.settings.melody_tolerance_cents
        intonation = melody.intonation
        if melody.progress is not None:
            words = f"Reading the file… {melody.progress:.0%}"
        elif not melody.practice.events and not self._inputs.player:
            words = "Sing or play a tune, one note at a time."
        else:
            words = sentence(intonation, tolerance_cents, self._appearance.style.naming)
        self.sentence.setText(words)
        self.summary.show_table(SummaryTable(intonation, tolerance_cents))

    def _follow_sound(self) -> None:
        self._scrolled_to = None
        self.stale.emit()

    def _on_style_changed(self) -> None:
        style = self._appearance.style
        for part in (self.canvas, self.summary):
            part.set_paint_style(style)
        self.sentence.setFont(font(round(1.35 * style.em)))
        bar_width = self._table.verticalScrollBar().sizeHint().width()
        self._table.setFixedWidth(self.summary.wanted_width + bar_width)
        self._buttons.setVisible(not self._appearance.presenting)
        self._show_summary()

    def _on_note_clicked(self, note: NoteEvent) -> None:
        self._notifications.attempt(partial(self._melody.player.play, note, self._melody.practice))

    def _on_wheel_turned(self, notches: float) -> None:
        self.scroll_bar.setValue(self.scroll_bar.value() - round(notches * _STEPS_PER_S))

    def _on_scrolled(self, step: int) -> None:
        """At its right end, a live view follows the sound again."""
        is_at_end = step == self.scroll_bar.maximum() and not self._inputs.player
        self._scrolled_to = None if is_at_end else step
        self.stale.emit()
