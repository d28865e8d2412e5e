"""The Tuner view: its parts and their controls."""

from functools import partial

from PySide6.QtWidgets import QStackedWidget, QVBoxLayout

from app.audio.output.generator import Demo, Generator
from app.session.events import Evented, connect, observe
from app.session.input_status import InputStatus
from app.session.melody.mode import Melody
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.settings.values import MELODY_TOLERANCE_RANGE_CENTS, TOLERANCE_RANGE_CENTS
from app.session.sound.inputs import Inputs
from app.session.timeline.timeline import Timeline
from app.session.tuning.adviser import Adviser
from app.session.tuning.pianos import Pianos
from app.session.tuning.reference_tone import ReferenceTone
from app.session.tuning.targets import Targets
from app.ui.actions.action import Action, Section, switch
from app.ui.paint.appearance import Appearance
from app.ui.paint.reading import reading_colour
from app.ui.tuner.dial import Dial
from app.ui.tuner.dial_model import DialModel
from app.ui.tuner.instruments import CAPO, INSTRUMENT, own_tuning_action
from app.ui.tuner.melody.panel import MelodyPanel
from app.ui.tuner.piano import PianoPanel
from app.ui.tuner.picture import TunerFigure, tuning_words
from app.ui.tuner.pitch import import_scala, pitch_sections
from app.ui.tuner.strings import Strings
from app.ui.tuner.strobe import Strobe
from app.ui.tuner.strum import StrumBoard
from app.ui.tuner.take_a4 import A4Taker
from app.ui.tuner.tone import ToneControls
from app.ui.tuner.trace import PitchTrace
from app.ui.view import View
from app.ui.widgets.controls import (
    button,
    column,
    label,
    lay_out,
    row,
    setting_combo,
    setting_spin,
    spin,
)
from app.ui.widgets.pictures import Picture, spectrum_data
from app.ui.widgets.wrapping import WrappingRow
from app.worker import Display
from dspcore.music.notes import A4_RANGE_HZ

_DRONE_C_MIDI = 48  # a drone begins in the octave below middle C
_WIDEST_COMBO_PX = 190  # users' own names may be any length


