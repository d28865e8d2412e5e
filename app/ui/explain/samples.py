"""Scene 1: from the wave to its single samples."""

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.plots import (
    counted,
    draw_wave,
    figure,
    reach,
    rows,
    thousandths,
    titled,
    wave_axes,
)
from app.ui.explain.scene import Knob, Page, Scene, Step, Words
from app.ui.explain.story import Story
from app.ui.paint.axes import Axes
from app.ui.paint.colours import mixed
from app.ui.paint.painter import CENTRE

_ZOOM_S = 2.0
_NUMBERED = 10  # samples whose numbers the back row can read
_MOST_DOTS = 130

_COUNT = Knob(
    lambda _: (_NUMBERED, 20, 50, 100, 200, 500), lambda _: _NUMBERED, "{} samples".format
)


def _wave(page: Page) -> Words:
    painter, em, mix, notes = page.painter, page.em, page.story.mix, page.story.notes
    plot = titled(page, page.rect, ("air pressure ↑    time →", page.grey))
    floor = page.story.floor
    extent = min(float(mix.wave.min()), -floor), max(float(mix.wave.max()), floor)
    axes = Axes(plot.adjusted(0, 1.2 * em * bool(mix.period_s), 0, -0.2 * em), (0, 1), extent)
    painter.line(
        plot.left(), axes.y(0.0), plot.right(), axes.y(0.0), page.theme.line, painter.stroke / 2
    )
    second = ""
    if mix.period_s:
        first = int(mix.wave[: round(len(mix.wave) * mix.period_s / mix.span_s)].argmax())
        left, colour = axes.x(first / (len(mix.wave) - 1)), page.colour(0)
        right, y = left + plot.width() * mix.period_s / mix.span_s, plot.top() + 0.5 * em
        painter.line(left, y, right, y, colour, painter.stroke)
        for x in (left, right):
            painter.line(x, y, x, plot.bottom(), colour, painter.stroke / 2, dashed=True)
        painter.text(right + em / 2, y, "one period", colour, bold=True)
        second = (
            f"Its shape repeats {1 / mix.period_s:.0f} times a second: the note {page.name(0)}."
        )
    elif len(notes) > 1:
        second = f"The notes {page.names}, named like piano keys, are all in there at once."
    draw_wave(page, axes, mix.wave, page.theme.text, 2)
    headline = f"How did Tonescope find {counted(len(notes), 'note')} in one wiggle?"
    return Words(
        headline if notes else "Sound is a wiggle in the air",
        f"Sound is air pressure going up and down. Here are {thousandths(mix.span_s)}.",
        second,
    )


def _closest(story: Story, count: int) -> int:
    """Return where to zoom in: on the steepest crossing of zero, or on an example's start."""
    mix, sound = story.mix, story.sound
    shown = sound.samples[mix.start : mix.start + round(mix.span_s * sound.rate_hz)]
    if sound.example or len(shown) <= count:
        return 0
    return int((shown[count - 1 :] * shown[: 1 - count]).argmin())


def _dots(page: Page) -> Words:
    painter, em, story, text = page.painter, page.em, page.story, page.theme.text
    mix, rate_hz = story.mix, story.sound.rate_hz
    whole = round(mix.span_s * rate_hz) + 1
    last_count, zoom = min(page.shot[_COUNT], whole), page.shot.eased(0.2, _ZOOM_S)
    count = round(whole * (last_count / whole) ** zoom)
    first = round(_closest(story, last_count) * (whole - count) / max(whole - last_count, 1))
    values = story.sound.samples[mix.start + first :][:count]

    upper, lower = rows(page.rect, 1, 2.6, gap=1.3 * em)
    left, right = (
        upper.left() + upper.width() * n / (whole - 1) for n in (first, first + count - 1)
    )
    shade = mixed(page.spare, page.theme.panel, 0.85)
    corners = [(left, upper.bottom()), (right, upper.bottom())]
    painter.shape([*corners, (lower.right(), lower.top()), (lower.left(), lower.top())], shade)
    painter.box(lower, shade)
    draw_wave(page, wave_axes(page, upper, reach(page, mix.wave)), mix.wave, text)
    painter.outline(
        QRectF(left, upper.top(), right - left, upper.height()), page.spare, painter.stroke
    )

    low, high = min(float(values.min()), 0.0), max(float(values.max()), story.floor)
    axes = Axes(lower.adjusted(0, 2 * em, 0, -2 * em), (-0.5, count - 0.5), (low, high))
    x, y, base = axes.x(np.arange(count, dtype=float)), axes.y(values), axes.y(0.0)
    painter.line(lower.left(), base, lower.right(), base, page.grey, painter.stroke / 2)
    if count > _MOST_DOTS:
        draw_wave(page, axes, values, text)
    else:
        painter.stems(x, y, base, page.spare, lower.width() / count)
    if count <= _NUMBERED:
        numbers = [figure(value, max(-low, high, 0.99)) for value in values]
        if max(-low, high) < 0.1:
            numbers = [figure(value, max(-low, high), 2) for value in values]
        size = painter.fit(max(numbers, key=len), 1.1, 0.92 * lower.width() / count, bold=True)
        for dot_x, dot_y, value, words in zip(x, y, values, numbers, strict=True):
            painter.dot(dot_x, dot_y, 0.4 * em, page.spare)
            painter.text(
                dot_x,
                dot_y + (1.2 if value < 0 else -1.2) * em,
                words,
                text,
                size,
                CENTRE,
                bold=True,
            )
    return Words(
        "Up close, it is only a list of numbers",
        f"The computer measures the air {rate_hz:,.0f} times a second.",
        "Each measurement is called a sample. The samples are all that it has.",
    )


SAMPLES = Scene("Samples", (Step(_wave), Step(_dots, _ZOOM_S, (_COUNT,))))
