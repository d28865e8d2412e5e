"""Scene 4, end: the arrow swept across every bin, and the spectrum that it draws."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF

from app.text_format import number
from app.ui.explain.arrows import ARROW_STEPS
from app.ui.explain.guesses import (
    CYCLES,
    add_both,
    guess_parameter,
    probe_of,
    probe_step,
    total_text,
    walk_marks,
)
from app.ui.explain.marks import Arrow, Curve, Dots, Line
from app.ui.explain.plots import LABELS_EM, beside_labels, rows
from app.ui.explain.products import PRODUCT_STEPS
from app.ui.explain.scene import Caption, Page, Scene, SlideState
from app.ui.explain.spectra import hertz_axes, spectrum_bars
from app.ui.explain.transition import blended, smoothstep
from app.ui.paint.axes import Axes
from dspcore.lessons.correlation import Correlation

_HOLD_S, _SWEEP_S = 1.2, 12.0  # the sweep starts and ends at these times
_DWELL = 10.0  # it stays so many times longer on the tallest bin than on an empty one
_GLIDE_SHARE = 0.4  # of its time on a bin, in which the arrow changes from the last one's

SWEEP_ROWS = (1, 2.7)  # the heights of the sound and of the spectrum


def _sweep_place(state: SlideState) -> float | None:
    """Return the bin that the sweep is on, plus the share of its time there that has passed."""
    if not _HOLD_S <= state.clock_s < _SWEEP_S or _SWEPT in state.overrides:
        return None
    excerpt = probe_of(state).excerpt
    leaving = np.append(0, np.cumsum(1 + _DWELL * (excerpt.magnitudes / excerpt.tallest) ** 2))
    share = (state.clock_s - _HOLD_S) / (_SWEEP_S - _HOLD_S)
    return float(np.interp(share * leaving[-1], leaving, np.arange(len(leaving))))


def _swept(state: SlideState) -> int:
    place = _sweep_place(state)
    return probe_of(state).right if place is None else int(place)


_SWEPT = guess_parameter(_swept)


def _upright_walk(page: Page, axes: Axes, index: int) -> tuple[Arrow, Curve]:
    """Return a bin's walk, turned until its arrow stands beside the bars at their scale."""
    excerpt, plot = probe_of(page.state).excerpt, axes.rect
    walk = -1j * Correlation.aligned(excerpt, index).walk().conj() * plot.height() / excerpt.tallest
    reach = LABELS_EM / 2 - 0.3
    walk = walk.real.clip(-reach, reach) + 1j * walk.imag.clip(-plot.height() - 0.6, 1.6)
    return walk_marks(page, "right", complex(page.rect.left() + reach, plot.bottom()) + walk)


def sweep_layout(page: Page) -> list[QRectF]:
    return [beside_labels(row) for row in rows(page.rect, *SWEEP_ROWS, gap=1)]


def _sweep(page: Page) -> Caption:
    state, excerpt = page.state, probe_of(page.state).excerpt
    index = state[_SWEPT]
    place = _sweep_place(state)
    (upper, lower) = sweep_layout(page)
    add_both(page, upper, Correlation.aligned(excerpt, index))
    axes = hertz_axes(page, lower, excerpt)
    spectrum, indices = (
        spectrum_bars("bars", page.test_colour, axes, excerpt),
        np.arange(excerpt.count),
    )
    arrow, path = _upright_walk(page, axes, index)
    if place is not None:
        glide = smoothstep((place - index) / _GLIDE_SHARE)
        last_arrow, last_path = _upright_walk(page, axes, max(index - 1, 0))
        arrow, path = blended(last_arrow, arrow, glide), blended(last_path, path, glide)
        grown = np.maximum((index + glide - indices).clip(0, 1), indices == probe_of(state).right)
        spectrum = replace(spectrum, heights=spectrum.heights * grown)
    elif state.clock_s < _HOLD_S and _SWEPT not in state.overrides:
        spectrum = replace(spectrum, heights=spectrum.heights * (indices == index))
    top = complex(spectrum.x[index], arrow.end.imag)
    page.add(spectrum, arrow, path, Line("level", page.grey, arrow.end, top, dashed=True))
    page.add(Dots("bar top", page.grey, np.array([top.real]), np.array([top.imag]), 0.3))

    line = "Each arrow becomes a bar. This is the Fourier transform."
    if page.lesson.sound.is_written_out or _SWEPT in state.overrides:
        line = (
            f"Test wave {index}: total {total_text(page, float(excerpt.magnitudes[index]))}, "
            f"phase {number(excerpt.phase_rad(index), 2)}, "
            f"amplitude {excerpt.amplitude(index):.3f}."
        )
    return Caption("Now try every guess", line)


PROBE = Scene(
    "Probe", (*PRODUCT_STEPS, *ARROW_STEPS, probe_step("sweep", _sweep, _SWEEP_S, (_SWEPT, CYCLES)))
)
