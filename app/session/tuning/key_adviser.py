"""Which of a piano's keys a pitch belongs to.

The nearest target is not enough: an untuned key is often over 50 cents flat of a stretched target,
and so nearer to the key below. But a piano's neighbouring keys are out of tune alike, so the keys
that were played before tell which is meant. If they do not, the player is asked.
"""

from statistics import median

from app.formats.piano import Piano
from app.session.tuning.advice import NoTargets, NotLocked, Tune, Which
from app.session.tuning.pianos import OWN_CENTS
from dspcore import Tuning
from dspcore.music.notes import cents_between, midi_to_hz
from dspcore.music.stretch import KEYS
from dspcore.music.tuning import Target

_LIKELY_CENTS = (-45, 25)  # from its target, where a key is found; pianos fall flat, seldom sharp
_SURE_FLAT_CENTS = -75  # a pitch that is flatter may be the key below
_SAME_CENTS = 20  # a pitch this near to where a key was, or is expected, is that key
_VOTERS = 3  # the nearest keys that were played before say where a key is expected
_REACH_KEYS = 24  # a key further away says nothing


class KeyAdviser:
    """Takes the pitches that the tuner reads, in order."""

    def __init__(self) -> None:
        self._first_hz: dict[int, float] = {}  # each key as it was found, before it was tuned
        self._key: int | None = None  # the one that was last advised on, or named by the player
        self._last_hz = 0.0  # where that key was

    def advise(
        self, hz: float, tuning: Tuning, piano: Piano
    ) -> Tune | Which | NotLocked | NoTargets:
        locked = tuning.locked_target
        if locked and not _is_in_reach(hz, locked):
            return NotLocked(locked, None)
        if not piano.stretch:
            return NoTargets()
        if locked:
            return _tune(hz, locked)
        if self._key is None or abs(cents_between(hz, self._last_hz)) > _SAME_CENTS:
            keys = self._possible_keys(hz, tuning, piano)
            if len(keys) > 1:
                self._key = None
                return Which(_target(min(keys), tuning), _target(max(keys), tuning))
            self._key = keys.pop()
        self._last_hz = hz
        return _tune(hz, _target(self._key, tuning))

    def answer(self, key: Target, hz: float) -> bool:
        """Take the player's word for the key of this pitch. Return False if it is too far off."""
        if _is_in_reach(hz, key):
            self._key = key.midi
            self._last_hz = hz
        return self._key == key.midi

    def settle(self, midi: int, hz: float) -> None:
        """Take the settled pitch of a key."""
        self._first_hz.setdefault(midi, hz)

    def _possible_keys(self, hz: float, tuning: Tuning, piano: Piano) -> set[int]:
        nearest = tuning.nearest_note(hz)
        cents = cents_between(hz, nearest.hz)
        marked = {midi: key.hz for midi, key in piano.keys.items()}
        is_likely = _LIKELY_CENTS[0] <= cents <= _LIKELY_CENTS[1]
        is_unmoved = abs(cents_between(hz, marked.get(nearest.midi, 1.0))) <= _SAME_CENTS
        if (is_likely and is_unmoved) or not KEYS[0] < nearest.midi + (cents > 0) <= KEYS[-1]:
            return {nearest.midi}
        around = [midi for midi in range(nearest.midi - 1, nearest.midi + 3) if midi in KEYS]
        found_hz = marked | self._first_hz
        expected = {midi for midi in around if _is_expected(hz, midi, found_hz, tuning)}
        if is_likely:
            return expected | {nearest.midi}
        return expected or {nearest.midi, nearest.midi + (1 if cents > 0 else -1)}


def _is_expected(hz: float, midi: int, found_hz: dict[int, float], tuning: Tuning) -> bool:
    """Whether a key at this pitch would be as far out as its neighbours were found to be.

    They may have been tuned with this stretch or with none, so both are tried.
    """
    voters = sorted(found_hz, key=lambda other: abs(other - midi))[:_VOTERS]
    voters = [other for other in voters if abs(other - midi) <= _REACH_KEYS]
    return bool(voters) and any(
        abs(
            cents_between(hz, note_hz(midi))
            - median(cents_between(found_hz[other], note_hz(other)) for other in voters)
        )
        <= _SAME_CENTS
        for note_hz in (tuning.note_hz, midi_to_hz)
    )


def _is_in_reach(hz: float, key: Target) -> bool:
    return OWN_CENTS[0] <= cents_between(hz, key.hz) <= OWN_CENTS[1]


def _tune(hz: float, key: Target) -> Tune:
    return Tune(key, is_conditional=cents_between(hz, key.hz) < _SURE_FLAT_CENTS)


def _target(midi: int, tuning: Tuning) -> Target:
    return Target(midi, tuning.note_hz(midi))
