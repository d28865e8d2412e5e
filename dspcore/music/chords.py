"""Chord recognition by template matching, on the probabilities of the twelve pitch classes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dspcore.music.notes import SHARP_NAMES

# A suffix, its semitones above the root, and how much rarer than a triad it is, in log odds.
# Chords of the same classes (m7 and 6; m7b5 and m6; sus2 and sus4) are equally rare.
_CHORDS = (
    ("", (0, 4, 7), 0.0),
    ("m", (0, 3, 7), 0.0),
    ("7", (0, 4, 7, 10), 0.3),
    ("7", (0, 4, 10), 1.0),  # a seventh often leaves out its fifth
    ("maj7", (0, 4, 7, 11), 0.5),
    ("maj7", (0, 4, 11), 1.2),
    ("m7", (0, 3, 7, 10), 0.5),
    ("m7", (0, 3, 10), 1.2),
    ("6", (0, 4, 7, 9), 0.5),
    ("m7b5", (0, 3, 6, 10), 1.0),
    ("m6", (0, 3, 7, 9), 1.0),
    ("dim", (0, 3, 6), 1.0),
    ("dim7", (0, 3, 6, 9), 1.0),
    ("aug", (0, 4, 8), 1.0),
    ("sus2", (0, 2, 7), 1.0),
    ("sus4", (0, 5, 7), 1.0),
    ("add9", (0, 2, 4, 7), 1.5),
    ("9", (0, 2, 4, 7, 10), 1.5),
    ("9", (0, 2, 4, 10), 1.8),  # so does a ninth
    ("maj9", (0, 2, 4, 7, 11), 1.7),
    ("maj9", (0, 2, 4, 11), 2.0),
    ("m9", (0, 2, 3, 7, 10), 1.7),
    ("m9", (0, 2, 3, 10), 2.0),
)
# The penalties, in log odds, of sets that have no name: two classes, and any larger set.
_INTERVAL_PENALTY, _CLUSTER_PENALTY = 0.7, 2.2
_LEAST_PROBABILITY = 0.02  # probabilities are kept this far from 0 and 1


class Template(NamedTuple):
    """A chord on one root. Two may have one name, as a seventh with and without its fifth has."""

    root: int
    kind: str
    intervals: tuple[int, ...]  # in semitones above the root

    @property
    def name(self) -> str:
        return SHARP_NAMES[self.root] + self.kind


TEMPLATES = [Template(root, kind, steps) for root in range(12) for kind, steps, _ in _CHORDS]
RARITIES = np.array([rarity for _, _, rarity in _CHORDS] * 12)
# A row for each template, with 1 at its pitch classes.
MEMBERS = np.array(
    [[float((number - t.root) % 12 in t.intervals) for number in range(12)] for t in TEMPLATES]
)


def name_chord(chances: Sequence[float], midis: Sequence[int]) -> str | None:
    """Name a chord, such as "F#m", from the chances of C, C#, ... B; None if none is likely.

    Where the same classes have several names (C6 and Am7; Caug and Eaug), the root is the lowest
    of the sounding `midis` that can be.
    """
    bounded = _LEAST_PROBABILITY + (1 - 2 * _LEAST_PROBABILITY) * np.array(chances)
    log_odds = np.log(bounded / (1 - bounded))
    scores = MEMBERS @ log_odds - RARITIES
    best = float(scores.max())
    likely = [odds for odds in log_odds.tolist() if odds > 0]
    if len(likely) < 2 or best < sum(likely) - (
        _INTERVAL_PENALTY if len(likely) < 3 else _CLUSTER_PENALTY
    ):
        return None
    likeliest = (TEMPLATES[index] for index in np.flatnonzero(scores > best - 1e-9).tolist())
    tied = {template.root: template.name for template in likeliest}
    roots = [midi % 12 for midi in sorted(midis) if midi % 12 in tied]
    return tied[roots[0] if roots else min(tied)]


def name_keys(midis: Sequence[int]) -> str | None:
    """Name the chord that exactly these keys make; None if they make none."""
    classes = {midi % 12 for midi in midis}
    return name_chord([float(number in classes) for number in range(12)], midis)
