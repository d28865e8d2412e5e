"""The advice for each pitch on the chosen instrument, and the player's answers to its questions."""

from dataclasses import replace

from app.session.events import Event, connect
from app.session.settings.preferences import Preferences
from app.session.tuning.advice import Advice, NoTargets, NotLocked, Tune, Which
from app.session.tuning.key_adviser import KeyAdviser
from app.session.tuning.pianos import Pianos
from app.session.tuning.reading import Reading
from app.session.tuning.string_adviser import StringAdviser
from app.session.tuning.targets import Targets
from dspcore import Frame
from dspcore.music.notes import A4_MIDI
from dspcore.music.stretch import KEYS
from dspcore.music.tuning import Target

_QUESTION_AFTER_S = 0.15  # an attack, or the end of a note, may read as any pitch for less


class Adviser:
    """Takes the frames that are shown. A question stands until the next pitch, or its answer."""

    def __init__(self, preferences: Preferences, targets: Targets, pianos: Pianos) -> None:
        self.advice: Advice | None = None
        self.note = Target(A4_MIDI, targets.tuning.a4_hz)  # the nearest to the last pitch
        self.hz = self.note.hz  # the last pitch
        self.last_key = A4_MIDI  # of a piano
        self.answered = Event()  # about a key; the answer about a string is a lock
        self._preferences = preferences
        self._targets = targets
        self._pianos = pianos
        self._strings = StringAdviser(targets.tuning)
        self._keys = KeyAdviser()
        self._piano_name = ""
        self._unadvised_since_s: float | None = None
        connect(self._on_tuning_changed, targets.tuning_changed, pianos.piano_changed)

    @property
    def ticked(self) -> set[int]:
        """The strings that were in tune when they were last played."""
        return self._strings.ticked

    @property
    def target(self) -> Target | None:
        """What the last pitch is heading for, on an instrument with strings or keys."""
        if not (self._targets.tuning.strings or self._pianos.piano):
            return None
        match self.advice:
            case Tune(target) | NotLocked(target):
                return target
            case Which(lower, upper):
                return upper or lower
        return None

    def reset(self) -> None:
        self.advice = None

    def update(self, frame: Frame | None, *, frozen: bool) -> Frame | None:
        """Return the frame as it reads against its advised target, if it has one."""
        if not (frame and frame.target and (hz := frame.centre_hz)):
            self._unadvised_since_s = None
            return None
        tuning = self._targets.tuning
        advice: Advice = Tune(frame.target)
        if tuning.strings:
            advice = self._strings.advise(hz, frame.time_s)
        elif piano := self._pianos.piano:
            advice = self._keys.advise(hz, tuning, piano)
        if isinstance(advice, Tune):
            self._unadvised_since_s = None
            self._keep(advice, hz, advice.target)
            return frame if advice.target == frame.target else replace(frame, target=advice.target)
        if self._unadvised_since_s is None:
            self._unadvised_since_s = frame.time_s
        if frozen or abs(frame.time_s - self._unadvised_since_s) >= _QUESTION_AFTER_S:
            self._keep(advice, hz, tuning.nearest_note(hz, self.note))
        return None

    def settle(self, frame: Frame, reading: Reading | None, hz: float) -> None:
        """Take the settled pitch of the frame: tick its string, or mark its key."""
        if isinstance(self.advice, NoTargets):
            self._pianos.mark_key(frame, hz)
        elif not (reading and reading.live) or reading.in_attack:
            return
        elif self._pianos.piano:
            self._keys.settle(reading.target.midi, hz)
            self._pianos.mark_key(replace(frame, target=reading.target), hz)
        else:
            tolerance_cents = self._preferences.settings.tolerance_cents
            if self._strings.settle(reading, hz, frame.time_s, tolerance_cents):
                self._targets.lock_string(None)

    def choose_key(self, midi: int) -> None:
        """Answer the question with a piano's key; or else lock the key, or release it."""
        key = Target(midi, self._targets.tuning.note_hz(midi))
        if isinstance(self.advice, Which) and self._keys.answer(key, self.hz):
            self.reset()
            self.answered.emit()
        else:
            self._pianos.lock(None if midi == self._pianos.locked_key else midi)

    def step(self, steps: int) -> None:
        """Answer the question with the upper (1) or lower (-1) choice; or else step the lock."""
        tuning = self._targets.tuning
        if isinstance(asked := self.advice, Which):
            if not (chosen := asked.upper if steps > 0 else asked.lower):
                return
            if chosen.string is None:
                self.choose_key(chosen.midi)
            else:
                self._targets.lock_string(chosen.string)
        elif tuning.strings:
            order = [None, *range(len(tuning.strings))]
            place = order.index(tuning.locked_string) + steps
            self._targets.lock_string(order[place % len(order)])
        elif self._pianos.piano:
            locked = self._pianos.locked_key
            midi = locked + steps if locked else self.last_key
            self._pianos.lock(min(max(midi, KEYS[0]), KEYS[-1]))

    def _keep(self, advice: Advice, hz: float, note: Target) -> None:
        self.advice = advice
        self.hz = hz
        self.note = note
        if note.midi in KEYS:
            self.last_key = note.midi

    def _on_tuning_changed(self) -> None:
        self._strings.set_tuning(self._targets.tuning)
        if (piano := self._pianos.piano) and piano.name != self._piano_name:
            self._piano_name = piano.name
            self._keys = KeyAdviser()
        self.reset()
