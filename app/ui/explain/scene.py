"""What a scene is: a title, one sentence, its knobs, and a drawing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.paint.axes import Axes
from app.ui.paint.ink import CENTRE, RIGHT, Ink
from app.words import hertz
from dspcore import Frame, hz_to_midi
from dspcore.arrays import FloatArray
from dspcore.fourier.reduce import envelope

SIZES = (7, 10, 16, 32, 64, 128, 256, 512, 1024, 4096, 16000)
QUIET = 1e-3  # -60 dBFS: nothing fainter is blown up to fill a plot
_MOST_STEMS = 130


@dataclass(frozen=True)
class Knobs:
    """Where every scene's controls stand."""

    samples: int = 512
    components: int = 3
    span_ms: int = 10
    size: int = 256
    bin: int | None = None  # None follows the strongest
    sweeping: bool = False
    window: str = "rectangular"
    offset: float | None = None  # None leaves the tone as it is played
    kept: int = 10
    listening: bool = False


@dataclass(frozen=True)
class Knob:
    key: str  # a field of Knobs
    values: Callable[[Knobs], Sequence[Any]]
    text: Callable[[Any], str]
    cycles: bool = False  # a button that goes round its values, not a slider
    stands_at: Callable[["Moment"], Any] | None = None  # where it is when it moves by itself


@dataclass(frozen=True, eq=False)
class Moment:
    frame: Frame
    knobs: Knobs
    clock_s: float  # for what moves
    a4_hz: float


@dataclass(frozen=True)
class Scene:
    title: str
    caption: str
    knobs: tuple[Knob, ...]  # sliders answer Left/Right, then Up/Down; the button, Enter
    draw: Callable[[Ink, QRectF, Moment], None]
    moves: Callable[[Knobs], bool] = lambda _: False


SIZE_KNOB = Knob("size", lambda _: SIZES, "N = {}".format)
COMPONENTS_KNOB = Knob("components", lambda _: range(1, 7), "Up to {} sinusoids".format)
SPAN_KNOB = Knob("span_ms", lambda _: (2, 5, 10, 20, 50), "{} ms".format)


def part(rect: QRectF, x: float, y: float, width: float, height: float) -> QRectF:
    """Return a part of `rect`, given in shares of it."""
    return QRectF(
        rect.left() + x * rect.width(),
        rect.top() + y * rect.height(),
        width * rect.width(),
        height * rect.height(),
    )


def reach(*values: FloatArray) -> float:
    """Return a range that holds all of `values` with a little room."""
    return 1.1 * max(QUIET, *(float(np.abs(one).max(initial=0)) for one in values))


def wave_axes(ink: Ink, rect: QRectF, x_range: tuple[float, float], limit: float) -> Axes:
    """Return axes from -limit to limit, with their zero line drawn."""
    ink.line(rect.left(), rect.center().y(), rect.right(), rect.center().y(), ink.theme.line)
    return Axes(rect, x_range, (-limit, limit))


def draw_wave(ink: Ink, axes: Axes, y: FloatArray, colour: str, weight: float = 1.0) -> None:
    """Draw values spread evenly across the axes."""
    x = np.linspace(axes.rect.left(), axes.rect.right(), len(y))
    x, y = envelope(x, y, max(round(axes.rect.width() / 2), 1))
    ink.curve(x, axes.y(y), colour, weight)


def draw_sequence(ink: Ink, axes: Axes, x: FloatArray, y: FloatArray, colour: str) -> None:
    """Draw values as stems while they can be told apart, and as a curve after that."""
    if len(y) <= _MOST_STEMS:
        ink.stems(axes.x(x), axes.y(y), axes.y(0.0), colour, axes.rect.width() / len(y))
    else:
        x, y = envelope(x, y, max(round(axes.rect.width() / 2), 1))
        ink.curve(axes.x(x), axes.y(y), colour, 0.8)


def heading(ink: Ink, rect: QRectF, text: str, colour: str, right: str = "") -> None:
    """Write a plot's name just above it."""
    y = rect.top() - 0.8 * ink.em
    size = ink.fit(f"{text}    {right}", 1, rect.width(), bold=True)
    ink.text(rect.left(), y, text, colour, size, bold=True)
    ink.text(rect.right(), y, right, ink.theme.muted, size, RIGHT)


def summary(ink: Ink, rect: QRectF, text: str) -> None:
    """Write a scene's result along its bottom."""
    size = ink.fit(text, 1.1, rect.width())
    ink.text(rect.center().x(), rect.bottom() - 0.6 * ink.em, text, ink.theme.text, size, CENTRE)


def pitch_words(ink: Ink, moment: Moment, hz: float) -> str:
    midi = round(hz_to_midi(hz, a4_hz=moment.a4_hz))
    return f"{ink.look.naming.note(midi)}  {hertz(hz)}"
