"""Scene 5: magnitude and phase over all N bins."""

import math

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.scene import SIZE_KNOB, Moment, Scene, heading, part, reach, summary
from app.ui.paint.axes import Axes, linear_ticks
from app.ui.paint.ink import CENTRE, RIGHT, Ink
from app.ui.paint.theme import faded
from app.words import hertz
from dspcore import fft
from dspcore.lessons import amplitudes, excerpt

_SIGNIFICANT = 0.05  # the phase of a weaker bin is noise, and is left out
_MOST_STEMS = 1024  # more than a plot has room for: the weakest are left out


def _draw(ink: Ink, rect: QRectF, moment: Moment) -> None:
    sound, theme, em = excerpt(moment.frame, moment.knobs.size), ink.theme, ink.em
    bins = fft(sound.samples)
    size, amplitude = len(bins), amplitudes(bins)
    top = reach(amplitude)
    shown = np.sort(np.argsort(-amplitude)[:_MOST_STEMS])
    strong = shown[amplitude[shown] > _SIGNIFICANT * top]
    stage = rect.adjusted(3.5 * em, 1.7 * em, -em, -3.8 * em)
    ticks = linear_ticks(0, size - 1, min(stage.width() / (4.5 * em), size - 1))
    upper = Axes(part(stage, 0, 0, 1, 0.55), (-0.5, size - 0.5), (0, top))
    lower = Axes(part(stage, 0, 0.66, 1, 0.34), upper.x_range, (-3.6, 3.6))
    angles = [(-math.pi, "−π"), (0.0, "0"), (math.pi, "π")]
    for axes, name, chosen, values, x_ticks, y_ticks in (
        (upper, "amplitude", shown, amplitude, [], linear_ticks(0, top, 4)),
        (lower, "phase, by bin k", strong, np.angle(bins), ticks, angles),
    ):
        plot, nyquist = axes.rect, axes.x(size / 2)
        ink.box(plot.adjusted(nyquist - plot.left(), 0, 0, 0), faded(theme.reference, 0.08))
        ink.frame(axes, x_ticks, y_ticks)
        heading(ink, plot, name, theme.accent)
        ink.line(nyquist, plot.top(), nyquist, plot.bottom(), theme.note, ink.stroke, dashed=True)
        for side, colour in (
            (chosen <= size / 2, theme.accent),
            (chosen > size / 2, theme.reference),
        ):
            half = chosen[side]
            gap = plot.width() / (size if axes is upper else min(size, 4 * len(chosen) + 1))
            ink.stems(axes.x(half.astype(float)), axes.y(values[half]), axes.y(0.0), colour, gap)
    y = upper.rect.top() - 0.8 * em
    ink.text(upper.x(size / 2), y, f"Nyquist, {sound.rate_hz / 2:g} Hz", theme.note, align=CENTRE)
    ink.text(upper.rect.right(), y, "mirror image", theme.reference, align=RIGHT, bold=True)
    k = int(np.argmax(amplitude[: size // 2 + 1] >= 0.999 * amplitude.max()))
    words = f"N = {size} samples at {sound.rate_hz:g} Hz."
    if k in strong:
        words += f" Bin {k} is {hertz(k * sound.rate_hz / size)}, amplitude {amplitude[k]:.3f}"
        words += f"; its mirror is bin {size - k}." if 2 * k % size else "."
    summary(ink, rect, words)


MIRROR = Scene(
    "Magnitude and phase",
    "N samples give N bins, and for real sound the upper half mirrors the lower.",
    (SIZE_KNOB,),
    _draw,
)
