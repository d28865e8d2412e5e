"""The one colour that a note has wherever it is shown."""

from functools import lru_cache

from app.ui.paint.theme import Theme

_OCTAVE_TINTS = (0.14, 0.0, 0.28)  # towards the text's colour; middle C's octave is the second


@lru_cache(maxsize=512)
def mixed(colour: str, other: str, share: float) -> str:
    """Return an opaque colour `share` of the way to `other`. Its strokes can overlap unseen."""
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(one + share * (two - one)) for one, two in pairs).hex()


def note_colour(theme: Theme, midi: int) -> str:
    """It depends on the note alone, so it holds while others come and go.

    The octave goes once round the hues, which sets the notes of a triad far apart.
    """
    tint = _OCTAVE_TINTS[(midi // 12 - 1) % len(_OCTAVE_TINTS)]
    return mixed(theme.pitches[midi % 12], theme.text, tint)