class TunerView(View):
    name = "tuner"

    _strumming, _strumming_changed = Evented[bool]()

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        appearance: Appearance,
        timeline: Timeline,
        *,
        inputs: Inputs,
        status: InputStatus,
        targets: Targets,
        tone: ReferenceTone,
        pianos: Pianos,
        melody: Melody,
    ) -> None:
        super().__init__(preferences, notifications, appearance, timeline)
        self._targets = targets
        self._tone = tone
        self._pianos = pianos
        self._inputs = inputs
        self._strumming = False
        strum = Action(
            "Strum check",
            self._toggle_strum,
            "U",
            checked=lambda: self._strumming,
            enabled=lambda: bool(preferences.settings.strings_text),
            updated_by=[self._strumming_changed, preferences.changed("strings_text")],
            essential=True,
            anywhere=True,
        )
        show_melody = Action(
            "Melody",
            self._toggle_melody,
            "Shift+M",
            checked=lambda: preferences.settings.in_melody,
            updated_by=[preferences.changed("in_melody")],
            essential=True,
            anywhere=True,
        )
        beats = Action(
            "Show beats",
            lambda: preferences.change(show_beats=not preferences.settings.show_beats),
            checked=lambda: preferences.settings.beats_visible,
            enabled=lambda: not preferences.settings.always_beats,
            updated_by=[preferences.changed("beats_visible", "always_beats")],
        )
        fifths = switch(preferences, "pure_fifths", "Pure fifths")
        fifths.setToolTip("Tune the strings from the A so that neighbours do not beat")
        show_strobe = switch(preferences, "show_strobe", "Show the strobe")
        play_tone = Action(
            "Reference tone",
            self._toggle_tone,
            "T",
            checked=lambda: tone.is_playing,
            updated_by=[tone.is_playing_changed],
            short="Tone",
            essential=True,
            anywhere=True,
        )
        lock = partial(Action, hint="Lock a string or a key", essential=True, repeats=True)
        self._adviser = adviser = Adviser(preferences, targets, pianos)
        self.piano = PianoPanel(
            preferences, notifications, appearance, adviser, targets, pianos, self.dialogs, self
        )
        self._tone_controls = ToneControls(self, preferences, appearance, targets, tone)
        self._a4_taker = A4Taker(preferences, notifications, timeline, targets)
        self.melody = MelodyPanel(preferences, notifications, appearance, timeline, melody)
        own_tuning = own_tuning_action(preferences, notifications, self.dialogs)
        self.sections += [
            Section("Tuner", INSTRUMENT, own_tuning, CAPO, strum, show_melody, play_tone),
            Section("Tuner", show_strobe, beats),
            Section("", fifths),
            *self.melody.sections,
            *self.piano.sections,
            *pitch_sections(preferences, notifications, self.dialogs, self._a4_taker.pick),
            self._tone_controls.section,
            Section(
                "",
                lock("Next string or key", partial(adviser.step, 1), "Up"),
                lock("Previous string or key", partial(adviser.step, -1), "Down"),
            ),
        ]
        self.openers[".scl"] = partial(import_scala, preferences, notifications)
        self._model = DialModel(preferences, timeline, status, targets, tone, adviser)
        self.dial = Dial()
        self.strobe = Strobe()
        self.strings = Strings(targets, adviser)
        self.trace = PitchTrace(preferences, timeline, adviser)
        instrument = setting_combo(preferences, INSTRUMENT)
        instrument.setMaximumWidth(_WIDEST_COMBO_PX)
        tolerance = spin("In tune within", TOLERANCE_RANGE_CENTS, 1, " ¢")
        tolerance.setSingleStep(0.5)
        tolerance.setPrefix("±")
        a4 = setting_spin(preferences, "a4_hz", spin("Reference pitch", A4_RANGE_HZ, 1, " Hz"))
        setting_spin(preferences, "tolerance_cents", tolerance)
        wider = spin("A melody is in tune within", MELODY_TOLERANCE_RANGE_CENTS, 0, " ¢")
        wider.setPrefix("±")
        setting_spin(preferences, "melody_tolerance_cents", wider)
        self._needle_controls = (instrument, tolerance)
        self._melody_tolerance = wider
        self._strum_button = button(strum)
        self._fifths_button = button(fifths)
        self._controls = WrappingRow(
            button(show_melody),  # before the controls that it hides, so that it keeps its place
            button(play_tone),
            instrument,
            self._fifths_button,
            self._strum_button,
            None,
            row(label("A4", "muted"), a4),
            row(label("In tune within", "muted"), tolerance, wider),
        )
        parts = ((self.dial, 56), (self.strobe, 11), (self.strings, 15), (self.trace, 20))
        self.board = StrumBoard(preferences, targets)
        self._pages = QStackedWidget()
        self._pages.addWidget(column(*parts, (self.piano, 50)))
        self._pages.addWidget(self.board)
        self._pages.addWidget(self.melody)
        rows = (self._controls, self._tone_controls, self.non_default_chips)
        lay_out(QVBoxLayout(self), (*rows, (self._pages, 1)))
        observe(self._on_style_changed, appearance.style_changed)
        observe(
            self._place_parts,
            preferences.changed("show_melody", "show_strobe", "is_bowed"),
            appearance.presenting_changed,
            targets.tuning_changed,
            pianos.piano_changed,
        )
        inputs.source_changed.connect(self._model.reset)
        self._a4_taker.wanted_changed.connect(self._on_a4_wanted_changed)
        connect(
            self.invalidate,
            *self._model.updated_by,
            inputs.source_changed,
            appearance.style_changed,
            self._strumming_changed,
            self.melody.stale,
            preferences.changed("show_melody"),
            self._a4_taker.wanted_changed,
            adviser.answered,
        )

    def show_display(self, display: Display | None) -> None:
        frame, frozen = display.frame if display else None, self._timeline.frozen
        if self._shows_melody:
            self._model.reset()
            self._pages.setCurrentWidget(self.melody)
            self.melody.show_lanes()
            return
        self._pages.setCurrentIndex(self._strumming)
        if self._strumming:  # six strings at once have no one pitch
            self._model.reset()
            self.board.show_frame(frame)
            return
        self._model.update(display, self._a4_taker.prompt)
        face, read = self._model.face, self._model.frame
        reading, theme = face.reading, self.dial.paint_style.theme
        self.dial.show_face(face)
        if not self.strobe.isHidden():
            colour = reading_colour(reading, theme) if reading else theme.muted
            self.strobe.show_frame(read, colour, self._targets.tuning.stretch)
        if display and not frozen:
            self._process(display)
        self.strings.show_reading(reading)
        self.trace.show_history()
        self.piano.show_reading(reading)

    def _process(self, display: Display) -> None:
        """The generator and the demo are no piano, and so mark no keys."""
        is_synthetic = isinstance(self._inputs.source, Generator | Demo)
        if display.settled_hz and not (is_synthetic and self._pianos.piano):
            self._adviser.settle(display.frame, self.dial.reading, display.settled_hz)
        self._a4_taker.process(display)

    def picture(self) -> Picture:
        if self._shows_melody:
            return self.melody.picture()
        snapshot = self._timeline.snapshot()
        face = self.board.face if self._strumming else self.dial.face
        lines = (
            tuning_words(self._preferences.settings, self._pianos.piano),
            f"{snapshot.source}, {snapshot.when}",
        )
        return Picture(TunerFigure(face, lines), spectrum_data(snapshot))

    def cancel(self) -> bool:
        was_waiting = self._a4_taker.prompt is not None
        self._a4_taker.cancel()
        return was_waiting

    def leave(self) -> None:
        self._strumming = False
        self._a4_taker.cancel()

    @property
    def _shows_melody(self) -> bool:
        """The dial takes its place while A4 is taken from a played note."""
        return self._preferences.settings.show_melody and not self._a4_taker.prompt

    def _on_style_changed(self) -> None:
        for part in (self.dial, self.strobe, self.strings, self.trace, self.board):
            part.set_paint_style(self._appearance.style)

    def _place_parts(self) -> None:
        self.trace.setVisible(not self._pianos.piano)
        self._controls.setVisible(not self._appearance.presenting)
        is_melody = self._preferences.settings.show_melody
        self._melody_tolerance.setVisible(is_melody)
        self._fifths_button.setVisible(self._preferences.settings.is_bowed and not is_melody)
        self.strobe.setVisible(self._preferences.settings.show_strobe)
        for control in self._needle_controls:
            control.setVisible(not is_melody)
        has_strings = bool(self._targets.tuning.strings)
        for widget in (self.strings, self._strum_button):
            widget.setVisible(has_strings)
        self._strumming &= has_strings

    def _on_a4_wanted_changed(self) -> None:
        if self._a4_taker.prompt:
            self._strumming = False

    def _toggle_melody(self) -> None:
        self._a4_taker.cancel()
        is_on = self._preferences.settings.in_melody
        self._preferences.change(view=self.name, show_melody=not is_on)

    def _toggle_strum(self) -> None:
        self._preferences.change(view=self.name, show_melody=False)
        self._a4_taker.cancel()
        self._strumming = not self._strumming

    def _toggle_tone(self) -> None:
        """It begins on a melody's keynote, the lock or the note last shown, or else near A4."""
        self.reveal()
        tone, tuning, reading = self._tone, self._targets.tuning, self.dial.reading
        if tone.is_playing:
            tone.stop()
            return
        self._model.reset()  # so that the prompt names the tone
        hz = reading.target.hz if reading else tuning.a4_hz
        if self._shows_melody and (key := self.melody.key):
            hz = tuning.note_hz(_DRONE_C_MIDI + key.tonic)
        tone.play(tuning.target(hz))
