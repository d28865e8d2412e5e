"""The layout and the waves that the scenes share."""

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.marks import Curve, Line, Text
from app.ui.explain.scene import Page
from app.ui.paint.axes import Axes
from dspcore.arrays import FloatArray

LABELS_EM = 8.0  # the width of the column in which each row is named
SOUND_WEIGHT = 1.2


def rows(rect: QRectF, *shares: float, gap: float = 0.0) -> list[QRectF]:
    """Divide `rect` from top to bottom."""
    unit = (rect.height() - gap * (len(shares) - 1)) / sum(shares)
    top = rect.top()
    parts = []
    for share in shares:
        parts.append(QRectF(rect.left(), top, rect.width(), share * unit))
        top += share * unit + gap
    return parts


def columns(rect: QRectF, *shares: float, gap: float = 0.0) -> list[QRectF]:
    transposed = QRectF(rect.top(), rect.left(), rect.height(), rect.width())
    return [
        QRectF(r.top(), r.left(), r.height(), r.width()) for r in rows(transposed, *shares, gap=gap)
    ]


def beside_labels(rect: QRectF) -> QRectF:
    return rect.adjusted(LABELS_EM, 0, 0, 0)


def add_label(page: Page, key: str, colour: str, words: str, y: float, size: float = 1.25) -> None:
    """Name the row at this height."""
    place = complex(page.rect.left(), y)
    page.add(Text(f"{key} label", colour, words, place, size=size, room=LABELS_EM - 0.5))


def amplitude_limit(page: Page, *waves: FloatArray) -> float:
    """Return a range that all of `waves` nearly fill."""
    floor = page.lesson.waveform.floor
    return 1.04 * max([floor, *(float(np.abs(one).max(initial=0)) for one in waves)])


def wave_axes(rect: QRectF, limit: float) -> Axes:
    return Axes(rect, (0, 1), (-limit, limit))


def across(axes: Axes, count: int) -> FloatArray:
    return np.linspace(axes.rect.left(), axes.rect.right(), count)


def wave(
    key: str,
    colour: str,
    axes: Axes,
    values: FloatArray,
    weight: float = SOUND_WEIGHT,
    origins: tuple[str, ...] = (),
) -> Curve:
    """Return a wave that is spread evenly across the axes."""
    return Curve(key, colour, across(axes, len(values)), axes.y(values), weight, origins=origins)


def add_zero_line(page: Page, key: str, axes: Axes) -> None:
    y = axes.y(0.0)
    ends = complex(axes.rect.left(), y), complex(axes.rect.right(), y)
    page.add(Line(f"{key} zero", page.theme.line, *ends))


def add_sound(page: Page, axes: Axes, values: FloatArray, weight: float = SOUND_WEIGHT) -> None:
    add_zero_line(page, "sound", axes)
    page.add(wave("sound", page.sound_colour, axes, values, weight, origins=("now",)))


def add_copy(page: Page, axes: Axes, sound: FloatArray, copy: FloatArray, words: str) -> None:
    """Draw a sum of plain waves as a band behind the sound, and name both."""
    add_zero_line(page, "sound", axes)
    page.add(wave("copy", page.dimmed(page.copy_colour, 0.35), axes, copy, 3.2))
    add_sound(page, axes, sound, 0.8)
    add_label(page, "copy", page.copy_colour, words, axes.y(0.0) - 0.9)
    add_label(page, "sound", page.sound_colour, "the sound", axes.y(0.0) + 0.9)
