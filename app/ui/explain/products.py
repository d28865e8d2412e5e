"""Scene 4, first part: the sound times a test wave, and the total of that."""

import math

import numpy as np
from PySide6.QtCore import QRectF

from app.text_format import number
from app.ui.explain.guesses import (
    CYCLES,
    NUMBERS_EM,
    RIGHT,
    WRONG,
    add_both,
    add_numbers,
    add_test_wave,
    guess_hertz,
    probe_of,
    probe_step,
    sound_axes,
    total_text,
)
from app.ui.explain.marks import Area, Box, Text
from app.ui.explain.plots import (
    LABELS_EM,
    across,
    add_label,
    add_sound,
    add_zero_line,
    rows,
    wave_axes,
)
from app.ui.explain.scene import Caption, Page
from app.ui.paint.painter import CENTRE
from dspcore.lessons.correlation import Correlation

_MULTIPLY_S, _TUNE_S, _SLIDE_S = 2.5, 2.5, 2.5
_TOTAL_EM = 8.2  # the width of the heaps, beside the waves
_HEAP_EM = 3.0
QUARTER_RAD = math.pi / 2


def _plot(page: Page, row: QRectF) -> QRectF:
    numbers_em = NUMBERS_EM * page.lesson.sound.is_written_out
    return row.adjusted(LABELS_EM, 0, -_TOTAL_EM - 1, -numbers_em)


def _test_wave(page: Page) -> Caption:
    index = page.state[WRONG]
    excerpt = probe_of(page.state).excerpt
    correlation = Correlation.aligned(excerpt, index)
    upper, lower = (
        _plot(page, row).adjusted(0, 0, _TOTAL_EM + 1, 0) for row in rows(page.rect, 1.3, 1, gap=1)
    )
    axes, hertz, y = sound_axes(page, upper), guess_hertz(page, index), lower.center().y()
    add_test_wave(page, "test", lower, correlation)
    add_sound(page, axes, excerpt.curve)
    add_numbers(page, "sample", page.sound_colour, axes, excerpt.samples)
    add_numbers(page, "test", page.test_colour, wave_axes(lower, 1.1), correlation.test_samples)
    add_label(page, "sound", page.sound_colour, "the sound", upper.center().y())
    add_label(page, "test", page.test_colour, "test wave", y - 0.8)
    add_label(page, "guess", page.test_colour, hertz, y + 0.8)
    line = "We make a plain wave of that speed, to test it."
    if page.lesson.sound.is_written_out:
        total, squares = (number(float(np.sum(excerpt.samples**n)), 2) for n in (1, 2))
        line = f"The samples add up to {total}; times themselves, to {squares}."
    return Caption(f"Take a guess: is {hertz} in there?", line)


def _add_product(
    page: Page, key: str, row: QRectF, heaps: QRectF, correlation: Correlation, share: float = 1.0
) -> None:
    """Draw the first `share` of the products, and heap up those above and below zero."""
    excerpt = correlation.excerpt
    axes = sound_axes(page, _plot(page, row))
    product = excerpt.curve * correlation.test_curve
    product[round(share * len(product)) :] = 0
    x, base = across(axes, len(product)), axes.y(0.0)
    add_zero_line(page, key, axes)
    sides = {"above": page.test_colour, "below": page.grey}
    for (side, colour), part in zip(
        sides.items(), (product.clip(0), product.clip(None, 0)), strict=True
    ):
        shade = page.dimmed(colour, 0.6 * page.lesson.sound.is_written_out)
        origins = (f"product {side}",)
        page.add(Area(f"{key} {side}", shade, x, axes.y(part), base, origins=origins))
    add_numbers(page, key, page.test_colour, axes, correlation.products)

    sums = correlation.heaps(share)
    most = max(float(np.abs(excerpt.samples).sum()), excerpt.tallest)  # no heap can be larger
    middle, foot = heaps.right() - _TOTAL_EM / 2, heaps.bottom() - 1.4
    for way, (side, colour), size in zip((-1, 1), sides.items(), sums, strict=True):
        centre, height = middle + way * _TOTAL_EM / 4, (heaps.height() - 3.2) * size / most
        corner = complex(centre - _HEAP_EM / 2, foot - height)
        page.add(Box(f"{key} heap {side}", colour, corner, complex(_HEAP_EM, height)))
        page.add(Text(f"{key} {side} word", colour, side, complex(centre, foot + 0.8), CENTRE, 1.0))
    total = f"total {total_text(page, sums[0] - sums[1])}"
    place = complex(middle, heaps.top() + 0.8)
    page.add(Text(f"{key} total", page.test_colour, total, place, CENTRE, 1.6, _TOTAL_EM))


