"""Scene 5: all N bins, and why the upper half repeats the lower."""

from dataclasses import replace

import numpy as np

from app.ui.explain.guesses import CYCLES, probe_of, probe_step
from app.ui.explain.marks import Box, Curve, Dots, Text
from app.ui.explain.plots import add_zero_line, wave, wave_axes
from app.ui.explain.scene import Caption, Page, Scene
from app.ui.explain.spectra import add_scale, bar_axes, bars
from app.ui.paint.painter import RIGHT

_ARCS_EM = 5.0  # above the bars
_MOST_ARCS, _ARC_SHARE = 3, 0.4  # the tallest bins get an arc, down to this share
_DOTS = 9


def _mirror(page: Page) -> Caption:
    probe = probe_of(page.state)
    rect = page.rect
    colour = page.test_colour
    shares = probe.excerpt.whole_dft() / probe.excerpt.tallest
    size = len(shares)
    count = probe.excerpt.count
    axes = bar_axes(rect.adjusted(0, _ARCS_EM, 0, 0), (-0.5, size + 0.5))
    middle = axes.x(size / 2)
    foot = axes.rect.top() - 0.3
    half = complex(rect.right() - middle, axes.rect.bottom() - rect.top())
    page.add(Box("far half", page.dimmed(page.grey, 0.87), complex(middle, rect.top()), half))
    page.add(
        Text(
            "mirror", page.grey, "mirror image", complex(rect.right() - 0.5, rect.top() + 1), RIGHT
        )
    )
    add_scale(page, axes, "bar", size + 1 if page.lesson.sound.is_written_out else None)
    near, far = np.arange(count), np.arange(size - 1, count - 1, -1)  # so that the far half unfolds
    page.add(bars("bars", colour, axes, near.astype(float), shares[near], 1))
    mirrored = bars("mirrored bars", colour, axes, far.astype(float), shares[far], 1)
    page.add(replace(mirrored, origins=("bars",)))

    paired = [index for index in range(1, count) if 2 * index < size and shares[index] > _ARC_SHARE]
    paired = sorted(sorted(paired, key=lambda index: -shares[index])[:_MOST_ARCS])
    angle = np.linspace(0, np.pi, 60)
    for index in paired:
        reach = middle - axes.x(float(index))
        height = (_ARCS_EM - 0.8) * reach / (middle - axes.x(float(paired[0])))
        x, y = middle + reach * np.cos(angle), foot - height * np.sin(angle)
        page.add(Curve(f"arc {index}", page.grey, x, y, 0.7))
    twin = f"bar {size - probe.right} repeats bar {probe.right}"
    return Caption(
        "Go on guessing, and the bars mirror",
        f"With just {size} samples, {twin}." * (2 * probe.right < size),
    )


def _alias(page: Page) -> Caption:
    probe = probe_of(page.state)
    size = len(probe.excerpt.whole_dft())
    index = probe.right
    count = min(_DOTS, size)
    axes = wave_axes(page.rect.adjusted(0, 2, 0, 0), 1.1)
    steps = np.linspace(-0.3, count - 0.7, 500)
    add_zero_line(page, "alias", axes)
    waves = {"fast test": (size - index, page.grey), "test": (index, page.test_colour)}
    for column, (key, (cycles, colour)) in enumerate(waves.items()):
        page.add(wave(key, colour, axes, np.cos(2 * np.pi * cycles / size * steps), 1.6))
        place = complex(page.rect.left() + 12 * (1 - column), page.rect.top() + 0.7)
        page.add(Text(f"{key} name", colour, f"test wave {cycles}", place, room=11.5))
    taken = np.arange(count, dtype=float)
    x, y = (
        axes.x((taken - steps[0]) / np.ptp(steps)),
        axes.y(np.cos(2 * np.pi * index / size * taken)),
    )
    page.add(Dots("alias samples", page.sound_colour, x, y, 0.5))
    place = complex(page.rect.right(), page.rect.top() + 0.7)
    page.add(Text("dots name", page.sound_colour, "● where samples are taken", place, RIGHT))
    return Caption(
        "Samples cannot tell the two apart", "Both waves pass through the very same dots."
    )


MIRROR = Scene(
    "Mirror",
    (
        probe_step("mirror", _mirror, parameters=(CYCLES,), is_deeper=True),
        probe_step("alias", _alias, parameters=(CYCLES,), is_deeper=True),
    ),
)
