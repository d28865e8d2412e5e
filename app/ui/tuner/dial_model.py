"""What the dial shows of each display: a reading, or words in its place."""

from app.session.input_status import InputStatus
from app.session.settings.preferences import Preferences
from app.session.timeline.timeline import Timeline
from app.session.tuning.advice import Tune
from app.session.tuning.adviser import Adviser
from app.session.tuning.reading import ReadingTracker
from app.session.tuning.reference_tone import ReferenceTone
from app.session.tuning.targets import Targets
from app.ui.tuner.beat import OverlayTracker
from app.ui.tuner.face import DialFace
from app.ui.tuner.prompts import Prompt, idle_prompt, question_prompt, unread_prompt
from app.ui.tuner.unread import UnreadSound
from app.worker import Display
from dspcore import Frame

_LINGER_OVER_TONE_S = 1.0  # after this, the dial says that a note may be hidden by the tone


class DialModel:
    def __init__(
        self,
        preferences: Preferences,
        timeline: Timeline,
        status: InputStatus,
        targets: Targets,
        tone: ReferenceTone,
        adviser: Adviser,
    ) -> None:
        self.face = DialFace()
        self.frame: Frame | None = None  # the newest, if it has advice, read against its target
        self._preferences = preferences
        self._timeline = timeline
        self._status = status
        self._targets = targets
        self._tone = tone
        self._adviser = adviser
        self.updated_by = (  # besides a new display, these events call for an `update`
            preferences.changed("tolerance_cents", "beats_visible", "naming"),
            status.clipping_changed,
            targets.tuning_changed,
            tone.is_playing_changed,
            tone.target_changed,
            tone.leak_hz_changed,
        )
        self._tracker = ReadingTracker()
        self._overlay = OverlayTracker()
        self._unread = UnreadSound()
        self._read_s = 0.0  # the time of the last frame that was read

    def reset(self) -> None:
        """Forget the reading, and any question."""
        self._tracker.reset()
        self._adviser.reset()

    def update(self, display: Display | None, request: Prompt | None) -> None:
        """A `request` to the player stands in place of any reading."""
        tracker, adviser = self._tracker, self._adviser
        settings, tuning = self._preferences.settings, self._targets.tuning
        frozen = self._timeline.frozen
        self.frame = adviser.update(display.frame if display else None, frozen=frozen)
        tracker.update(self.frame, settings.tolerance_cents, frozen=frozen)
        locked = tuning.locked_target
        if prompt := request or self._why_unread(display):
            self.reset()
        advice = adviser.advice
        if advice and not isinstance(advice, Tune):
            prompt = question_prompt(settings.naming, advice, adviser.note, adviser.hz)
        if prompt or (locked and tracker.reading and tracker.reading.target != locked):
            tracker.reset()
        reading = tracker.reading
        self.face = DialFace(
            reading,
            settings.tolerance_cents,
            Prompt() if reading else prompt or self._idle_prompt(),
            self._overlay.update(self.frame, reading, beats=settings.beats_visible),
            f"locked to {settings.naming.note(locked.midi)}" if locked else "",
            is_conditional=isinstance(advice, Tune) and advice.is_conditional,
            is_wide=bool(tuning.strings or tuning.stretch),
        )

    def _why_unread(self, display: Display | None) -> Prompt | None:
        """Return None if the sound is read, or if the last reading may linger."""
        frame = display.frame if display else None
        is_read = bool(frame and frame.target and frame.pitch_hz)
        is_unread = self._unread.update(frame, is_read=is_read)
        if frame and is_read:
            self._read_s = frame.time_s
        if is_read or not display:
            return None
        if not self._tone.leak_hz:
            return self._unread_prompt(masked_by_tone=False) if is_unread else None
        # The level cannot be used here: the tone is loud until the canceller has adapted.
        if display.masked_by_tone:
            return self._unread_prompt(masked_by_tone=True)
        is_old = abs(display.frame.time_s - self._read_s) > _LINGER_OVER_TONE_S
        return self._idle_prompt() if is_old else None

    def _idle_prompt(self) -> Prompt:
        return idle_prompt(self._preferences.settings.naming, self._targets.tuning, self._tone)

    def _unread_prompt(self, *, masked_by_tone: bool) -> Prompt:
        naming, tuning = self._preferences.settings.naming, self._targets.tuning
        return unread_prompt(
            naming, tuning, clipping=self._status.clipping, masked_by_tone=masked_by_tone
        )
