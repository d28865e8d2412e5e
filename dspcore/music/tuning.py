"""What a pitch is tuned to: the nearest note of a temperament, or an instrument's string."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property

from dspcore.music.notes import A4_HZ, A4_MIDI, A4_RANGE_HZ, cents_between, hz_to_midi, midi_to_hz
from dspcore.music.stretch import Stretch
from dspcore.music.temperaments import EQUAL, Scale

_C4_MIDI = 60
_MIDI_NUMBERS = range(128)
# A target is kept this far past the border to the next one, so a pitch on it does not flicker.
BORDER_CENTS = 8.0


@dataclass(frozen=True)
class Target:
    """What a pitch should be tuned to.

    >>> target = Tuning().target(445.0)
    >>> target.midi, round(target.hz, 2)
    (69, 440.0)
    """

    midi: int  # the note that names it
    hz: float
    string: int | None = None  # index into Tuning.strings
    degree: int | None = None  # steps above the root, in a scale that is no twelve-note octave


def _with_hysteresis(hz: float, nearest: Target, held: Target | None) -> Target:
    if held is None or held == nearest:
        return nearest
    past_border = (abs(cents_between(hz, held.hz)) - abs(cents_between(hz, nearest.hz))) / 2
    # In a fine scale the margin shrinks, or a held target would swallow its neighbours.
    margin = min(BORDER_CENTS, abs(cents_between(held.hz, nearest.hz)) / 4)
    return held if past_border < margin else nearest


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """A reference pitch, a temperament on a root, and perhaps the open strings of an instrument.

    A twelve-note octave keeps A at `a4_hz` whatever its root. Any other scale starts from the
    equal-tempered root in octave 4. A piano's `stretch` moves every note of the scale.

    >>> round(Tuning(a4_hz=442).note_hz(57), 2)
    221.0
    >>> Tuning(strings=(40, 45, 50, 55, 59, 64)).target(100.0).midi
    45
    """

    a4_hz: float = A4_HZ
    scale: Scale = EQUAL
    root: int = 0  # pitch class: 0 is C
    strings: tuple[int, ...] = ()  # MIDI numbers; none means chromatic
    locked_string: int | None = None
    stretch: Stretch | None = None
    locked_key: int | None = None  # a MIDI number
    string_offsets_cents: tuple[float, ...] = ()  # from each string's note; none means all 0

    def __post_init__(self) -> None:
        low, high = A4_RANGE_HZ
        if not low <= self.a4_hz <= high:
            raise ValueError(f"A4 must be {low:g} to {high:g} Hz, such as 440; got {self.a4_hz:g}")
        if not all(midi in _MIDI_NUMBERS for midi in self.strings):
            raise ValueError(
                f"strings must be MIDI numbers, such as (40, 45) for E2 A2; got {self.strings!r}"
            )
        if not isinstance(self.scale, Scale):
            raise TypeError(f"scale must be a Scale; got {self.scale!r}")
        if len(self.string_offsets_cents) not in (0, len(self.strings)):
            raise ValueError(f"give an offset for each of the {len(self.strings)} strings, or none")

    @cached_property
    def _degrees_cents(self) -> list[float]:
        return self.scale.degrees_cents

    @cached_property
    def _has_twelve_notes(self) -> bool:
        return len(self._degrees_cents) == 12 and abs(self.scale.period_cents - 1200) < 1e-3

    @cached_property
    def _root_hz(self) -> float:
        if not self._has_twelve_notes:
            return midi_to_hz(_C4_MIDI + self.root, a4_hz=self.a4_hz)
        return self.a4_hz / math.exp2(self._step_cents(A4_MIDI - _C4_MIDI - self.root) / 1200)

    @cached_property
    def string_targets(self) -> tuple[Target, ...]:
        offsets = self.string_offsets_cents or (0.0,) * len(self.strings)
        return tuple(
            Target(midi, self.note_hz(midi) * math.exp2(cents / 1200), string=index)
            for index, (midi, cents) in enumerate(zip(self.strings, offsets, strict=True))
        )

    @cached_property
    def locked_target(self) -> Target | None:
        """The string or key that every pitch is read against, if one is locked."""
        if self.locked_string is not None and self.locked_string < len(self.strings):
            return self.string_targets[self.locked_string]
        if self.locked_key is not None:
            return Target(self.locked_key, self.note_hz(self.locked_key))
        return None

    def note_hz(self, midi: int) -> float:
        """Return the frequency at which this tuning wants a note."""
        if self._has_twelve_notes:
            return self._step_hz(midi - _C4_MIDI - self.root) * self._stretched(midi)
        return self._nearest_degree(midi_to_hz(midi, a4_hz=self.a4_hz) * self._stretched(midi)).hz

    def target(self, hz: float, held: Target | None = None) -> Target:
        """Return what `hz` should be tuned to, favouring the target `held` a moment ago."""
        if self.locked_target:
            return self.locked_target
        if self.strings:
            nearest = min(self.string_targets, key=lambda t: abs(cents_between(hz, t.hz)))
            return _with_hysteresis(hz, nearest, held)
        return self.nearest_note(hz, held)

    def nearest_note(self, hz: float, held: Target | None = None) -> Target:
        """Return the scale's note for `hz`, whatever the strings and the locks."""
        return _with_hysteresis(hz, self._nearest_degree(hz), held)

    def _stretched(self, midi: int) -> float:
        return self.stretch.factor(midi) if self.stretch else 1.0

    def _step_cents(self, step: int) -> float:
        periods, degree = divmod(step, len(self._degrees_cents))
        return periods * self.scale.period_cents + self._degrees_cents[degree]

    @cached_property
    def _steps_hz(self) -> dict[int, float]:
        return {}

    def _step_hz(self, step: int) -> float:
        if step not in self._steps_hz:
            self._steps_hz[step] = self._root_hz * math.exp2(self._step_cents(step) / 1200)
        return self._steps_hz[step]

    def _nearest_degree(self, hz: float) -> Target:
        if self.stretch:
            hz /= self.stretch.factor(round(hz_to_midi(hz, a4_hz=self.a4_hz)))
        cents = cents_between(hz, self._root_hz)
        periods, within = divmod(cents, self.scale.period_cents)
        count = len(self._degrees_cents)
        step = int(periods) * count + bisect_left(self._degrees_cents, within)
        if cents - self._step_cents(step - 1) < self._step_cents(step) - cents:
            step -= 1
        target_hz = self._step_hz(step)
        if self._has_twelve_notes:
            midi = _C4_MIDI + self.root + step
            return Target(midi, target_hz * self._stretched(midi))
        midi = round(hz_to_midi(target_hz, a4_hz=self.a4_hz))
        return Target(midi, target_hz * self._stretched(midi), degree=step % count)


def check_tuning(tuning: object) -> None:
    if not isinstance(tuning, Tuning):
        raise TypeError(f"tuning must be a Tuning, such as Tuning(a4_hz=442); got {tuning!r}")
