"""The tuning that pitches are read against: the settings, a piano's stretch, and any lock."""

from dataclasses import replace

from app.resource_tables import with_strings
from app.session.events import Evented, connect
from app.session.settings.preferences import Preferences
from app.session.tuning.pianos import Pianos
from dspcore import Tuning
from dspcore.music.notes import A4_MIDI, cents_between

_PURE_FIFTH_EXCESS_CENTS = cents_between(3, 2) - 700


class Targets:
    tuning, tuning_changed = Evented[Tuning]()

    def __init__(self, preferences: Preferences, pianos: Pianos) -> None:
        self._preferences = preferences
        self._pianos = pianos
        self._locked: tuple[str, int | None] = ("", None)  # an instrument and one of its strings
        self._update()
        connect(
            self._update,
            preferences.changed("tuning", "instrument", "pure_fifths", "uses_instrument"),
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
        tuning = replace(settings.tuning, locked_string=locked)
        if settings.is_bowed and settings.pure_fifths:
            tuning = _in_pure_fifths(tuning, A4_MIDI + settings.capo)
        self.tuning = self._pianos.applied_to(tuning)


def _in_pure_fifths(tuning: Tuning, from_midi: int) -> Tuning:
    """Move each string to where pure fifths and octaves from this note put it."""
    offsets_cents = []
    for midi in tuning.strings:
        semitones = midi - from_midi
        fifths = (7 * semitones + 6) % 12 - 6  # the steps round the circle of fifths
        pure_cents = 100 * semitones + fifths * _PURE_FIFTH_EXCESS_CENTS
        tempered_cents = cents_between(tuning.note_hz(midi), tuning.note_hz(from_midi))
        offsets_cents.append(round(pure_cents - tempered_cents, 3))
    return replace(tuning, string_offsets_cents=tuple(offsets_cents))
