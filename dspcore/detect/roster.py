"""Keep the notes of successive long windows as steady labels, and name their chord."""

import math
from dataclasses import dataclass

from dspcore.detect.partials import COMPRESSION, TINY, Partial
from dspcore.detect.polyphony import MOST_NOTES, SAME, Heard
from dspcore.music.chords import name_chord
from dspcore.music.notes import hz_to_midi

SHOWN_AT = 3  # a note is shown once it has been heard in this many more windows than not...
MOST_CREDIT = 4  # ...and goes after at most this many without it
TOGETHER = 4  # notes first heard within this many windows belong to one stroke
BORDER = 0.6  # a label changes when its note is this many semitones away
TREBLE_HZ = 400.0  # partials above this are mostly overtones, and say less about the chord
PROFILE_WINDOWS = 14  # the chord is judged on about the last 0.6 s...
ALIKE = 0.92  # ...which halves with each window whose cosine to that average is below this


def nearest_midi(hz: float, held: int | None, a4_hz: float) -> int:
    """The nearest MIDI number, unless `hz` is only just over the border from the `held` one."""
    midi = hz_to_midi(hz, a4_hz=a4_hz)
    return held if held is not None and abs(midi - held) < BORDER else round(midi)


@dataclass(eq=False)
class Voice:
    """A note followed from window to window."""

    heard: Heard
    first_window: int
    midi: int
    credit: int = 0
    shown: bool = False


class Roster:
    """`voices` are the notes to show, low to high, and `chord` is their name."""

    def __init__(self) -> None:
        self.voices: list[Voice] = []
        self.chord: str | None = None
        self._followed: list[Voice] = []
        self._windows = 0
        self._profile = [0.0] * 12
        self._profile_windows = 0

    def newest(self) -> Voice:
        """The voice that began last; of several that began together, the lowest."""
        last = max(voice.first_window for voice in self.voices)
        return next(voice for voice in self.voices if voice.first_window > last - TOGETHER)

    def update(self, notes: list[Heard], partials: list[Partial], a4_hz: float) -> None:
        """Take one long window's notes, and the partials that they came from."""
        self._windows += 1
        self._follow(notes, a4_hz)
        shown: dict[int, Voice] = {}
        for voice in self._followed:  # those just heard come first
            if voice.shown and len(shown) < MOST_NOTES:
                shown.setdefault(voice.midi, voice)
        self.voices = [shown[midi] for midi in sorted(shown)]
        if len(self.voices) < 2:
            self.chord, self._profile_windows = None, 0
            return
        self._average(self._pitch_classes(partials, a4_hz))
        self.chord = name_chord(self._profile, [voice.midi for voice in self.voices])

    def _average(self, classes: list[float]) -> None:
        """Average the pitch classes for as long as they stay alike, across strokes too."""
        pairs = list(zip(self._profile, classes, strict=True))
        lengths = math.hypot(*self._profile) * math.hypot(*classes)
        self._profile_windows = min(self._profile_windows + 1, PROFILE_WINDOWS)
        if sum(old * new for old, new in pairs) < ALIKE * lengths:
            self._profile_windows = max(1, self._profile_windows // 2)
        self._profile = [old + (new - old) / self._profile_windows for old, new in pairs]

    def _follow(self, notes: list[Heard], a4_hz: float) -> None:
        missed, self._followed = self._followed, []
        for heard in notes:
            voice = next((v for v in missed if abs(v.heard.hz / heard.hz - 1) < SAME), None)
            if voice:
                missed.remove(voice)
            else:
                voice = Voice(heard, self._windows, nearest_midi(heard.hz, None, a4_hz))
            voice.heard = heard
            voice.midi = nearest_midi(heard.hz, voice.midi, a4_hz)
            voice.credit = min(voice.credit + 1, MOST_CREDIT)
            voice.shown |= voice.credit >= SHOWN_AT
            self._followed.append(voice)
        for voice in missed:
            voice.credit -= 1
        self._followed += [voice for voice in missed if voice.credit]

    def _pitch_classes(self, partials: list[Partial], a4_hz: float) -> list[float]:
        """The strength of each pitch class, in the notes and in the partials alike.

        The notes are free of overtones; the partials keep a note that hides on another's overtone.
        """
        notes, powers = [0.0] * 12, [0.0] * 12
        for voice in self.voices:
            index = voice.midi % 12
            notes[index] = max(notes[index], voice.heard.strength)
        for hz, amplitude, _, _ in partials:
            index = round(hz_to_midi(hz, a4_hz=a4_hz)) % 12
            powers[index] += (amplitude / (1 + hz / TREBLE_HZ)) ** 2
        top_note, top_power = max(notes) + TINY, max(powers) + TINY
        return [
            math.sqrt(note / top_note) + (power / top_power) ** COMPRESSION
            for note, power in zip(notes, powers, strict=True)
        ]
