"""Scene 6: two neighbouring notes merge and part as N changes, and then leak."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF

from app.text_format import window_title
from app.ui.explain.plots import (
    draw_wave,
    figure,
    reach,
    rows,
    thousandths,
    titled,
    wave_axes,
)
from app.ui.explain.scene import Knob, Page, Scene, Shot, Step, Words, listed
from app.ui.explain.spectra import bar_axes, draw_bars, draw_scale, name_overtones, name_peaks
from app.ui.paint.colours import mixed
from dspcore.fourier.windows import WINDOWS, make_window
from dspcore.lessons.excerpt import FINENESS

_GROW_S, _FADE_S = 4.0, 2.0
_SIZE_STEPS = 40


def _sizes(shot: Shot) -> list[int]:
    near = shot.story.neighbours
    between = np.geomspace(near.merged, near.whole.size, _SIZE_STEPS).round().astype(int)
    return sorted({*between.tolist(), near.parted, _leaky(shot)})


def _growing(shot: Shot) -> int:
    near = shot.story.neighbours
    return round(near.merged * math.pow(near.parted / near.merged, shot.eased(0.3, _GROW_S)))


def _leaky(shot: Shot) -> int:
    """A worked example of a tone between bins keeps its own N."""
    near, example = shot.story.neighbours, shot.story.sound.example
    return example.size if example and near.merged < example.size <= near.whole.size else near.leaky


def _size_knob(default: Callable[[Shot], int]) -> Knob:
    return Knob(_sizes, default, "N = {}".format)


_MERGED = _size_knob(lambda shot: shot.story.neighbours.merged)
_PARTED, _LEAKY = _size_knob(_growing), _size_knob(_leaky)
_WINDOW = Knob(
    lambda _: range(len(WINDOWS)),
    lambda _: WINDOWS.index("hann"),
    lambda index: f"{window_title(WINDOWS[index])} window",
)


def _draw(
    page: Page, size: int, window: str = WINDOWS[0], faded: float = 0.0, *, lobes: bool = False
) -> bool:
    """Draw `size` samples above their bins. Return whether the two tones share a bin."""
    painter, em, near, text = page.painter, page.em, page.story.neighbours, page.theme.text
    excerpt, whole = near.whole.resized(size), near.whole.curve
    upper, lower = rows(page.rect, 1, 2.1, gap=0.3 * em)
    heard = f"we listen to N = {size} samples: {thousandths(size / excerpt.rate_hz)}"
    axes = wave_axes(page, titled(page, upper, (heard, text)), reach(page, whole))
    part = QRectF(axes.rect)
    part.setWidth(part.width() * len(excerpt.curve) / len(whole))
    painter.box(part, mixed(text, page.theme.panel, 0.88))
    if part.width() < axes.rect.width() - 1:
        rest = replace(axes, rect=axes.rect.adjusted(part.width(), 0, 0, 0))
        draw_wave(page, rest, whole[len(excerpt.curve) - 1 :], page.theme.line, 0.5)
    taper = 1 + faded * (make_window(window, size * FINENESS)[: len(excerpt.curve)] - 1)
    draw_wave(page, replace(axes, rect=part), excerpt.curve * taper, text, 0.6)
    for side in (-1, 1) if faded else ():
        draw_wave(page, replace(axes, rect=part), side * taper * axes.y_range[1], page.spare, 0.6)

    plain = near.amplitudes(size)
    amplitudes = plain + faded * (near.amplitudes(size, window) - plain)
    low, high = (hz / excerpt.bin_hz for hz in near.range_hz)
    shown = amplitudes[round(low) : round(high) + 1]
    tallest = max(*(1.1 * tone.amplitude for tone in near.tones), *shown, page.story.floor)
    axes = bar_axes(page, lower, (low, high), tallest)
    held = [p for p in page.story.mix.partials if low < p.hz / excerpt.bin_hz < high]
    held = [p for p in held if p.order == 1 or p.amplitude > 0.15 * tallest]
    held.sort(key=lambda p: (p in near.tones, p.order == 1))
    lobe = 0.5 if not lobes else 1 + faded * (window != WINDOWS[0])  # the bins that are the peak
    colours = {
        index: page.colour(p.note)
        for p in held
        for index in np.flatnonzero(
            abs(np.arange(len(amplitudes)) - p.hz / excerpt.bin_hz) <= lobe
        ).tolist()
    }
    bins = {excerpt.bin_of(tone.hz) for tone in near.tones}
    merged = len(bins) < len(near.tones)
    if merged:  # the other bins are as much of a muddle
        held, colours = list(near.tones), {min(bins): page.spare}
    draw_bars(page, axes, amplitudes, colours)
    draw_scale(page, axes, "Hz", excerpt.bin_hz)
    peaks = {
        p.note: (p.hz / excerpt.bin_hz, amplitudes[excerpt.bin_of(p.hz)])
        for p in sorted(held, key=lambda p: p.hz)
        if p.note is not None and p.order == 1
    }
    labels = name_peaks(page, axes, peaks)
    owners = {excerpt.bin_of(p.hz): p for p in held if p.note is not None}
    name_overtones(page, axes, amplitudes, owners, labels)
    return merged


def _resolution(page: Page, size: int) -> Words:
    near, merged = page.story.neighbours, _draw(page, size)
    names, rate_hz = listed([page.title(tone) for tone in near.tones]), near.whole.rate_hz
    wide = figure(rate_hz / size, rate_hz / size, 2)
    first = f"Each test wave fits in one more swing than the last: here that is {wide} Hz more."
    if len(near.tones) < 2:
        brief = size < near.parted / 2
        headline = (
            "Listen briefly, and the bins are wide"
            if brief
            else "Listen longer, and the peak narrows"
        )
        return Words(headline, first, "Two notes need a bin each, or they look like one.")
    if merged:
        return Words(
            "Listen too briefly, and two notes merge",
            first,
            f"{names} fall into the same bin, and look like one note.",
        )
    return Words(
        "Listen longer, and they part",
        first,
        f"More samples make narrower bins: {names} now have one each.",
    )


def _leak(page: Page) -> Words:
    _draw(page, page.shot[_LEAKY], lobes=True)
    return Words(
        "A note between two bins leaks into others",
        "We cut the note off in mid-swing. That leftover does not cancel,",
        "so even wrong guesses get a total: the grey bins, where no note is.",
    )


def _window(page: Page) -> Words:
    _draw(
        page,
        page.shot[_LEAKY],
        WINDOWS[page.shot[_WINDOW]],
        page.shot.eased(0.3, _FADE_S),
        lobes=True,
    )
    return Words(
        "Fade the ends, and the leak dries up",
        "The fade is called a window. It leaves no sharp ends, so the grey bins fall quiet.",
        "The price is that each peak grows a little wider.",
    )


RESOLUTION = Scene(
    "Resolution",
    (
        Step(lambda page: _resolution(page, page.shot[_MERGED]), knobs=(_MERGED,)),
        Step(lambda page: _resolution(page, page.shot[_PARTED]), _GROW_S, (_PARTED,)),
        Step(_leak, knobs=(_LEAKY,)),
        Step(_window, _FADE_S, (_LEAKY, _WINDOW)),
    ),
)
