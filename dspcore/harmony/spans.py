"""A span of steps in one state, and whether the notes that were heard in it bear out its name."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.harmony.events import ChordEvent, ChordNote
from dspcore.harmony.scores import NO_CHORD, chroma
from dspcore.harmony.steps import Step
from dspcore.music.chords import TEMPLATES
from dspcore.music.keys import SHARP_NAMES, find_key

# A chord needs so many steps of polyphony, and this share of its steps. A melody has less.
_LEAST_POLYPHONY_STEPS, _LEAST_POLYPHONY_SHARE = 5.0, 0.15
_SETTLING_STEPS = 3  # The notes of a span's first steps are still those of the chord before.
_LEAST_NOTE_SHARE = 0.15  # of the longest note's time, that another note must sound to be listed
# A pitch class is missing below this share of the commonest one's probability, and held above that.
_MISSING_BELOW, _HELD_ABOVE = 0.03, 0.6
_LEAST_KEY_CLASSES = 4  # With fewer pitch classes, the music has told nothing about its key.
_MINOR_THIRD, _MAJOR_THIRD, _FIFTH = 3, 4, 7
_FAINTEST_AMPLITUDE = 1e-10
_NAMES = [*(template.name for template in TEMPLATES), None]  # by state


@dataclass
class Span:
    """The sums of a span's steps, so its size does not grow with its length."""

    state: int  # of its first step
    start_s: float
    end_s: float = 0.0
    steps: int = 0
    polyphony: float = 0.0
    probabilities: FloatArray = field(default_factory=lambda: np.zeros(12))
    frame_counts: Counter[int] = field(default_factory=Counter)
    amplitudes: dict[int, float] = field(default_factory=dict)

    @property
    def is_chord(self) -> bool:
        least = max(_LEAST_POLYPHONY_STEPS, _LEAST_POLYPHONY_SHARE * self.steps)
        return self.state != NO_CHORD and self.polyphony >= least and bool(self.frame_counts)

    def takes(self, state: int) -> bool:
        """Whether a step in this state continues it: a seventh may gain or lose its fifth."""
        return _NAMES[state] == _NAMES[self.state]

    def copy(self) -> "Span":
        return replace(self, frame_counts=self.frame_counts.copy(), amplitudes={**self.amplitudes})

    def add(self, step: Step) -> None:
        self.end_s = step.end_s
        self.steps += 1
        self.polyphony += step.polyphony
        self.probabilities = self.probabilities + chroma(step.probabilities)
        for note in step.notes if self.steps > _SETTLING_STEPS else ():
            self.frame_counts[note.midi] += 1
            self.amplitudes[note.midi] = max(self.amplitudes.get(note.midi, 0.0), note.amplitude)

    def event(self, recent: FloatArray) -> ChordEvent:
        """Return the chord. `recent` counts the piece's notes by pitch class."""
        least_frames = _LEAST_NOTE_SHARE * max(self.frame_counts.values())
        notes = tuple(
            ChordNote(midi, 20 * math.log10(max(self.amplitudes[midi], _FAINTEST_AMPLITUDE)))
            for midi, count in sorted(self.frame_counts.items())
            if count >= least_frames
        )
        return ChordEvent(self.start_s, self.end_s, self._name(recent), notes)

    def _name(self, recent: FloatArray) -> str | None:
        root, kind, intervals = TEMPLATES[self.state]
        shares = np.roll(self.probabilities, -root) / self.probabilities.max()
        missing = {interval for interval in intervals if shares[interval] < _MISSING_BELOW}
        foreign = set(np.flatnonzero(shares > _HELD_ABOVE).tolist()).difference(intervals)
        if len(missing) + len(foreign) > 1:
            return None
        if len(intervals) - len(missing) > 2:
            return _NAMES[self.state]
        # Two notes of a triad stand for it in a piece, but not alone.
        if kind not in ("", "m") or np.count_nonzero(recent >= 1) < _LEAST_KEY_CLASSES:
            return None
        if missing <= {0, _FIFTH}:
            return _NAMES[self.state]
        profile = np.roll(find_key(recent).key.profile, -root)
        return SHARP_NAMES[root] + ("m" if profile[_MINOR_THIRD] > profile[_MAJOR_THIRD] else "")
