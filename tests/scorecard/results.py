"""What a scorer is given, and what it gives back."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np


@dataclass(frozen=True)
class Options:
    recordings: Path | None = None
    seed: int = 0
    peer: str | None = None  # the detector that stands in for `tonescope analyze`
    worst: int = 0  # how many of a suite's worst clips to list

    def random(self):
        return np.random.default_rng(self.seed)


class Result(NamedTuple):
    holds: bool
    words: str


def within(what, figure, least=-math.inf, most=math.inf):
    limits = {f"at least {least:g}": least, f"at most {most:g}": most}
    wanted = " and ".join(words for words, limit in limits.items() if math.isfinite(limit))
    return Result(bool(least <= figure <= most), f"{what}: {figure:.2f} ({wanted})")


def note_f1(played, found, within_s=0.08):
    """Return the F1 in percent of notes, each (start, MIDI pitch). A match is within 70 cents."""
    unmatched = list(found)
    for start_s, midi in played:
        for note in unmatched:
            if abs(note[0] - start_s) <= within_s and abs(note[1] - midi) <= 0.7:
                unmatched.remove(note)
                break
    return 200 * (len(found) - len(unmatched)) / (len(played) + len(found))
