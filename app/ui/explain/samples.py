"""Scene 1: from the wave to its single samples."""

from PySide6.QtCore import QRectF

from app.ui.explain.scene import Knob, Moment, Scene, pitch_words, reach, summary
from app.ui.paint.axes import Axes, linear_ticks
from app.ui.paint.ink import CENTRE, Ink
from app.ui.paint.theme import faded
from dspcore.fourier.phase import triggered
from dspcore.fourier.reduce import envelope

_MOST_STEMS = 300


def _bracket(ink: Ink, axes: Axes, span_ms: tuple[float, float], y: float, text: str) -> None:
    left, right, colour = axes.x(span_ms[0]), axes.x(span_ms[1]), ink.theme.note
    ink.line(left, y, right, y, colour, ink.stroke)
    for x in (left, right):
        ink.line(x, y - 0.4 * ink.em, x, y + 0.4 * ink.em, colour, ink.stroke)
    x = max((left + right) / 2, axes.rect.left() + ink.width(text, bold=True) / 2)
    ink.text(x, y - 1.1 * ink.em, text, colour, align=CENTRE, bold=True)


def _draw(ink: Ink, rect: QRectF, moment: Moment) -> None:
    frame, em, count = moment.frame, ink.em, moment.knobs.samples
    step_ms = 1000 / frame.rate_hz
    span_ms = count * step_ms
    time_s, values = triggered(frame.samples, frame.pitch_hz, span_ms / 1000, frame.rate_hz)
    time_ms, values = 1000 * time_s[1 : count + 1], values[1 : count + 1]
    plot, limit = rect.adjusted(3.5 * em, 2.4 * em, -1.5 * em, -3.8 * em), reach(values)
    axes = Axes(plot, (0, span_ms), (-limit, limit))
    x_ticks = [(x, f"{s} ms") for x, s in linear_ticks(0, span_ms, plot.width() / (7 * em))]
    ink.frame(axes, x_ticks, linear_ticks(-limit, limit, plot.height() / (3 * em)))
    top = plot.top() - 0.5 * em
    if count <= _MOST_STEMS:
        ink.curve(axes.x(time_ms), axes.y(values), faded(ink.theme.accent, 0.35))
        ink.stems(
            axes.x(time_ms), axes.y(values), axes.y(0.0), ink.theme.accent, plot.width() / count
        )
    else:
        x, y = envelope(time_ms, values, max(round(plot.width() / 2), 1))
        ink.curve(axes.x(x), axes.y(y), ink.theme.accent)
    if frame.pitch_hz and (period_ms := 1000 / frame.pitch_hz) <= span_ms:
        text = f"one period: {period_ms:.2f} ms, so {pitch_words(ink, moment, frame.pitch_hz)}"
        _bracket(ink, axes, (0, period_ms), top, text)
    elif count <= _MOST_STEMS:
        _bracket(ink, axes, (time_ms[0], time_ms[1]), top, f"one step: {1000 * step_ms:.1f} µs")
    words = f"{frame.rate_hz:.0f} samples a second, one every {1000 * step_ms:.1f} µs"
    if frame.pitch_hz:
        words += f": {frame.rate_hz / frame.pitch_hz:.1f} to a period"
    summary(ink, rect, words)


SAMPLES = Scene(
    "Samples",
    "To a computer, sound is a list of numbers: the air pressure, measured at a steady rate.",
    (Knob("samples", lambda _: [2**power for power in range(13, 3, -1)], "{} samples".format),),
    _draw,
)
