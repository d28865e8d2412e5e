"""The notes and the chord of a span of sound, summarised from those of its frames."""

from collections import Counter
from dataclasses import replace

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.frame import Frame, Note

_MOST_NOTES = 8
_LEAST_SHARE = 0.25  # of the longest note's time, that another note must sound to be listed


class NoteTally:
    def __init__(self) -> None:
        self._frame_counts: Counter[int] = Counter()
        self._sums: dict[int, FloatArray] = {}
        self._chords: Counter[str | None] = Counter()

    def add(self, frame: Frame) -> None:
        for note in frame.notes:
            self._frame_counts[note.midi] += 1
            values = np.array([note.hz, note.cents, note.amplitude])
            self._sums[note.midi] = self._sums.get(note.midi, 0) + values
        if frame.notes:
            self._chords[frame.chord] += 1

    @property
    def notes(self) -> tuple[Note, ...]:
        """The notes that sounded longest, each with its mean frequency, cents and amplitude."""
        longest = max(self._frame_counts.values(), default=0)
        return tuple(
            Note(midi, *(self._sums[midi] / count).tolist())
            for midi, count in sorted(self._frame_counts.most_common(_MOST_NOTES))
            if count >= _LEAST_SHARE * longest
        )

    @property
    def chord(self) -> str | None:
        """The chord of more than half of the frames that have notes, if there is one."""
        half = self._chords.total() / 2
        return next((name for name, count in self._chords.items() if count > half), None)

    def applied_to(self, frame: Frame) -> Frame:
        """Return the frame with these notes and this chord in place of its own."""
        notes = self.notes
        pitch_hz = notes[0].hz if len(notes) == 1 else None
        return replace(
            frame, notes=notes, chord=self.chord, pitch_hz=pitch_hz, beat=None, swing_cents=0.0
        )
