"""Frequencies, MIDI numbers and the names of notes."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, cast, overload

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray
from dspcore.music.keys import ACCIDENTAL_SEMITONES, Key
from dspcore.music.keys import SHARP_NAMES as SHARP_NAMES

Numbers = Sequence[float | None] | NDArray[Any]

A4_HZ = 440.0
A4_MIDI = 69
A4_RANGE_HZ = (380.0, 480.0)

_LETTERS = {name: pitch_class for pitch_class, name in enumerate(SHARP_NAMES) if len(name) == 1}
LANGUAGES = ("english", "german", "solfege")

# A spelling is a place on the line of fifths: B flat is -2, F -1, C 0, G 1 and F sharp 6.
# Places twelve apart sound alike.
_NATURALS = "FCGDAEB"
_SYLLABLES = dict(zip(_NATURALS, ("Fa", "Do", "Sol", "Re", "La", "Mi", "Si"), strict=True))
_GERMAN_EXCEPTIONS = {"B": "H", "Bes": "B", "Bis": "His", "Ees": "Es", "Aes": "As"}
_F_FLAT, _G_FLAT, _D_FLAT, _E_FLAT, _B_FLAT, _F, _A_SHARP, _B_SHARP = -8, -6, -5, -3, -2, -1, 10, 12
# The interval of so many semitones above a chord's root, in fifths: a minor third is -3.
_INTERVAL_FIFTHS = (0, -5, 2, -3, 4, -1, -6, 1, -4, 3, -2, 5)
_ALTERED_FIFTHS = {("aug", 8): 8, ("dim7", 9): -9}  # an augmented fifth, a diminished seventh


@overload
def hz_to_midi(hz: float, *, a4_hz: float = ...) -> float: ...
@overload
def hz_to_midi(hz: Numbers, *, a4_hz: float = ...) -> FloatArray: ...
def hz_to_midi(hz: float | Numbers, *, a4_hz: float = A4_HZ) -> float | FloatArray:
    """Return the fractional MIDI number of a frequency, or of each in an array. A4 is 69.

    In an array, NaN or None stands for no pitch and gives NaN, and 0 Hz gives minus infinity.

    >>> hz_to_midi(440)
    69.0
    >>> hz_to_midi([220, 261.63, None]).round(2).tolist()
    [57.0, 60.0, nan]
    """
    values = np.asarray(hz, dtype=np.float64)
    if (values < 0).any() or not (values.ndim or values > 0):
        got = np.nanmin(values) if values.ndim else hz
        raise ValueError(f"a frequency must be above 0 Hz, such as 440; got {got}")
    with np.errstate(divide="ignore"):
        return _number_or_array(A4_MIDI + 12 * np.log2(values / a4_hz))


@overload
def midi_to_hz(midi: float, *, a4_hz: float = ...) -> float: ...
@overload
def midi_to_hz(midi: Numbers, *, a4_hz: float = ...) -> FloatArray: ...
def midi_to_hz(midi: float | Numbers, *, a4_hz: float = A4_HZ) -> float | FloatArray:
    """Return the equal-tempered frequency of a MIDI number, or of each in an array.

    >>> midi_to_hz(69, a4_hz=442)
    442.0
    >>> midi_to_hz([57, 60]).round(2).tolist()
    [220.0, 261.63]
    """
    return _number_or_array(a4_hz * np.exp2((np.asarray(midi, dtype=np.float64) - A4_MIDI) / 12))


def _number_or_array(values: FloatArray) -> float | FloatArray:
    return values if values.ndim else float(values)


def cents_between(hz: float, reference_hz: float) -> float:
    """Return how far `hz` lies above `reference_hz`."""
    return 1200 * math.log2(hz / reference_hz)


def overtone_midi(midi: int, order: int) -> int:
    """Return the note nearest to a note's harmonic of this order: the third of C3 is G4."""
    return midi + round(12 * math.log2(order))


@overload
def note_name(midi: float) -> str: ...
@overload
def note_name(midi: Numbers) -> list[str]: ...
def note_name(midi: float | Numbers) -> str | list[str]:
    """Return the nearest note's name as data files write it, or a list for a flat array.

    >>> note_name(hz_to_midi(440))
    'A4'
    >>> note_name([61, 63.9])
    ['C#4', 'E4']
    """
    if not isinstance(midi, int | float) and np.asarray(midi).ndim:
        return [note_name(each) for each in np.asarray(midi, dtype=np.float64).tolist()]
    if not math.isfinite(number := float(cast(float, midi))):
        raise ValueError(f"a MIDI number must be finite, such as 69; got {midi}")
    octave, pitch_class = divmod(round(number), 12)
    return f"{SHARP_NAMES[pitch_class]}{octave - 1}"


def parse_note(name: str) -> int:
    """Return the MIDI number of an English name such as "E2", "F#3" or "Bb1"."""
    match = re.fullmatch(r"([A-Ga-g])([#♯b♭]?)([0-8])", name)
    if not match:
        raise ValueError(f"“{name}” is not a note; write a letter and an octave: E2, F#3, Bb1")
    letter, accidental, octave = match.groups()
    return 12 * (int(octave) + 1) + _LETTERS[letter.upper()] + ACCIDENTAL_SEMITONES[accidental]


