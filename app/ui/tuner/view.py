"""The Tuner view: its parts and their controls."""

from collections.abc import Mapping

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QStackedWidget, QVBoxLayout

from app.audio.generator import Generator
from app.session.session import Session
from app.session.settings import TOLERANCE_RANGE_CENTS
from app.ui.paint.reading import ReadingTracker
from app.ui.paint.theme import Look
from app.ui.tuner.dial import Dial
from app.ui.tuner.strings import Strings
from app.ui.tuner.strobe import Strobe
from app.ui.tuner.strum import StrumBoard
from app.ui.tuner.trace import PitchTrace
from app.ui.view import View
from app.ui.widgets import choices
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
from app.worker import Display
from dspcore.music.notes import A4_RANGE_HZ
from dspcore.music.tuning import Target
from dspcore.synth import Patch, Sinusoid

_WIDEST_COMBO_PX = 190  # users' own names may be any length
_TONE_PARTIALS = (0.5, 0.25, 0.15, 0.1)  # overtones let a laptop's speaker play a bass note


class TunerView(View):
    def __init__(self, session: Session, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._session, preferences = session, session.preferences
        self.tracker = ReadingTracker()
        self._tone_target: Target | None = None
        self.dial, self.strobe = Dial(), Strobe()
        self.strings, self.trace = Strings(session), PitchTrace(session)
        instrument, temperament, self._root = (
            setting_combo(preferences, choice)
            for choice in (choices.INSTRUMENT, choices.TEMPERAMENT, choices.ROOT)
        )
        for widget in (instrument, temperament):
            widget.setMaximumWidth(_WIDEST_COMBO_PX)
        tolerance = spin("In tune within", TOLERANCE_RANGE_CENTS, 1, " ¢")
        tolerance.setSingleStep(0.5)
        tolerance.setPrefix("±")
        self._controls = row(
            instrument,
            button(actions["strum"]),
            button(actions["tone"]),
            None,
            temperament,
            self._root,
            label("A4", "muted"),
            setting_spin(preferences, "a4_hz", spin("Reference pitch", A4_RANGE_HZ, 1, " Hz")),
            setting_spin(preferences, "tolerance_cents", tolerance),
        )
        parts = ((self.dial, 56), (self.strobe, 11), (self.strings, 15), (self.trace, 20))
        self.board, self._pages = StrumBoard(session), QStackedWidget()
        self._pages.addWidget(column(*parts))
        self._pages.addWidget(self.board)
        lay_out(QVBoxLayout(self), (self._controls, (self._pages, 1)))

    def configure(self, look: Look, *, presenting: bool) -> None:
        for part in (self.dial, self.strobe, self.strings, self.trace, self.board):
            part.set_look(look)
        self._controls.setVisible(not presenting)
        self._root.setEnabled(self._session.settings.temperament != "equal")
        self.strings.setVisible(bool(self._session.config.tuning.strings))

    def show_display(self, display: Display | None) -> None:
        session, frame = self._session, display.frame if display else None
        tolerance = session.settings.tolerance_cents
        strumming = session.config.strum
        self._pages.setCurrentIndex(strumming)
        self.board.show_display(display)
        if strumming:  # six strings at once have no one pitch
            self.tracker, frame = ReadingTracker(), None
        self.tracker.follow(frame, tolerance, frozen=session.frozen)
        reading = self.tracker.reading
        self.dial.show_reading(reading, frame.cents if frame else None, tolerance)
        self.strobe.show_frame(frame, reading.colour(self.dial.look.theme) if reading else "")
        self.strings.show_reading(self.tracker)
        self.trace.face.redraw_for(session.column_count)
        if isinstance(tone := session.inputs.cue, Generator):
            tone.synth.patch = self._tone_patch()

    def press(self) -> None:
        """Start or stop the reference tone."""
        inputs = self._session.inputs
        if inputs.cue:
            inputs.play_cue(None)
        else:
            self._tone_target = self.tracker.reading.target if self.tracker.reading else None
            inputs.play_cue(Generator(self._tone_patch()))

    def nudge(self, across: int, up: int) -> bool:
        """Up and Down step the lock through the strings, and on to automatic."""
        tuning = self._session.config.tuning
        order = [None, *range(len(tuning.strings))]
        if up:
            self._session.lock_string(order[(order.index(tuning.locked_string) + up) % len(order)])
        return bool(up)

    def _tone_patch(self) -> Patch:
        """The locked string, or else the note shown when the tone began, or else A4.

        It does not follow the reading, which the tone itself would hold through the microphone.
        """
        tuning = self._session.config.tuning
        hz = tuning.target(self._tone_target.hz if self._tone_target else tuning.a4_hz).hz
        return Patch(tuple(Sinusoid(n * hz, share) for n, share in enumerate(_TONE_PARTIALS, 1)))
