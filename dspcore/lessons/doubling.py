"""A chord's different notes, where it has some of them in several octaves, as a guitar's does."""

from collections.abc import Sequence

from dspcore.lessons.excerpt import Waveform
from dspcore.lessons.partials import find_partials

# Of the strongest partial. The peak of a weaker note is lost among the others.
_CLEAR_SHARE = 0.12


def different_notes(waveform: Waveform, midis: Sequence[int]) -> list[int]:
    """Return one note for each pitch class, by its index: the lowest with a clear peak.

    The same note in higher octaves then lies on its overtones. If no octave has a clear peak,
    the strongest is taken. A worked example keeps all of its notes.
    """
    classes = {midi % 12 for midi in midis}
    if waveform.sound.example or len(classes) == len(midis):
        return list(range(len(midis)))
    partials = find_partials(waveform)
    clear = _CLEAR_SHARE * max(partial.amplitude for partial in partials)
    heights = [min(partial.amplitude, clear) for partial in partials if partial.order == 1]
    octaves = ([n for n, midi in enumerate(midis) if midi % 12 == one] for one in classes)
    return sorted(max(notes, key=heights.__getitem__) for notes in octaves)