def split_chord(chord: str) -> tuple[int, str]:
    """Return the root's pitch class and the kind of a symbol: "A#m7" is (10, "m7")."""
    root = chord[:2] if chord[1:2] == "#" else chord[:1]
    return SHARP_NAMES.index(root), chord[len(root) :]


def _spelling(midi: int, flattest: int) -> int:
    """Return a note's place among the twelve on the line of fifths that begin at `flattest`."""
    return (7 * midi - flattest) % 12 + flattest


def _simplified(spelling: int) -> int:
    """Respell a note that lies far out on the line of fifths: F double sharp is G."""
    return spelling - 12 if spelling > 0 else spelling + 12


def _letter_and_sharps(spelling: int) -> tuple[str, int]:
    """A flat counts as -1 sharp."""
    sharps, index = divmod(spelling - _F, len(_NATURALS))
    return _NATURALS[index], sharps


@dataclass(frozen=True)
class Naming:
    """How a player wants sounding notes written."""

    language: str = "english"
    flats: bool = False
    transpose: int = 0  # semitones from sounding to written: 2 for an instrument in B-flat
    spelled: tuple[tuple[int, bool], ...] = ()  # MIDI numbers that have their own `flats`
    within: str | None = None  # the chord whose root decides every spelling
    key: Key | None = None  # as it sounds; it decides the spelling of notes and of chords' roots

    def in_key(self, key: Key | None) -> "Naming":
        """Return the naming of a piece in a key: in F major, 70 is B♭4 and not A♯4."""
        return replace(self, key=key)

    def in_chord(self, chord: str | None) -> "Naming":
        """Return the naming of a chord's notes: in "Cm", 63 is E♭4 and not D♯4."""
        return replace(self, within=chord)

    def pitch_class(self, midi: int) -> str:
        letter, sharps = _letter_and_sharps(self._spell(midi))
        if self.language == "german":
            name = letter + {-1: "es", 0: "", 1: "is"}[sharps]
            return _GERMAN_EXCEPTIONS.get(name, name)
        name = _SYLLABLES[letter] if self.language == "solfege" else letter
        return name + {-1: "♭", 0: "", 1: "♯"}[sharps]

    def octave(self, midi: int) -> int:
        """The octave is the letter's: C♭4 sounds as B3."""
        _, sharps = _letter_and_sharps(self._spell(midi))
        return (midi + self.transpose - sharps) // 12 - 1

    def note(self, midi: int) -> str:
        return f"{self.pitch_class(midi)}{self.octave(midi)}"

    def chord(self, chord: str) -> str:
        """Respell a chord symbol: "A#m7" is B♭m7."""
        root, kind = split_chord(chord)
        name = self.in_chord(chord).pitch_class(root)
        kind = kind.replace("b5", "♭5")
        # "Es" and "sus4" would run together as one word.
        return f"{name} {kind}" if kind and name[-1].islower() else name + kind

    def key_name(self, key: Key) -> str:
        """Name a key for a reader: "A# major" is B♭ major."""
        return f"{self.in_key(key).in_chord(None).pitch_class(key.tonic)} {key.mode}"

    def _spell(self, midi: int) -> int:
        written = midi + self.transpose
        if self.key and not self.within:
            return self._spell_in_key(midi, self.key, _B_FLAT if self.key.is_minor else _E_FLAT)
        if not self.within:
            return _spelling(written, _G_FLAT if dict(self.spelled).get(midi, self.flats) else _F)
        root, kind = split_chord(self.within)
        semitones = (midi - root) % 12
        interval = _ALTERED_FIFTHS.get((kind, semitones), _INTERVAL_FIFTHS[semitones])
        spelling = self._spell_root(root, kind) + interval
        return spelling if _F_FLAT <= spelling <= _B_SHARP else _simplified(spelling)

    def _spell_root(self, root: int, kind: str) -> int:
        if self.key:
            return self._spell_in_key(root, self.key, self._flattest_root(kind))
        return _spelling(root + self.transpose, self._flattest_root(kind))

    def _spell_in_key(self, midi: int, key: Key, flattest: int) -> int:
        """`flattest` is the first of the twelve spellings in C major or A minor."""
        tonic = _spelling(key.tonic + self.transpose, self._flattest_root("m" * key.is_minor))
        signature = tonic - 3 * key.is_minor  # in sharps; A minor is three fifths above C major
        spelling = _spelling(midi + self.transpose, flattest + signature)
        # Only a note of the scale may be a white key with an accidental, as E♯ is in F♯ major.
        low, high = (_F_FLAT, _B_SHARP) if midi % 12 in key.scale else (_G_FLAT, _A_SHARP)
        return spelling if low <= spelling <= high else _simplified(spelling)

    def _flattest_root(self, kind: str) -> int:
        """Roots are those of the usual keys: D♭ major, but C♯ minor. F♯ and G♭ major are equal."""
        if kind.startswith("dim") or kind.endswith("b5"):
            return _F
        if kind.startswith("m") and not kind.startswith("maj"):
            return _E_FLAT
        return _G_FLAT if self.flats else _D_FLAT
