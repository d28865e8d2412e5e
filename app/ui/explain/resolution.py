"""Scene 6: a longer excerpt has narrower bins, in which two merged notes part."""

import math

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.guesses import probe_of
from app.ui.explain.leakage import LEAKAGE_STEPS
from app.ui.explain.lesson import Lesson
from app.ui.explain.plots import add_label, add_sound, amplitude_limit, wave_axes
from app.ui.explain.probe import sweep_layout
from app.ui.explain.scene import Caption, Page, Scene, TalkStep
from app.ui.explain.spectra import (
    LENGTH,
    NAMES_EM,
    add_names,
    add_peak,
    dft_of,
    growing_bars,
    hertz_axes,
    peak_top,
    spectrum_bars,
)
from app.ui.explain.wording import duration, listed
from app.ui.paint.axes import Axes
from dspcore.lessons.excerpt import POINTS, WaveformExcerpt

_GROW_S = 4.0
_MOST_STAGES = 3  # each about doubles the span


def _add_heard(page: Page, rect: QRectF, span_s: float) -> None:
    """Draw the first `span_s` of the sound, and say how long that is."""
    curve = page.lesson.waveform.at(np.linspace(0, span_s, 2 * POINTS))
    add_sound(page, wave_axes(rect, amplitude_limit(page, curve)), curve, 0.7)
    first, _, rest = duration(span_s).partition(" ")
    add_label(page, "span", page.sound_colour, first, rect.center().y() - 0.9, 1.8)
    add_label(page, "span unit", page.sound_colour, rest, rect.center().y() + 0.9, 1.1)


def _add_growth(
    page: Page, upper: QRectF, axes: Axes, start: WaveformExcerpt, end: WaveformExcerpt
) -> float:
    """Draw the sound and its spectrum as the span grows. Return the share that is done."""
    share = min(page.state.clock_s / _GROW_S, 1)
    ratio = end.span_s / start.span_s
    count = min(max(round(abs(math.log2(ratio))), 1), _MOST_STAGES)
    cycle_s = 1 / page.lesson.probe.sought.hz  # whole cycles keep its peak on one bin
    spans_s = [start.span_s * ratio ** (stage / count) for stage in range(1, count)]
    spans_s = [max(round(span_s / cycle_s), 1) * cycle_s for span_s in spans_s]
    stages = [start, *(page.lesson.dft_of(span_s).excerpt for span_s in spans_s), end]
    _add_heard(page, upper, start.span_s * ratio**share)
    page.add(growing_bars(page, axes, stages, share))
    return share


def _sharpens(lesson: Lesson) -> bool:
    return lesson.probe.is_clear and lesson.dft.is_sharper_than(lesson.probe.excerpt)


def _longer(page: Page) -> Caption:
    start = probe_of(page.state).excerpt
    dft = dft_of(page.state)
    (upper, lower) = sweep_layout(page)
    _add_growth(page, upper, hertz_axes(page, lower, start), start, dft.excerpt)
    if dft.excerpt.span_s <= start.span_s:
        return Caption("Listen briefly, and the bars are wide")
    line = "More sound lets us tell closer guesses apart."
    if dft.is_sharper_than(start):
        return Caption("Listen longer, and the peaks sharpen", line)
    return Caption("Listen longer, and the bars get finer", line)


def _has_pair(lesson: Lesson) -> bool:
    return lesson.pair.is_parted(lesson.dft)


def _pair_axes(page: Page) -> tuple[QRectF, Axes]:
    upper, lower = sweep_layout(page)
    return upper, hertz_axes(page, lower.adjusted(0, NAMES_EM, 0, 0), page.lesson.pair.brief)


def _merged(page: Page) -> Caption:
    pair = page.lesson.pair
    (upper, axes) = _pair_axes(page)
    brief = pair.brief
    index = pair.shared_bin(pair.brief)
    _add_heard(page, upper, brief.span_s)
    page.add(spectrum_bars("bars", page.test_colour, axes, brief))
    if index is None:
        return Caption(
            "Listen briefly, and the bars are wide", "Close notes would fall into one bar."
        )
    top = peak_top(axes, brief, index).imag
    add_names(page, axes.rect, {n: complex(axes.x(page.notes[n].hz), top) for n in pair.notes})
    names = listed([page.name(note) for note in pair.notes])
    return Caption("Listen too briefly, and notes merge", f"{names} fall into the same bar.")


def _parted(page: Page) -> Caption:
    pair = page.lesson.pair
    dft = dft_of(page.state)
    (upper, axes) = _pair_axes(page)
    is_grown = _add_growth(page, upper, axes, pair.brief, dft.excerpt) == 1
    is_parted = pair.is_parted(dft)
    targets = {note: complex(axes.x(page.notes[note].hz), axes.rect.top()) for note in pair.notes}
    for note in pair.notes if is_grown and is_parted else ():
        index = dft.note_peaks[note]
        add_peak(page, f"peak at {index}", page.colour(note), axes, dft.excerpt, index)
        targets[note] = peak_top(axes, dft.excerpt, index)
    add_names(page, axes.rect, targets)
    if is_parted:
        names = listed([page.name(note) for note in pair.notes])
        return Caption("Listen longer, and they part", f"Now {names} have a peak each.")
    return Caption("The longer we listen, the finer the bars")


RESOLUTION = Scene(
    "Resolution",
    (
        TalkStep("longer", _longer, _GROW_S, (LENGTH,), shows_idea=_sharpens),
        TalkStep("merged", _merged, is_deeper=True, shows_idea=_has_pair),
        TalkStep("parted", _parted, _GROW_S, (LENGTH,), is_deeper=True, shows_idea=_has_pair),
        *LEAKAGE_STEPS,
    ),
)
