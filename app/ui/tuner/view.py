"""The Tuner view: its parts and their controls."""

from functools import partial

from PySide6.QtWidgets import QStackedWidget, QVBoxLayout

from app.session.session import Session
from app.session.settings import TOLERANCE_RANGE_CENTS
from app.ui.actions.action import Action, Section
from app.ui.paint.theme import Style
from app.ui.tuner.dial import Dial
from app.ui.tuner.dial_model import DialModel
from app.ui.tuner.instruments import CAPO, INSTRUMENT, own_tuning_action
from app.ui.tuner.piano import PianoPanel
from app.ui.tuner.picture import TunerFigure, tuning_words
from app.ui.tuner.pitch import ROOT, TEMPERAMENT, import_scala, pitch_sections
from app.ui.tuner.prompts import idle_prompt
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

_WIDEST_COMBO_PX = 190  # users' own names may be any length


class TunerView(View):
    name = "tuner"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        preferences = session.preferences
        self._strumming = self._presenting = False
        strum = Action(
            "Strum check",
            self._toggle_strum,
            "U",
            checked=lambda: self._strumming,
            enabled=lambda: bool(session.settings.strings_text),
            anywhere=True,
        )
        beats = Action(
            "Show beats",
            lambda: preferences.change(show_beats=not session.settings.show_beats),
            checked=lambda: session.settings.beats_visible,
            enabled=lambda: not session.settings.always_beats,
        )
        tone = Action(
            "Reference tone",
            self._toggle_tone,
            "T",
            checked=lambda: session.tone.is_playing,
            short="Tone",
            anywhere=True,
        )
        lock = partial(Action, hint="Lock a string or a key", repeats=True)
        self.piano = PianoPanel(session, self.dialogs)
        self._tone_controls, self._a4_taker = ToneControls(session), A4Taker(session)
        own_tuning = own_tuning_action(session, self.dialogs)
        self.sections += [
            Section("Tuner", INSTRUMENT, own_tuning, CAPO, strum, tone, beats),
            *self.piano.sections,
            *pitch_sections(session, self.dialogs, self._a4_taker.pick),
            self._tone_controls.section,
            Section(
                "",
                lock("Next string or key", partial(self._step_lock, 1), "Up"),
                lock("Previous string or key", partial(self._step_lock, -1), "Down"),
            ),
        ]
        self.openers[".scl"] = partial(import_scala, session)
        self._model = DialModel(session)
        self._mode: object = None  # what the dial depends on besides the display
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
        a4 = setting_spin(preferences, "a4_hz", spin("Reference pitch", A4_RANGE_HZ, 1, " Hz"))
        setting_spin(preferences, "tolerance_cents", tolerance)
        self._strum_button = button(strum)
        self._controls = WrappingRow(
            instrument,
            self._strum_button,
            button(tone),
            None,
            row(label("Temperament", "muted"), temperament),
            self._root,
            row(label("A4", "muted"), a4),
            row(label("In tune within", "muted"), tolerance),
        )
        parts = ((self.dial, 56), (self.strobe, 11), (self.strings, 15), (self.trace, 20))
        self.board, self._pages = StrumBoard(session), QStackedWidget()
        self._pages.addWidget(column(*parts, (self.piano, 50)))
        self._pages.addWidget(self.board)
        rows = (self._controls, self._tone_controls, self.non_default_chips)
        lay_out(QVBoxLayout(self), (*rows, (self._pages, 1)))

    def configure(self, style: Style, *, presenting: bool) -> None:
        for part in (self.dial, self.strobe, self.strings, self.trace, self.board):
            part.set_paint_style(style)
        self.piano.configure(style, presenting=presenting)
        self.trace.setVisible(not self.session.pianos.piano)
        self._controls.setVisible(not presenting)
        self._root.setVisible(self.session.settings.temperament != "equal")
        has_strings = bool(self.session.config.tuning.strings)
        for widget in (self.strings, self._strum_button):
            widget.setVisible(has_strings)
        self._strumming &= has_strings
        self._presenting = presenting
        self._tone_controls.refresh(presenting=presenting)

    def show_display(self, display: Display | None) -> None:
        session, frame = self.session, display.frame if display else None
        self._strumming &= not self._a4_taker.prompt
        self._pages.setCurrentIndex(self._strumming)
        if self._strumming:  # six strings at once have no one pitch
            self._model.reset()
            self.board.show_frame(frame)
            return
        self._model.update(display, self._a4_taker.prompt)
        face, read = self._model.face, self._model.frame
        reading, theme = face.reading, self.dial.paint_style.theme
        self.dial.show_face(face)
        colour = reading.colour(theme) if reading else theme.muted
        self.strobe.show_frame(read, colour, session.config.tuning.stretch)
        live = display if read and not session.frozen else None
        self.strings.show_reading(reading, live.settled_hz if live else None)
        self.trace.follow()
        if live:
            self.piano.process(live)
        if display and not session.frozen:
            self._a4_taker.process(display)

    def on_source_changed(self) -> None:
        self._model.reset()

    def refresh(self) -> None:
        session = self.session
        self.piano.refresh(self.dial.reading)
        self._tone_controls.refresh(presenting=self._presenting)
        mode = (self._strumming, self._a4_taker.prompt, idle_prompt(session))
        if mode != self._mode:  # a frozen or missing input brings no new display
            self._mode = mode
            self.show_display(session.shown)

    def picture(self) -> Picture:
        session = self.session
        snapshot = session.snapshot()
        face = self.board.face if self._strumming else self.dial.face
        lines = (
            tuning_words(session.settings, session.pianos.piano),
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

    def _toggle_strum(self) -> None:
        self.reveal()
        self._a4_taker.cancel()
        self._strumming = not self._strumming

    def _toggle_tone(self) -> None:
        """It begins on the locked string or key, or else the note last shown, or else near A4."""
        self.reveal()
        tone, tuning, reading = self.session.tone, self.session.config.tuning, self.dial.reading
        if tone.is_playing:
            tone.stop()
            return
        self._model.reset()  # so that the prompt names the tone
        tone.play(tuning.target(reading.target.hz if reading else tuning.a4_hz))

    def _step_lock(self, steps: int) -> None:
        """Step the lock through the strings, and on to automatic; or through a piano's keys."""
        if self.piano.is_open:
            self.piano.step_lock(steps)
            return
        tuning = self.session.config.tuning
        order = [None, *range(len(tuning.strings))]
        self.session.lock_string(order[(order.index(tuning.locked_string) + steps) % len(order)])
