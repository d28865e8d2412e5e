"""Name the chord steadily, from a chroma vector that is averaged while it stays alike."""

import math
from collections.abc import Iterable, Sequence

from dspcore.music.chords import name_chord

AVERAGED_STEPS = 25  # The chord is judged on about the last half second.
LEAST_SIMILARITY = 0.8  # A step whose cosine to the average is less than this halves that time.


class ChordEstimator:
    def __init__(self) -> None:
        self._chroma = [0.0] * 12
        self._steps = 0

    def reset(self) -> None:
        """Forget the chord."""
        self._steps = 0

    def update(self, notes: Iterable[tuple[int, float]], midis: Sequence[int]) -> str | None:
        """Take every note's MIDI number and probability, and name the listed `midis`' chord."""
        chroma = [0.0] * 12
        for midi, probability in notes:
            chroma[midi % 12] = max(chroma[midi % 12], probability)
        pairs = list(zip(self._chroma, chroma, strict=True))
        self._steps = min(self._steps + 1, AVERAGED_STEPS)
        lengths = math.hypot(*self._chroma) * math.hypot(*chroma)
        if sum(old * new for old, new in pairs) < LEAST_SIMILARITY * lengths:
            self._steps = max(1, self._steps // 2)
        self._chroma = [old + (new - old) / self._steps for old, new in pairs]
        return name_chord(self._chroma, midis)
