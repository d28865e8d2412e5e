"""Scene 7: the sound again from a few of its bins, to see and to hear."""

from functools import partial

import numpy as np

from app.audio.replay import faded_ends
from app.ui.explain.plots import chip, columns, draw_wave, reach, titled, wave_axes
from app.ui.explain.scene import Knob, Page, Scene, Shot, Step, Words
from app.ui.explain.spectra import bar_axes, draw_bars, draw_scale, name_peaks
from app.ui.paint.painter import CENTRE
from dspcore.arrays import FloatArray
from dspcore.lessons.mix import match
from dspcore.lessons.sound import STEADY_S

_COUNTS = (1, 2, 3, 6, 10, 25, 50, 100, 300, 1000)
TURN_S = 1.0  # for each of the two sounds, with the rest after it
_SHOWN = 0.03  # of the longest bin: the axis reaches the last bin above this
_ORDERS_SHOWN = 4.5  # but no further than this times the highest note
_OWN_BINS = 16  # from a partial: a kept bin any farther belongs to no note


def _counts(shot: Shot) -> list[int]:
    found = shot.story.rebuilder
    every = len(found.bins)
    return sorted({found.few, found.enough, every, *(n for n in _COUNTS if n < every)})


_FEW = Knob(_counts, lambda shot: shot.story.rebuilder.few, "{} bins kept".format)
_ENOUGH = Knob(_counts, lambda shot: shot.story.rebuilder.enough, "{} bins kept".format)


def _comparison(knob: Knob, shot: Shot) -> FloatArray:
    """Return the real sound and then the rebuilt one, each followed by a rest."""
    found, rate_hz = shot.story.rebuilder, shot.story.sound.rate_hz
    rest = np.zeros(round(TURN_S * rate_hz) - len(found.original))
    real, rebuilt = (
        faded_ends(one, rate_hz) for one in (found.original, found.rebuilt(shot[knob]))
    )
    return np.concatenate([real, rest, rebuilt, rest])


def _draw(page: Page, count: int) -> str:
    """Draw the kept bins beside their wave, and say how alike that is to the real one."""
    story, found, text = page.story, page.story.rebuilder, page.theme.text
    left, right = columns(page.rect, 1, 1, gap=2 * page.em)
    lengths, kept = np.abs(found.bins), found.ranking[:count]
    longest = max(float(lengths.max()), story.floor * len(found.original) / 2)
    notes = [round(note.hz / found.bin_hz) for note in story.notes]
    top = 1.15 * max([*np.flatnonzero(lengths > _SHOWN * longest)[-1:], *notes, 100])
    top = min(top, _ORDERS_SHOWN * max(notes, default=max(kept[0], 1000 / found.bin_hz)))
    title = (f"{count:,} bin{'s' * (count > 1)} kept,", text), ("the rest in grey", page.grey)
    axes = bar_axes(page, titled(page, left, *title), (0, top), longest)
    colours = dict.fromkeys(kept[kept < top].tolist(), text)
    if partials := story.mix.partials:
        gaps = np.abs(np.subtract.outer(list(colours), [p.hz / found.bin_hz for p in partials]))
        for index, nearest, gap in zip(colours, gaps.argmin(axis=1), gaps.min(axis=1), strict=True):
            colours[index] = page.colour(partials[nearest].note) if gap <= _OWN_BINS else text
    draw_bars(page, axes, lengths, colours)
    draw_scale(page, axes, "Hz", found.bin_hz)
    name_peaks(
        page,
        axes,
        {n: (k, lengths[max(k - 1, 0) : k + 2].max(initial=0)) for n, k in enumerate(notes)},
    )

    rebuilt, span = story.rebuilt(count), round(0.7 * story.mix.span_s * story.sound.rate_hz)
    shown = slice(len(rebuilt) // 2, len(rebuilt) // 2 + span + 1)
    plot = titled(page, right, ("their wave,", text), ("over the real sound", page.grey))
    if page.shot.heard is not None:
        footer = ("♪ the real sound", "♪ the rebuilt sound")[page.shot.heard]
        chip(page.painter, plot.center().x(), plot.bottom() - 0.8 * page.em, footer, text, CENTRE)
    plot = plot.adjusted(0, 0, 0, -2 * page.em)
    axes = wave_axes(page, plot, reach(page, found.original[shown], rebuilt[shown]))
    draw_wave(page, axes, found.original[shown], page.grey, 2.2)
    draw_wave(page, axes, rebuilt[shown], text, 0.9)
    return f"{match(found.original, rebuilt):.0%} alike"


def _few(page: Page) -> Words:
    alike, every = _draw(page, page.shot[_FEW]), len(page.story.rebuilder.bins)
    own = page.story.notes and page.shot[_FEW] == page.story.rebuilder.few
    peaks = "three at each note" if own else "a few"
    return Words(
        "A check: turn the peaks back into sound",
        f"All the samples of {STEADY_S:g} seconds give {every:,} bins: each arrow is a wave.",
        f"Keep only {peaks}, and add up their waves: {alike}.",
    )


def _enough(page: Page) -> Words:
    count = page.shot[_ENOUGH]
    alike = _draw(page, count)
    return Words(
        "Keep a few more peaks, and listen",
        f"With {count:,} of the {len(page.story.rebuilder.bins):,} bins, the two are {alike}.",
        "With every bin they are the same: the transform loses nothing.",
    )


REBUILD = Scene(
    "Rebuild",
    (
        Step(_few, knobs=(_FEW,), sound=partial(_comparison, _FEW)),
        Step(_enough, knobs=(_ENOUGH,), sound=partial(_comparison, _ENOUGH), plays_at_once=True),
    ),
)
