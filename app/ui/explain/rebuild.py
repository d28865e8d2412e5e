"""Scene 7: the sound again from the bins around its partials, to see and to hear."""

from functools import partial

import numpy as np

from app.audio.output.replay import faded_ends
from app.ui.explain.lesson import Lesson
from app.ui.explain.marks import Text
from app.ui.explain.plots import (
    add_copy,
    add_label,
    amplitude_limit,
    beside_labels,
    rows,
    wave_axes,
)
from app.ui.explain.scene import Caption, Page, Parameter, Scene, SlideState, TalkStep
from app.ui.explain.spectra import hertz_axes, spectrum_bars
from app.ui.paint.painter import RIGHT
from dspcore.arrays import FloatArray

PLAY_EACH_S = 1.0  # for each of the two sounds, with the rest after it
_CLOSER_PERCENT = 2  # the least gain that is worth saying


def _orders(state: SlideState) -> list[int]:
    return sorted({1, *(partial.order for partial in state.lesson.unfiltered[1])})


_NOTES = Parameter(_orders, lambda _: 1, "up to × {}".format)
_OVERTONES = Parameter(_orders, lambda state: _orders(state)[-1], "up to × {}".format)


def _comparison(parameter: Parameter, state: SlideState) -> FloatArray:
    """Return the real sound and then the rebuilt one, each followed by a rest."""
    found = state.lesson.resynthesis(state[parameter])
    rate_hz = state.lesson.sound.rate_hz
    rest = np.zeros(round(PLAY_EACH_S * rate_hz) - len(found.original))
    real, rebuilt = (faded_ends(one, rate_hz) for one in (found.original, found.rebuilt))
    return np.concatenate([real, rest, rebuilt, rest])


def _add_rebuilt(page: Page, order: int) -> int:
    """Draw the kept bins under their wave. Return how alike that is to the sound, in percent."""
    found = page.lesson.resynthesis(order)
    excerpt = page.lesson.dft.excerpt
    upper, lower = (beside_labels(row) for row in rows(page.rect, 1, 1, gap=1))
    limit = amplitude_limit(page, found.excerpt.curve, found.curve)
    add_copy(page, wave_axes(upper, limit), found.excerpt.curve, found.curve, "our copy")
    axes = hertz_axes(page, lower)
    kept = np.flatnonzero(found.keeps(np.arange(excerpt.count) / excerpt.span_s)).tolist()
    page.add(spectrum_bars("bars", page.dimmed(page.grey, 0.3), axes, excerpt))
    page.add(spectrum_bars(f"kept to {order}", page.copy_colour, axes, excerpt, kept))
    add_label(page, "kept", page.copy_colour, "kept", axes.rect.center().y() - 0.9)
    add_label(page, "left out", page.grey, "left out", axes.rect.center().y() + 0.9)
    if (part := page.state.playing_part) is not None:
        words, colour = (("♪ the sound", page.sound_colour), ("♪ our copy", page.copy_colour))[part]
        place = complex(lower.right(), lower.top() + 0.5)
        page.add(Text("playing", colour, words, place, RIGHT, is_chip=True))
    return found.percent_alike


def _notes(page: Page) -> Caption:
    order = page.state[_NOTES]
    peaks = "the notes' own peaks" if page.notes and order == 1 else "a few peaks"
    line = f"From {peaks}, our copy is {_add_rebuilt(page, order)}% alike."
    return Caption("Turn the peaks back into sound", line)


def _is_closer(lesson: Lesson, order: int) -> bool:
    gain = lesson.resynthesis(order).percent_alike - lesson.resynthesis(1).percent_alike
    return gain >= _CLOSER_PERCENT


def _overtones_matter(lesson: Lesson) -> bool:
    return _is_closer(lesson, _orders(SlideState(lesson))[-1])


def _overtones(page: Page) -> Caption:
    alike = _add_rebuilt(page, page.state[_OVERTONES])
    if _is_closer(page.lesson, page.state[_OVERTONES]):
        return Caption("Overtones bring it closer. Listen!", f"Now our copy is {alike}% alike.")
    return Caption("Overtones add little here. Listen!", f"Our copy is {alike}% alike.")


REBUILD = Scene(
    "Rebuild",
    (
        TalkStep(
            "copy",
            _notes,
            0,
            (_NOTES,),
            is_deeper=True,
            shows_idea=_overtones_matter,
            sound=partial(_comparison, _NOTES),
        ),
        TalkStep(
            "closer copy",
            _overtones,
            parameters=(_OVERTONES,),
            is_deeper=True,
            shows_idea=_overtones_matter,
            sound=partial(_comparison, _OVERTONES),
            plays_at_once=True,
        ),
    ),
)
