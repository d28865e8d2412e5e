"""Scene 4, first half: the sound times a test wave, and the total of that."""

from functools import partial

import numpy as np

from app.text_format import number
from app.ui.explain.correlation import CANCELLED_SHARE, RIGHT, WRONG, Correlation, shifted
from app.ui.explain.plots import (
    columns,
    rows,
    titled,
)
from app.ui.explain.scene import Caption, Page, Parameter, Step
from app.ui.explain.spectra import SIZE, dft_of, longest_bin
from dspcore.lessons.excerpt import Excerpt

_SLIDE_S = 2.5


def _test_wave(page: Page) -> Caption:
    excerpt, own_hz = dft_of(page.state).excerpt, page.lesson.sound.rate_hz
    correlation, text = Correlation(page, excerpt, page.state[WRONG]), page.theme.text
    upper, lower = rows(page.rect, 1.3, 1, gap=0.4 * page.em)
    correlation.draw_wave(
        titled(page, upper, (correlation.part, text)), correlation.sound, correlation.limit, text
    )
    lower = titled(page, lower, (f"a test wave of {correlation.name}", correlation.colour))
    correlation.draw_wave(lower, correlation.test, 1.05, correlation.colour)
    rate = f"{excerpt.rate_hz:,.0f} samples a second"
    second = f"Of the {rate}, we use {excerpt.size:,}."
    if excerpt.rate_hz < own_hz:
        second = f"We drop the fine ripples. For the notes' own waves, {rate} are enough."
    if correlation.shows_values:
        squares = number(float(np.sum(excerpt.samples**2)), 2)
        total = number(excerpt.samples.sum(), 2)
        second = f"The samples add up to {total}; times themselves, to {squares}."
    hz = page.state[WRONG] * excerpt.bin_hz
    return Caption(
        f"Is {hz:.0f} Hz in there? Ask with a test wave",
        "A test wave is a plain wave that we make ourselves, at a frequency we guess.",
        second,
    )


def _draw_correlation(page: Page, excerpt: Excerpt, index: int) -> Correlation:
    correlation = Correlation(page, excerpt, index)
    plots, aside = columns(page.rect, 3.6, 1, gap=1.5 * page.em)
    upper, lower = rows(plots, 1, 1, gap=0.4 * page.em)
    correlation.draw_both(upper)
    correlation.draw_product(lower, ("the two multiplied", page.theme.text))
    correlation.draw_total(aside)
    return correlation


def _product(parameter: Parameter, page: Page) -> Caption:
    dft, index = dft_of(page.state), page.state[parameter]
    correlation = _draw_correlation(page, dft.excerpt, index)
    empty = dft.excerpt.magnitudes[index] < CANCELLED_SHARE * longest_bin(page, dft)
    if empty and index not in dft.owners:
        return Caption(
            "Multiply and add up: a wrong guess cancels",
            "Both up or both down lands above the line. One up, one down lands below.",
            f"Above minus below leaves almost nothing: {correlation.name} is not in the sound.",
        )
    if correlation.cancels:
        return Caption("This guess is faint or out of step", "Above and below nearly cancel.")
    return Caption(
        "A right guess does not cancel",
        "This test wave keeps in step with a wave in the sound, so one side wins.",
        f"A big total means: {correlation.name} is in there!",
    )


def _shifted(page: Page) -> Caption:
    index = page.state[RIGHT]
    if not 2 * index % page.state[SIZE]:
        return _product(RIGHT, page)
    correlation = _draw_correlation(
        page, shifted(dft_of(page.state), index, page.state.eased(0.5, _SLIDE_S)), index
    )
    return Caption(
        "A catch: start a little later, and it cancels",
        "The same sound, slid to the right by a quarter of a swing.",
        f"{correlation.name} is still in there, but this test wave misses it.",
    )


def _both(page: Page) -> Caption:
    index = page.state[RIGHT]
    excerpt = shifted(dft_of(page.state), index, 1)
    waves = {"first test wave (cosine)": False, "second test wave (sine)": True}
    for row, (name, sine) in zip(
        rows(page.rect, 1, 1, gap=0.5 * page.em), waves.items(), strict=True
    ):
        correlation = Correlation(page, excerpt, index, sine=sine)
        plot, aside = columns(row, 3.6, 1, gap=1.5 * page.em)
        correlation.draw_product(
            plot,
            (f"the {name},", page.theme.text),
            ("multiplied by the sound", correlation.colour),
            test=True,
        )
        correlation.draw_total(aside)
    return Caption(
        "The cure: a second test wave, slid along too",
        "The first is called the cosine. The second, a quarter swing later, is the sine.",
        "Whatever one of them misses, the other catches.",
    )


PRODUCT_STEPS = (
    Step(_test_wave, parameters=(WRONG, SIZE)),
    Step(partial(_product, WRONG), parameters=(WRONG, SIZE)),
    Step(partial(_product, RIGHT), parameters=(RIGHT, SIZE)),
    Step(_shifted, _SLIDE_S, (RIGHT, SIZE)),
    Step(_both, parameters=(RIGHT, SIZE)),
)
