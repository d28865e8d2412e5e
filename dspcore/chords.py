"""Name the chord that a set of notes makes."""

from collections.abc import Iterable

from dspcore.notes import SHARP_NAMES

# Semitones above the root. A seventh chord is often played without its fifth.
_SHAPES = (
    ("", (0, 4, 7)),
    ("m", (0, 3, 7)),
    ("7", (0, 4, 7, 10)),
    ("maj7", (0, 4, 7, 11)),
    ("m7", (0, 3, 7, 10)),
    ("dim", (0, 3, 6)),
    ("aug", (0, 4, 8)),
    ("sus4", (0, 5, 7)),
    ("sus2", (0, 2, 7)),
    ("7", (0, 4, 10)),
    ("maj7", (0, 4, 11)),
    ("m7", (0, 3, 10)),
)


def name_chord(midis: Iterable[int]) -> str | None:
    """Name MIDI notes in any voicing, such as "F#m", or None if they make no known chord.

    Where the same notes have several names (Dsus2 and Asus4), the lowest possible root wins.
    """
    roots = [midi % 12 for midi in sorted(midis)]
    for root in roots:
        steps = tuple(sorted({(other - root) % 12 for other in roots}))
        for suffix, shape in _SHAPES:
            if steps == shape:
                return SHARP_NAMES[root] + suffix
    return None
