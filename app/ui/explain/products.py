"""Scene 4, first half: the sound times a test wave, and the total of that."""

from functools import partial

import numpy as np

from app.text_format import number
from app.ui.explain.plots import (
    columns,
    rows,
    titled,
)
from app.ui.explain.scene import Knob, Page, Step, Words
from app.ui.explain.spectra import SIZE, longest_bin, probe_in
from app.ui.explain.trial import CANCELLED, RIGHT, WRONG, Trial, slid
from dspcore.lessons.excerpt import Excerpt

_SLIDE_S = 2.5


def _test_wave(page: Page) -> Words:
    excerpt, own_hz = probe_in(page.shot).excerpt, page.story.sound.rate_hz
    trial, text = Trial(page, excerpt, page.shot[WRONG]), page.theme.text
    upper, lower = rows(page.rect, 1.3, 1, gap=0.4 * page.em)
    trial.draw_wave(titled(page, upper, (trial.part, text)), trial.sound, trial.limit, text)
    lower = titled(page, lower, (f"a test wave of {trial.name}", trial.colour))
    trial.draw_wave(lower, trial.test, 1.05, trial.colour)
    rate = f"{excerpt.rate_hz:,.0f} samples a second"
    second = f"Of the {rate}, we use {excerpt.size:,}."
    if excerpt.rate_hz < own_hz:
        second = f"We drop the fine ripples. For the notes' own waves, {rate} are enough."
    if trial.by_hand:
        squares = number(float(np.sum(excerpt.samples**2)), 2)
        total = number(excerpt.samples.sum(), 2)
        second = f"The samples add up to {total}; times themselves, to {squares}."
    hz = page.shot[WRONG] * excerpt.bin_hz
    return Words(
        f"Is {hz:.0f} Hz in there? Ask with a test wave",
        "A test wave is a plain wave that we make ourselves, at a frequency we guess.",
        second,
    )


def _tried(page: Page, excerpt: Excerpt, index: int) -> Trial:
    trial = Trial(page, excerpt, index)
    plots, aside = columns(page.rect, 3.6, 1, gap=1.5 * page.em)
    upper, lower = rows(plots, 1, 1, gap=0.4 * page.em)
    trial.draw_both(upper)
    trial.draw_product(lower, ("the two multiplied", page.theme.text))
    trial.draw_total(aside)
    return trial


def _product(knob: Knob, page: Page) -> Words:
    probe, index = probe_in(page.shot), page.shot[knob]
    trial = _tried(page, probe.excerpt, index)
    empty = probe.excerpt.lengths[index] < CANCELLED * longest_bin(page, probe)
    if empty and index not in probe.owners:
        return Words(
            "Multiply and add up: a wrong guess cancels",
            "Both up or both down lands above the line. One up, one down lands below.",
            f"Above minus below leaves almost nothing: {trial.name} is not in the sound.",
        )
    if trial.cancels:
        return Words("This guess is faint or out of step", "Above and below nearly cancel.")
    return Words(
        "A right guess does not cancel",
        "This test wave keeps in step with a wave in the sound, so one side wins.",
        f"A big total means: {trial.name} is in there!",
    )


def _shifted(page: Page) -> Words:
    index = page.shot[RIGHT]
    if not 2 * index % page.shot[SIZE]:
        return _product(RIGHT, page)
    trial = _tried(page, slid(probe_in(page.shot), index, page.shot.eased(0.5, _SLIDE_S)), index)
    return Words(
        "A catch: start a little later, and it cancels",
        "The same sound, slid to the right by a quarter of a swing.",
        f"{trial.name} is still in there, but this test wave misses it.",
    )


def _both(page: Page) -> Words:
    index = page.shot[RIGHT]
    excerpt = slid(probe_in(page.shot), index, 1)
    waves = {"first test wave (cosine)": False, "second test wave (sine)": True}
    for row, (name, sine) in zip(
        rows(page.rect, 1, 1, gap=0.5 * page.em), waves.items(), strict=True
    ):
        trial, (plot, aside) = (
            Trial(page, excerpt, index, sine=sine),
            columns(row, 3.6, 1, gap=1.5 * page.em),
        )
        trial.draw_product(
            plot,
            (f"the {name},", page.theme.text),
            ("multiplied by the sound", trial.colour),
            test=True,
        )
        trial.draw_total(aside)
    return Words(
        "The cure: a second test wave, slid along too",
        "The first is called the cosine. The second, a quarter swing later, is the sine.",
        "Whatever one of them misses, the other catches.",
    )


PRODUCT_STEPS = (
    Step(_test_wave, knobs=(WRONG, SIZE)),
    Step(partial(_product, WRONG), knobs=(WRONG, SIZE)),
    Step(partial(_product, RIGHT), knobs=(RIGHT, SIZE)),
    Step(_shifted, _SLIDE_S, (RIGHT, SIZE)),
    Step(_both, knobs=(RIGHT, SIZE)),
)
