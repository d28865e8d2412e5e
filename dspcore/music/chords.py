"""Name the chord whose template best fits the strengths of the twelve pitch classes."""

from collections.abc import Sequence

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.music.notes import SHARP_NAMES

_CHORDS = {  # semitones above the root
    "": (0, 4, 7),
    "m": (0, 3, 7),
    "7": (0, 4, 7, 10),
    "maj7": (0, 4, 7, 11),
    "m7": (0, 3, 7, 10),
    "dim": (0, 3, 6),
    "aug": (0, 4, 8),
    "sus2": (0, 2, 7),
    "sus4": (0, 5, 7),
}
SEVENTH = 0.8  # a voicing doubles its triad but seldom its seventh
THIRD_PARTIAL = 0.18  # every note lends this much to the class a fifth above it...
FIFTH_PARTIAL = 0.08  # ...and this much to the class a major third above
INTERVAL_HANDICAP = 0.12  # two classes with a trace of a third are more often a chord than not
LEAST_FIT = 0.75  # the cosine below which the notes are a cluster with no name


def _template(root: int, steps: Sequence[int]) -> FloatArray:
    classes = np.zeros(12)
    classes[list(steps)] = [SEVENTH if step > 9 else 1 for step in steps]
    overtones = THIRD_PARTIAL * np.roll(classes, 7) + FIFTH_PARTIAL * np.roll(classes, 4)
    classes = np.roll(classes + overtones, root)
    return classes / float(np.sqrt((classes**2).sum()))


def _templates() -> tuple[list[tuple[int, str | None]], FloatArray]:
    """Each chord on each root, and every bare interval, which competes but has no name."""
    labels: list[tuple[int, str | None]] = []
    rows = []
    for root, root_name in enumerate(SHARP_NAMES):
        for suffix, steps in _CHORDS.items():
            labels.append((root, root_name + suffix))
            rows.append(_template(root, steps))
        for step in range(1, 7):
            labels.append((root, None))
            rows.append(_template(root, (0, step)) * (1 - INTERVAL_HANDICAP))
    return labels, np.array(rows)


_LABELS, _TEMPLATES = _templates()
_PLAIN = np.array([name in (None, SHARP_NAMES[r], SHARP_NAMES[r] + "m") for r, name in _LABELS])


def name_chord(profile: Sequence[float], midis: Sequence[int]) -> str | None:
    """Name a chord, such as "F#m", from the strengths of C, C#, ... B; None if none fits.

    Where the same classes have several names (Dsus2 and Asus4; Caug and Eaug), the root is the
    lowest of the sounding `midis` that can be. Two notes can only be major or minor, with the
    third note hidden on an overtone.
    """
    strengths = np.asarray(profile, dtype=np.float64)
    fits = (_TEMPLATES * strengths).sum(axis=1)
    if len({midi % 12 for midi in midis}) < 3:
        fits *= _PLAIN
    best = float(fits.max())
    if best <= LEAST_FIT * float((strengths**2).sum()) ** 0.5:
        return None
    tied = dict(_LABELS[index] for index in np.flatnonzero(fits > best * (1 - 1e-9)))
    roots = [midi % 12 for midi in sorted(midis) if midi % 12 in tied]
    return tied[roots[0] if roots else min(tied)]
