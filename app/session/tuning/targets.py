"""The tuning that pitches are read against: the settings, a piano's stretch, and any lock."""

from dataclasses import replace

from app.resource_tables import with_strings
from app.session.events import Event, Field, connect
from app.session.settings.preferences import Preferences
from app.session.tuning.pianos import Pianos
from dspcore import Tuning


class Targets:
    tuning = Field[Tuning]()

    def __init__(self, preferences: Preferences, pianos: Pianos) -> None:
        self._preferences, self._pianos = preferences, pianos
        self._locked: tuple[str, int | None] = ("", None)  # an instrument and one of its strings
        self.tuning_changed = Event()
        self._update()
        connect(
            self._update,
            preferences.changed("tuning", "instrument", "uses_instrument"),
            pianos.piano_changed,
            pianos.locked_key_changed,
        )

    def lock_string(self, string: int | None) -> None:
        self._locked = (self._preferences.settings.instrument, string)
        self._update()

    def _update(self) -> None:
        settings = self._preferences.settings
        if not settings.uses_instrument:
            self.tuning = with_strings(settings.tuning, ())
            return
        instrument, string = self._locked
        locked = string if instrument == settings.instrument else None
        self.tuning = self._pianos.applied_to(replace(settings.tuning, locked_string=locked))
