"""Taking A4 from a played note, to tune to an instrument that cannot be retuned."""

import math
from functools import partial

from app.session.events import Evented
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.timeline.timeline import Timeline
from app.session.tuning.targets import Targets
from app.ui.actions.action import Item, Pick
from app.ui.tuner.prompts import Prompt
from app.worker import Display
from dspcore.music.notes import A4_MIDI, A4_RANGE_HZ, cents_between
from dspcore.music.tuning import Target

# An A at 415 Hz is also a G sharp at 440, and only the player knows which was meant.
_AN_A, _ANY_NOTE = "an A", "any note"
_TITLES = {_AN_A: "From an A, however far off", _ANY_NOTE: "From any note, to its nearest name"}
_QUARTER_TONE_CENTS = 50
_HOLD_S = 0.7  # after a note has settled: a plucked string begins a few cents sharp


class A4Taker:
    wanted, wanted_changed = Evented[str | None]()  # the note that is awaited

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        timeline: Timeline,
        targets: Targets,
    ) -> None:
        self._preferences = preferences
        self._notifications = notifications
        self._timeline = timeline
        self._targets = targets
        self.wanted = None
        self._a4_changed = preferences.changed("a4_hz")
        self._settled_since_s = math.inf
        self.pick = Pick("Take A4 from a played note", self._items)

    @property
    def prompt(self) -> Prompt | None:
        """What to ask of the player, while a note is awaited."""
        detail = "A4 will be set so that this note is in tune. Esc cancels."
        return Prompt(f"Play {self.wanted} and hold it", detail) if self.wanted else None

    def cancel(self) -> None:
        self.wanted = None

    def process(self, display: Display) -> None:
        hz, now_s = display.settled_hz if self.wanted else None, display.frame.time_s
        self._settled_since_s = min(self._settled_since_s, now_s) if hz else math.inf
        if not hz or now_s - self._settled_since_s < _HOLD_S:
            return
        settings, target = self._preferences.settings, self._target(hz)
        self.wanted = None
        low, high = A4_RANGE_HZ
        old_hz, name = settings.a4_hz, settings.naming.note(target.midi)
        if low <= (a4_hz := round(old_hz * hz / target.hz, 1)) <= high:
            self._preferences.change(a4_hz=a4_hz)
            self._notifications.notify(f"A4 is now {a4_hz:g} Hz, taken from your {name}.")
        else:
            self._notifications.warn(
                f"As {name}, that note would put A4 at {a4_hz:g} Hz, outside {low:g} to {high:g}. "
                "Check the note, and try again.",
                until=[self.wanted_changed, self._a4_changed],
            )

    def _target(self, hz: float) -> Target:
        tuning = self._targets.tuning
        if self.wanted == _AN_A:
            midi = A4_MIDI + 12 * round(cents_between(hz, tuning.a4_hz) / 1200)
            return Target(midi, tuning.note_hz(midi))
        target = tuning.target(hz)  # which has a string's own offset
        is_near = abs(cents_between(hz, target.hz)) < _QUARTER_TONE_CENTS
        return target if is_near or tuning.locked_target else tuning.nearest_note(hz)

    def _items(self) -> list[Item]:
        return [
            Item(title, partial(self._start, wanted), wanted == self.wanted)
            for wanted, title in _TITLES.items()
        ]

    def _start(self, wanted: str) -> None:
        self._preferences.change(view="tuner")
        self._timeline.set_frozen(False)
        self.wanted = wanted