def _add_correlation(page: Page, correlation: Correlation, share: float = 1.0) -> None:
    upper, lower = rows(page.rect, 1, 1.2, gap=0.6)
    add_both(page, _plot(page, upper), correlation)
    _add_product(page, "product", lower, page.rect, correlation, share)
    add_label(page, "product", page.grey, "multiplied", _plot(page, lower).center().y())


def _verdict(page: Page, index: int) -> Caption:
    probe, hertz = probe_of(page.state), guess_hertz(page, index)
    if probe.is_right(index):
        near = "a wave near " * (hertz != page.hertz(probe.sought.hz))
        return Caption(
            "A right guess piles up", f"They keep in step, so {near}{hertz} is in there!"
        )
    if probe.is_wrong(index):
        return Caption("A wrong guess cancels out", "Multiply the two, and add up: almost nothing.")
    return Caption(
        "This guess gets no clear answer", "Multiply the two, and compare above with below."
    )


def _wrong(page: Page) -> Caption:
    index = page.state[WRONG]
    correlation = Correlation.aligned(probe_of(page.state).excerpt, index)
    _add_correlation(page, correlation, page.state.eased(0.0, _MULTIPLY_S))
    return _verdict(page, index)


def _right(page: Page) -> Caption:
    """The test wave glides from the wrong guess to the right one."""
    probe = probe_of(page.state)
    index = page.state[RIGHT]
    share = page.state.eased(0.0, _TUNE_S)
    start, end = (Correlation.aligned(probe.excerpt, k) for k in (probe.wrong, index))
    turn_rad = math.remainder(start.phase_rad - end.phase_rad, math.tau)
    cycles = end.cycles + (1 - share) * (start.cycles - end.cycles)
    _add_correlation(
        page, Correlation(probe.excerpt, cycles, end.phase_rad + (1 - share) * turn_rad)
    )
    return _verdict(page, index)


def is_caught_by_sine(page: Page, index: int) -> bool:
    """Whether a right guess, a quarter cycle late, cancels."""
    probe = probe_of(page.state)
    return probe.is_right(index) and Correlation.aligned(probe.excerpt, index, QUARTER_RAD).cancels


def _slid(page: Page) -> Caption:
    index = page.state[RIGHT]
    lag_rad = QUARTER_RAD * page.state.eased(0.0, _SLIDE_S)
    _add_correlation(page, Correlation.aligned(probe_of(page.state).excerpt, index, lag_rad))
    line = "The same test wave starts a quarter of a swing later."
    if is_caught_by_sine(page, index):
        return Caption("Out of step, even a right guess cancels", line)
    return Caption("Now slide the test wave along", line)


def _second(page: Page) -> Caption:
    index = page.state[RIGHT]
    excerpt = probe_of(page.state).excerpt
    waves = (("product", "first", QUARTER_RAD), ("second", "second", 0.0))
    for row, (key, name, lag_rad) in zip(rows(page.rect, 1, 1, gap=0.8), waves, strict=True):
        correlation, plot = Correlation.aligned(excerpt, index, lag_rad), _plot(page, row)
        upper, lower = rows(row, 1, 2.6)
        add_test_wave(
            page, "test" if lag_rad else "second test", plot.intersected(upper), correlation
        )
        _add_product(page, key, lower, row, correlation)
        add_label(page, name, page.test_colour, f"{name} test", upper.center().y())
        add_label(page, key, page.grey, "multiplied", _plot(page, lower).center().y())
    is_caught = is_caught_by_sine(page, index)
    return Caption(
        "So use two test waves",
        "What the first one misses, the second one catches."
        if is_caught
        else "They start a quarter of a swing apart.",
    )


PRODUCT_STEPS = (
    probe_step("test wave", _test_wave, parameters=(WRONG, CYCLES)),
    probe_step("wrong guess", _wrong, _MULTIPLY_S, (WRONG, CYCLES)),
    probe_step("right guess", _right, _TUNE_S, (RIGHT, CYCLES)),
    probe_step("out of step", _slid, _SLIDE_S, (RIGHT, CYCLES), is_deeper=True),
    probe_step("two test waves", _second, parameters=(RIGHT, CYCLES), is_deeper=True),
)
