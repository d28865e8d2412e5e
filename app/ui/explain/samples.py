"""Scene 1: from the wave to its single samples."""

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.lesson import Lesson
from app.ui.explain.marks import Box, Curve, Dots, Line, Stems, Text
from app.ui.explain.plots import add_sound, amplitude_limit, rows, wave_axes
from app.ui.explain.scene import Caption, Page, Parameter, Scene, TalkStep
from app.ui.explain.wording import duration, figure
from app.ui.paint.axes import Axes
from app.ui.paint.painter import CENTRE
from dspcore.arrays import FloatArray

_ZOOM_S = 2.0
_NUMBERED = 8  # samples whose numbers the back row can read
_MOST_DOTS = 130
_MOST_POINTS = 600  # of the zoomed wave

_COUNT = Parameter(
    lambda _: (_NUMBERED, 20, 50, 100, 200, 500), lambda _: _NUMBERED, "{} samples".format
)


def _wave(page: Page) -> Caption:
    excerpt = page.lesson.probe.excerpt
    add_sound(page, wave_axes(page.rect, amplitude_limit(page, excerpt.curve)), excerpt.curve, 1.8)
    if page.lesson.is_flat:
        return Caption("All it gets is a nearly flat line", "A note would make it wiggle.")
    return Caption(
        "All it gets is this one wiggle",
        f"It is the air shaking, for about {duration(excerpt.span_s)}.",
    )


def _samples(lesson: Lesson) -> FloatArray:
    count = max(round(lesson.probe.excerpt.span_s * lesson.sound.rate_hz), 2)
    return lesson.sound.samples[lesson.waveform.start :][:count]


def _closest(lesson: Lesson, samples: FloatArray, count: int) -> int:
    """Return where to zoom in: on the steepest crossing of zero, or on an example's start."""
    if lesson.sound.example or len(samples) <= count:
        return 0
    return int((samples[count - 1 :] * samples[: 1 - count]).argmin())


def _dots(page: Page) -> Caption:
    lesson, curve = page.lesson, page.lesson.probe.excerpt.curve
    samples = _samples(lesson)
    whole, last_count = len(samples), min(page.state[_COUNT], len(samples))
    count = round(whole * (last_count / whole) ** page.state.eased(0.0, _ZOOM_S))
    moved = (whole - count) / max(whole - last_count, 1)
    first = round(_closest(lesson, samples, last_count) * moved)

    upper, lower = rows(page.rect, 1, 2.6, gap=1.3)
    left, right = (upper.left() + upper.width() * n / whole for n in (first, first + count))
    part = QRectF(left - 0.15, upper.top(), right - left + 0.3, upper.height())
    page.add(Box.of("part", page.dimmed(page.grey, 0.35), part))
    page.add(Box.of("zoom", page.dimmed(page.grey, 0.85), lower, 0.3))
    for side, x, corner in (("left", left, lower.left()), ("right", right, lower.right())):
        ends = complex(x, upper.bottom()), complex(corner, lower.top())
        page.add(Line(f"zoom {side}", page.dimmed(page.grey, 0.35), *ends))
    add_sound(page, wave_axes(upper, amplitude_limit(page, curve)), curve)
    _add_zoomed(page, lower, samples[first : first + count])
    return Caption(
        "Up close, it is a list of numbers",
        f"The air is measured {lesson.sound.rate_hz:,.0f} times a second. These are samples.",
    )


def _add_zoomed(page: Page, rect: QRectF, values: FloatArray) -> None:
    count = len(values)
    colour = page.sound_colour
    low, high = min(float(values.min()), 0.0), max(float(values.max()), page.lesson.waveform.floor)
    axes = Axes(rect.adjusted(0, 2.2, 0, -2.2), (-0.5, count - 0.5), (low, high))
    x, y, base = axes.x(np.arange(count, dtype=float)), axes.y(values), axes.y(0.0)
    page.add(Line("zoom zero", page.grey, complex(rect.left(), base), complex(rect.right(), base)))
    if count > _MOST_DOTS:
        stride = -(-count // _MOST_POINTS)
        page.add(Curve("zoomed", colour, x[::stride], y[::stride], origins=("sound",)))
        return
    page.add(Stems("stems", page.grey, x, y, base))
    page.add(Dots("samples", colour, x, y, min(0.45, 0.4 * rect.width() / count)))
    if count <= _NUMBERED:
        largest = max(-low, high)
        room = 0.92 * rect.width() / count
        for index, value in enumerate(values.tolist()):
            words = (
                figure(value, max(largest, 0.99)) if largest > 0.1 else figure(value, largest, 2)
            )
            place = complex(x[index], y[index] + (1.35 if value < 0 else -1.35))
            page.add(Text(f"sample {index}", colour, words, place, CENTRE, room=room))


SAMPLES = Scene(
    "Samples", (TalkStep("wiggle", _wave), TalkStep("numbers", _dots, _ZOOM_S, (_COUNT,)))
)
