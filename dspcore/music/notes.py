"""Frequencies, MIDI numbers and the names of notes."""

import math
import re
from dataclasses import dataclass

A4_HZ = 440.0
A4_MIDI = 69
A4_RANGE_HZ = (380.0, 480.0)

SHARP_NAMES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
_LETTERS = {name: pitch_class for pitch_class, name in enumerate(SHARP_NAMES) if len(name) == 1}
_SPELLINGS = {  # language: (with sharps, with flats)
    "english": ("C C♯ D D♯ E F F♯ G G♯ A A♯ B", "C D♭ D E♭ E F G♭ G A♭ A B♭ B"),
    "german": ("C Cis D Dis E F Fis G Gis A Ais H", "C Des D Es E F Ges G As A B H"),
    "solfege": (
        "Do Do♯ Re Re♯ Mi Fa Fa♯ Sol Sol♯ La La♯ Si",
        "Do Re♭ Re Mi♭ Mi Fa Sol♭ Sol La♭ La Si♭ Si",
    ),
}
LANGUAGES = tuple(_SPELLINGS)


def hz_to_midi(hz: float, *, a4_hz: float = A4_HZ) -> float:
    """Return the fractional MIDI number of a frequency; A4 is 69."""
    if not hz > 0:
        raise ValueError(f"a frequency must be above 0 Hz, such as 440; got {hz}")
    return A4_MIDI + 12 * math.log2(hz / a4_hz)


def midi_to_hz(midi: float, *, a4_hz: float = A4_HZ) -> float:
    """Return the equal-tempered frequency of a MIDI number."""
    return a4_hz * math.exp2((midi - A4_MIDI) / 12)


def cents_between(hz: float, reference_hz: float) -> float:
    """Return how far `hz` lies above `reference_hz`."""
    return 1200 * math.log2(hz / reference_hz)


def note_name(midi: int) -> str:
    """Return the ASCII name with sharps that data files use: 61 is "C#4"."""
    return f"{SHARP_NAMES[midi % 12]}{midi // 12 - 1}"


def parse_note(name: str) -> int:
    """Return the MIDI number of an English name such as "E2", "F#3" or "Bb1"."""
    match = re.fullmatch(r"([A-Ga-g])([#♯b♭]?)([0-8])", name)
    if not match:
        raise ValueError(f"“{name}” is not a note; write a letter and an octave: E2, F#3, Bb1")
    letter, accidental, octave = match.groups()
    shift = {"#": 1, "♯": 1, "b": -1, "♭": -1, "": 0}[accidental]
    return 12 * (int(octave) + 1) + _LETTERS[letter.upper()] + shift


@dataclass(frozen=True)
class Naming:
    """How a player wants sounding notes written."""

    language: str = "english"
    flats: bool = False
    transpose: int = 0  # semitones from sounding to written: 2 for an instrument in B-flat
    spelled: tuple[tuple[int, bool], ...] = ()  # MIDI numbers that have their own `flats`

    def pitch_class(self, midi: int) -> str:
        flats = dict(self.spelled).get(midi, self.flats)
        return _SPELLINGS[self.language][flats].split()[(midi + self.transpose) % 12]

    def octave(self, midi: int) -> int:
        return (midi + self.transpose) // 12 - 1

    def note(self, midi: int) -> str:
        return f"{self.pitch_class(midi)}{self.octave(midi)}"

    def chord(self, chord: str) -> str:
        """Respell a chord symbol such as "A#m7"."""
        root = chord[:2] if chord[1:2] == "#" else chord[:1]
        name, kind = self.pitch_class(SHARP_NAMES.index(root)), chord[len(root) :]
        # "Es" and "sus4" would run together as one word.
        return f"{name} {kind}" if kind and name[-1].islower() else name + kind
