"""Scene 5: all N bins, and why the upper half repeats the lower."""

import numpy as np

from app.ui.explain.plots import columns, draw_wave, titled, wave_axes
from app.ui.explain.scene import Page, Scene, Shot, Step, Words
from app.ui.explain.spectra import (
    SIZE,
    bar_axes,
    draw_bars,
    draw_scale,
    longest_bin,
    name_peaks,
    note_peaks,
    owner_colours,
    probe_in,
)
from app.ui.explain.trial import wave_colour
from app.ui.paint.colours import mixed
from app.ui.paint.painter import RIGHT
from dspcore.lessons.probe import Probe

_MOST_BINS = 1024  # a worked example with more is shown at the rate and N that suit its sound
_DOTS = 10
_ARC_EM = 4.5


def _probe(shot: Shot) -> Probe:
    probe = probe_in(shot)
    return shot.story.resolving if probe.excerpt.size > _MOST_BINS else probe


def _mirror(page: Page) -> Words:
    painter, em, probe = page.painter, page.em, _probe(page.shot)
    size, rect = probe.excerpt.size, page.rect.adjusted(0, _ARC_EM * em, 0, 0)
    middle = rect.center().x()
    shade = mixed(page.theme.text, page.theme.panel, 0.92)
    painter.box(page.rect.adjusted(middle - rect.left(), 0, 0, -1.6 * em), shade)
    axes = bar_axes(page, rect, (-0.5, size + 0.5), longest_bin(page, probe))
    painter.line(
        middle,
        page.rect.top(),
        middle,
        axes.rect.bottom(),
        page.grey,
        painter.stroke / 2,
        dashed=True,
    )
    painter.text(
        rect.right() - em / 2,
        page.rect.top() + em,
        "mirror image",
        page.theme.text,
        1,
        RIGHT,
        bold=True,
    )
    colours = owner_colours(page, probe)
    colours.setdefault(probe.right_bin, page.spare)
    mirrored = {size - index: colour for index, colour in colours.items()}
    draw_bars(page, axes, np.abs(probe.excerpt.bins), colours | mirrored)
    draw_scale(page, axes, "bin")
    peaks, angle = note_peaks(probe), np.linspace(0, np.pi, 60)
    pairs = [index for index in probe.note_bins or [probe.right_bin] if 0 < 2 * index < size]
    for index in pairs:
        reach, foot = middle - axes.x(float(index)), axes.rect.top() - 2.1 * em
        height = (_ARC_EM - 0.3) * em * (reach / (middle - axes.x(float(pairs[0])))) ** 2
        colour = wave_colour(page, probe, index)
        painter.curve(middle + reach * np.cos(angle), foot - height * np.sin(angle), colour, 0.7)
    lower, upper = columns(axes.rect, 1, 1)
    name_peaks(page, axes, peaks, lower)
    name_peaks(
        page,
        axes,
        {n: (size - k, y) for n, (k, y) in reversed(peaks.items()) if 2 * k < size},
        upper,
    )
    index = probe.right_bin
    twin = f"Bin {size - index} repeats bin {index}. " if 2 * index < size else ""
    return Words(
        "A side trip: go on, and the peaks are mirrored",
        f"With N = {size} samples we can try {size} test waves, before they start over.",
        f"{twin}The right half is nothing new, so we drop it.",
    )


def _alias(page: Page) -> Words:
    painter, probe = page.painter, _probe(page.shot)
    size, index = probe.excerpt.size, probe.right_bin
    colour, count = wave_colour(page, probe, index), min(_DOTS, size)
    rect = titled(
        page,
        page.rect,
        (f"up close: test wave {index},", colour),
        (f"test wave {size - index},", page.grey),
        ("and where we take samples", page.theme.text),
    )
    axes, steps = wave_axes(page, rect, 1.15), np.linspace(-0.3, count - 0.7, 1200)
    draw_wave(page, axes, np.cos(2 * np.pi * (size - index) / size * steps), page.grey, 1.2)
    draw_wave(page, axes, np.cos(2 * np.pi * index / size * steps), colour, 1.6)
    for step in range(count):
        x, y = (
            axes.x((step - steps[0]) / np.ptp(steps)),
            axes.y(np.cos(2 * np.pi * index / size * step)),
        )
        painter.dot(x, y, 0.5 * page.em, page.theme.text)
    return Words(
        "Why? The samples cannot tell the two apart",
        "The slow wave and the fast one pass through the very same dots,",
        "so they give the very same total.",
    )


MIRROR = Scene("Mirror", (Step(_mirror, knobs=(SIZE,)), Step(_alias, knobs=(SIZE,))))
