"""Keep a chord's name steady, by averaging each pitch class's chance over the recent steps."""

import math
from collections.abc import Iterable, Sequence

from dspcore.music.chords import name_chord

MEMORY_STEPS = 25  # the chord is judged on about the last half second...
ALIKE = 0.8  # ...which halves with each step whose cosine to that average is below this


class Harmony:
    def __init__(self) -> None:
        self._profile = [0.0] * 12
        self._steps = 0

    def reset(self) -> None:
        """Forget the chord."""
        self._steps = 0

    def name(self, chances: Iterable[tuple[int, float]], midis: Sequence[int]) -> str | None:
        """Take every heard note's chance by MIDI number, and name the listed `midis`' chord."""
        classes = [0.0] * 12
        for midi, chance in chances:
            classes[midi % 12] = max(classes[midi % 12], chance)
        pairs = list(zip(self._profile, classes, strict=True))
        self._steps = min(self._steps + 1, MEMORY_STEPS)
        lengths = math.hypot(*self._profile) * math.hypot(*classes)
        if sum(old * new for old, new in pairs) < ALIKE * lengths:
            self._steps = max(1, self._steps // 2)
        self._profile = [old + (new - old) / self._steps for old, new in pairs]
        return name_chord(self._profile, midis)
