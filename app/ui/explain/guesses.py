"""What the steps of the probe share: the guess, the excerpt, and how each is drawn and written."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF

from app.text_format import number
from app.ui.explain.marks import Arrow, Curve, Dots, Stems, Text
from app.ui.explain.plots import add_label, add_sound, amplitude_limit, wave, wave_axes
from app.ui.explain.scene import Page, Parameter, SlideState, TalkStep
from app.ui.explain.wording import decimals
from app.ui.paint.axes import Axes
from app.ui.paint.colours import mixed
from app.ui.paint.painter import CENTRE
from dspcore.arrays import ComplexArray, FloatArray
from dspcore.lessons.correlation import Correlation, Probe
from dspcore.lessons.peaks import longer_spans_s

_CYCLES_RANGE = (2, 30)
NUMBERS_EM = 1.5  # under a wave whose samples are written out

# The steps about one plain wave and the guesses at it must all be about the same sound.
probe_step = partial(TalkStep, shows_idea=lambda lesson: lesson.probe.is_clear)


def _cycles(state: SlideState) -> range:
    probe = state.lesson.probe
    if state.lesson.sound.is_written_out:
        return range(probe.right, probe.right + 1)
    most = probe.right + len(longer_spans_s(probe)) - 1
    return range(_CYCLES_RANGE[0], min(_CYCLES_RANGE[1], most) + 1)


CYCLES = Parameter(_cycles, lambda state: state.lesson.probe.right, "{} swings".format, True)


def probe_of(state: SlideState) -> Probe:
    return state.lesson.probe_of(state[CYCLES])


def guess_parameter(default: Callable[[SlideState], int]) -> Parameter:
    return Parameter(
        lambda state: range(probe_of(state).excerpt.count), default, "test wave {}".format
    )


WRONG = guess_parameter(lambda state: probe_of(state).wrong)
RIGHT = guess_parameter(lambda state: probe_of(state).right)


def guess_hertz(page: Page, cycles: float) -> str:
    return page.hertz(cycles / probe_of(page.state).excerpt.span_s)


def total_decimals(page: Page) -> int:
    digits = 3 if page.lesson.sound.is_written_out else 2
    return decimals(probe_of(page.state).excerpt.tallest, digits)


def total_text(page: Page, total: float) -> str:
    return number(total, total_decimals(page))


def sound_axes(page: Page, rect: QRectF) -> Axes:
    return wave_axes(rect, amplitude_limit(page, probe_of(page.state).excerpt.curve))


def add_test_wave(page: Page, key: str, rect: QRectF, correlation: Correlation) -> None:
    page.add(
        wave(key, page.test_colour, wave_axes(rect, 1.1), correlation.test_curve, 1.2, ("test",))
    )


def add_both(page: Page, rect: QRectF, correlation: Correlation) -> None:
    """Draw the test wave behind the sound, and name them."""
    y = rect.center().y()
    colour = page.test_colour
    add_test_wave(page, "test", rect, correlation)
    add_sound(page, sound_axes(page, rect), correlation.excerpt.curve)
    add_label(page, "sound", page.sound_colour, "the sound", y - 1.6)
    add_label(page, "test", colour, "test wave", y)
    add_label(page, "guess", colour, guess_hertz(page, correlation.cycles), y + 1.6)


def add_numbers(page: Page, key: str, colour: str, axes: Axes, values: FloatArray) -> None:
    """Write out a small worked example's samples, under their plot."""
    if not page.lesson.sound.is_written_out:
        return
    x, y = axes.x(np.arange(len(values)) / len(values)), axes.y(values)
    page.add(
        Stems(f"{key} stems", colour, x, y, axes.y(0.0)), Dots(f"{key} dots", colour, x, y, 0.3)
    )
    room = 0.85 * axes.rect.width() / len(values)
    for index, value in enumerate(values.tolist()):
        place = complex(x[index], axes.rect.bottom() + NUMBERS_EM / 2)
        page.add(Text(f"{key} {index}", colour, number(value, 2), place, CENTRE, 1.0, room))


def walk_marks(page: Page, key: str, points: ComplexArray) -> tuple[Arrow, Curve]:
    """Return the arrow from a walk's start to its end, and its path. The points are x + iy."""
    arrow = Arrow(f"{key} arrow", page.test_colour, complex(points[0]), complex(points[-1]), 2.6)
    tint = mixed(page.test_colour, page.theme.text, 0.35)
    return arrow, Curve(f"{key} path", tint, points.real, points.imag, 0.9)
