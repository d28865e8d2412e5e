"""The Tuner view: its parts and their controls."""

from functools import partial

from PySide6.QtWidgets import QStackedWidget, QVBoxLayout

from app.errors import UserError
from app.session.session import Session
from app.session.settings import TOLERANCE_RANGE_CENTS
from app.ui.actions.action import Action, Section
from app.ui.paint.reading import ReadingTracker
from app.ui.paint.theme import Look
from app.ui.tuner.beat import MarksTracker
from app.ui.tuner.dial import Dial
from app.ui.tuner.instruments import INSTRUMENT, own_tuning_action
from app.ui.tuner.piano import PianoPanel
from app.ui.tuner.picture import TunerFigure, tuning_words
from app.ui.tuner.pitch import ROOT, TEMPERAMENT, import_scala, pitch_sections
from app.ui.tuner.strings import Strings
from app.ui.tuner.strobe import Strobe
from app.ui.tuner.strum import StrumBoard
from app.ui.tuner.trace import PitchTrace
from app.ui.view import View
from app.ui.widgets.controls import (
    button,
    column,
    label,
    lay_out,
    setting_combo,
    setting_spin,
    spin,
)
from app.ui.widgets.pictures import Picture, spectrum_data
from app.ui.widgets.wrapping import WrappingRow
from app.worker import Display
from dspcore.music.notes import A4_RANGE_HZ
from dspcore.music.tuning import Target

_WIDEST_COMBO_PX = 190  # users' own names may be any length


class TunerView(View):
    name = "tuner"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        preferences = session.preferences
        strum = Action(
            "Strum check", self._strum, "U", checked=lambda: session.config.strum, anywhere=True
        )
        tone = Action(
            "Reference tone",
            self._tone,
            "T",
            checked=lambda: session.tone_hz is not None,
            short="Tone",
            anywhere=True,
        )
        lock = partial(Action, hint="Lock a string or a key", repeats=True)
        self.piano = PianoPanel(session, self.dialogs)
        self.sections += [
            Section("Tuner", INSTRUMENT, own_tuning_action(session, self.dialogs), strum, tone),
            *self.piano.sections,
            *pitch_sections(session, self.dialogs),
            Section(
                "",
                lock("Next string or key", partial(self._step_lock, 1), "Up"),
                lock("Previous string or key", partial(self._step_lock, -1), "Down"),
            ),
        ]
        self.openers[".scl"] = partial(import_scala, session)
        self.tracker = ReadingTracker()
        self._marks = MarksTracker()
        self._tone_near_hz: float | None = None
        self.dial, self.strobe = Dial(), Strobe()
        self.strings, self.trace = Strings(session), PitchTrace(session)
        instrument, temperament, self._root = (
            setting_combo(preferences, choice) for choice in (INSTRUMENT, TEMPERAMENT, ROOT)
        )
        for widget in (instrument, temperament):
            widget.setMaximumWidth(_WIDEST_COMBO_PX)
        tolerance = spin("In tune within", TOLERANCE_RANGE_CENTS, 1, " ¢")
        tolerance.setSingleStep(0.5)
        tolerance.setPrefix("±")
        self._controls = WrappingRow(
            instrument,
            button(strum),
            button(tone),
            None,
            temperament,
            self._root,
            label("A4", "muted"),
            setting_spin(preferences, "a4_hz", spin("Reference pitch", A4_RANGE_HZ, 1, " Hz")),
            setting_spin(preferences, "tolerance_cents", tolerance),
        )
        parts = ((self.dial, 56), (self.strobe, 11), (self.strings, 15), (self.trace, 20))
        self.board, self._pages = StrumBoard(session), QStackedWidget()
        self._pages.addWidget(column(*parts, (self.piano, 50)))
        self._pages.addWidget(self.board)
        lay_out(QVBoxLayout(self), (self._controls, self.departures, (self._pages, 1)))

    def configure(self, look: Look, *, presenting: bool) -> None:
        for part in (self.dial, self.strobe, self.strings, self.trace, self.board):
            part.set_look(look)
        self.piano.configure(look, presenting=presenting)
        self.trace.setVisible(not self.session.pianos.piano)
        self._controls.setVisible(not presenting)
        self._root.setEnabled(self.session.settings.temperament != "equal")
        self.strings.setVisible(bool(self.session.config.tuning.strings))

    def show_display(self, display: Display | None) -> None:
        session, frame = self.session, display.frame if display else None
        tolerance = session.settings.tolerance_cents
        strumming = session.config.strum
        self._pages.setCurrentIndex(strumming)
        self.board.show_display(display)
        if strumming:  # six strings at once have no one pitch
            self.tracker, frame = ReadingTracker(), None
        self.tracker.follow(frame, tolerance, frozen=session.frozen)
        self.piano.hear(frame)
        reading, stretch = self.tracker.reading, session.config.tuning.stretch
        cents = frame.centre_cents if frame else None
        marks = self._marks.follow(frame, reading, stretch)
        self.dial.show_reading(reading, cents, tolerance, self._prompt(), marks)
        self.strobe.show_frame(
            frame, reading.colour(self.dial.look.theme) if reading else "", stretch
        )
        self.strings.show_reading(self.tracker)
        self.trace.follow()

    def refresh(self) -> None:
        self.board.refresh()
        self.piano.refresh(self.tracker.reading)
        if self.session.tone_hz:
            self.session.play_tone(self._tone_target().hz)

    def picture(self) -> Picture:
        session = self.session
        snapshot = session.snapshot()
        face = self.board.face if session.config.strum else self.dial.face
        lines = (
            tuning_words(session.settings, session.pianos.piano),
            f"{snapshot.source}, {snapshot.when}",
        )
        return Picture(TunerFigure(face, lines), spectrum_data(snapshot))

    def leave(self) -> None:
        self.session.set_strum(False)

    def _strum(self) -> None:
        self.reveal()
        if not self.session.settings.tuning.strings:
            raise UserError("Strum check needs to know the strings. Choose an instrument first.")
        self.session.set_strum(not self.session.config.strum)

    def _tone(self) -> None:
        self.reveal()
        if self.session.tone_hz:
            self.session.play_tone(None)
        else:
            self._tone_near_hz = self.tracker.reading.target.hz if self.tracker.reading else None
            self.tracker = ReadingTracker()  # so that the prompt names the tone
            self.session.play_tone(self._tone_target().hz)

    def _step_lock(self, steps: int) -> None:
        """Step the lock through the strings, and on to automatic; or through a piano's keys."""
        if self.piano.is_open:
            self.piano.step_lock(steps)
            return
        tuning = self.session.config.tuning
        order = [None, *range(len(tuning.strings))]
        self.session.lock_string(order[(order.index(tuning.locked_string) + steps) % len(order)])

    def _tone_target(self) -> Target:
        """The locked string, or else the note shown when the tone began, or else A4."""
        tuning = self.session.config.tuning
        return tuning.target(self._tone_near_hz or tuning.a4_hz)

    def _prompt(self) -> str:
        if not self.session.tone_hz:
            return "Play a note"
        return f"Listen to {self.dial.look.naming.note(self._tone_target().midi)}, then play along"
