"""What the dial shows of each display: a reading, or words in its place."""

from app.session.input_status import InputStatus
from app.session.settings.preferences import Preferences
from app.session.timeline.screen import Screen
from app.session.tuning.pianos import OWN_CENTS
from app.session.tuning.reading import ReadingTracker
from app.session.tuning.reference_tone import ReferenceTone
from app.session.tuning.targets import Targets
from app.ui.tuner.beat import OverlayTracker
from app.ui.tuner.face import DialFace
from app.ui.tuner.prompts import Prompt, idle_prompt, unread_prompt
from app.ui.tuner.unread import UnreadSound
from app.worker import Display
from dspcore import Frame, Tuning

_LINGER_OVER_TONE_S = 1.0  # after this, the dial says that a note may be hidden by the tone


class DialModel:
    def __init__(
        self,
        preferences: Preferences,
        screen: Screen,
        status: InputStatus,
        targets: Targets,
        tone: ReferenceTone,
    ) -> None:
        self.face = DialFace()
        self.frame: Frame | None = None  # the newest, if its pitch is read
        self._preferences, self._screen, self._status = preferences, screen, status
        self._targets, self._tone = targets, tone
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
        """Forget the reading."""
        self._tracker.reset()

    def update(self, display: Display | None, request: Prompt | None) -> None:
        """A `request` to the player stands in place of any reading."""
        tracker, frame = self._tracker, display.frame if display else None
        settings, tuning = self._preferences.settings, self._targets.tuning
        self.frame = frame if frame and _is_readable(frame, tuning) else None
        tracker.update(self.frame, settings.tolerance_cents, frozen=self._screen.frozen)
        prompt, locked = self._why_unread(display), tuning.locked_target
        if request or prompt or (locked and tracker.reading and tracker.reading.target != locked):
            tracker.reset()
        reading = tracker.reading
        self.face = DialFace(
            reading,
            settings.tolerance_cents,
            Prompt() if reading else request or prompt or self._idle_prompt(),
            self._overlay.update(self.frame, reading, beats=settings.beats_visible),
            f"locked to {settings.naming.note(locked.midi)}" if locked else "",
        )

    def _why_unread(self, display: Display | None) -> Prompt | None:
        """Return None if the sound is read, or if the last reading may linger."""
        frame = display.frame if display else None
        is_unread = self._unread.update(frame, is_read=self.frame is not None)
        if self.frame:
            self._read_s = self.frame.time_s
        if self.frame or not display:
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


def _is_readable(frame: Frame, tuning: Tuning) -> bool:
    """Under a lock, the frame must be read against it; a locked key must also be near."""
    cents = frame.centre_cents
    if cents is None or tuning.locked_target not in (None, frame.target):
        return False
    return tuning.locked_key is None or OWN_CENTS[0] <= cents <= OWN_CENTS[1]
