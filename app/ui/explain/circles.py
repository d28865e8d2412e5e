"""Scene 3: the components as epicycles whose tip draws the waveform."""

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.scene import (
    COMPONENTS_KNOB,
    QUIET,
    SPAN_KNOB,
    Moment,
    Scene,
    draw_wave,
    pitch_words,
    summary,
    wave_axes,
)
from app.ui.paint.ink import Ink
from app.ui.paint.theme import faded
from dspcore.lessons import arms, components

_LAP_S = 10.0  # the time in which the pen crosses the plot
_POINTS = 600


def _draw(ink: Ink, rect: QRectF, moment: Moment) -> None:
    theme, em, span_s = ink.theme, ink.em, moment.knobs.span_ms / 1000
    sinusoids, sound = components(moment.frame, moment.knobs.components, span_s)
    stage = rect.adjusted(0, 2 * em, 0, -2 * em)
    side = min(stage.height(), 0.42 * stage.width())
    limit = 1.03 * max(sum(s.amplitude for s in sinusoids), np.abs(sound.samples).max(), QUIET)
    plot = QRectF(stage.left() + side + em, stage.center().y() - side / 2, 0, side)
    plot.setRight(stage.right())
    axes = wave_axes(ink, plot, (0, span_s), limit)
    draw_wave(ink, axes, sound.samples, faded(theme.muted, 0.4), 0.7)
    time_s = np.linspace(0, moment.clock_s % _LAP_S / _LAP_S * span_s, _POINTS)
    turning = arms(sinusoids, time_s)
    ink.curve(axes.x(time_s), axes.y(turning.sum(axis=0).real), theme.text, 1.3)

    # The plane is turned a quarter, so that the real part is height, as on the plot.
    x, y, pixels = stage.left() + side / 2, stage.center().y(), side / 2 / limit
    names = [pitch_words(ink, moment, sinusoid.hz) + "    " for sinusoid in sinusoids]
    size, left = ink.fit("".join(names), 1, rect.width(), bold=True), rect.left()
    for name, colour in zip(names, theme.series, strict=False):
        left += ink.text(left, rect.top() + 0.7 * em, name, colour, size, bold=True)
    # Largest first, but only by whole factors of two, so that near equals do not swap places.
    chain = zip(turning[:, -1].tolist(), theme.series, strict=False)
    largest = max((sinusoid.amplitude for sinusoid in sinusoids), default=1)
    for arm, colour in sorted(chain, key=lambda link: int(np.log2(largest / abs(link[0])))):
        end_x, end_y = x - pixels * arm.imag, y - pixels * arm.real
        ink.ring(x, y, pixels * abs(arm), faded(colour, 0.6), ink.stroke)
        ink.line(x, y, end_x, end_y, colour, 1.5 * ink.stroke)
        ink.dot(x, y, 0.2 * em, colour)
        x, y = end_x, end_y
    pen_x = axes.x(float(time_s[-1]))
    ink.line(x, y, pen_x, y, theme.muted, ink.look.scale, dashed=True)
    for dot_x in (x, pen_x):
        ink.dot(dot_x, y, 0.32 * em, theme.text)
    summary(ink, rect, f"{moment.knobs.span_ms} ms of sound, slowed {_LAP_S / span_s:.0f} times")


CIRCLES = Scene(
    "Circles",
    "Each wave is the height of a turning arrow; chain the arrows, and their tip draws the sound.",
    (COMPONENTS_KNOB, SPAN_KNOB),
    _draw,
    moves=lambda _: True,
)
