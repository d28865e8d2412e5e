"""From values to pixels, and where the ticks go."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from PySide6.QtCore import QRectF

from app.text_format import axis_time, number
from dspcore import hz_to_midi
from dspcore.arrays import FloatArray
from dspcore.music.notes import Naming
from dspcore.music.tuning import Tuning

Ticks = list[tuple[float, str]]  # an empty label is a grid line alone
Values = TypeVar("Values", float, FloatArray)
_CLOCK_STEPS_S = (5, 10, 15, 30, 60, 120, 300, 600, 900, 1800)  # then whole hours
_TINY_HZ = 1e-3  # stands for DC on a logarithmic axis


@dataclass(frozen=True)
class Axes:
    rect: QRectF
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    log_x: bool = False

    @cached_property
    def _box(self) -> tuple[float, float, float, float]:
        """The left and bottom edges, the width and the height: asking Qt each time is slow."""
        return self.rect.left(), self.rect.bottom(), self.rect.width(), self.rect.height()

    def x(self, value: Values) -> Values:
        (low, high), (left, _, width, _) = self.x_range, self._box
        if self.log_x and isinstance(value, float):  # numpy is slow on a single number
            share = math.log(max(value, _TINY_HZ) / low) / math.log(high / low)
        elif self.log_x:
            share = np.log(np.maximum(value, _TINY_HZ) / low) / math.log(high / low)
        else:
            share = (value - low) / (high - low)
        pixels: Values = left + share * width
        return pixels

    def y(self, value: Values) -> Values:
        (low, high), (_, bottom, _, height) = self.y_range, self._box
        return bottom - (value - low) * (height / (high - low))

    def x_at(self, pixel: float) -> float:
        low, high = self.x_range
        share = (pixel - self.rect.left()) / self.rect.width()
        return low * math.pow(high / low, share) if self.log_x else low + share * (high - low)

    def y_at(self, pixel: float) -> float:
        low, high = self.y_range
        return low + (self.rect.bottom() - pixel) / self.rect.height() * (high - low)


def spread(centres: list[float], width: float, left: float, right: float) -> list[float]:
    """Move rising `centres` as little as will leave each `width` to itself between the edges."""
    clusters: list[tuple[float, int]] = []  # where each starts, and how many it holds
    for centre in centres:
        start, count = centre - width / 2, 1
        while True:
            start = max(min(start, right - count * width), left)
            if not clusters or clusters[-1][0] + clusters[-1][1] * width <= start:
                break
            before, held = clusters.pop()
            start = (before * held + (start - held * width) * count) / (held + count)
            count += held
        clusters.append((start, count))
    return [start + (i + 0.5) * width for start, count in clusters for i in range(count)]


def round_up(value: float, steps: tuple[float, ...] = (1, 2, 5, 10)) -> float:
    """Return the next of `steps` times a power of ten, at or above `value`."""
    decade = math.pow(10, math.floor(math.log10(value)))
    return next(step * decade for step in steps if step * decade >= value * (1 - 1e-9))


def linear_ticks(low: float, high: float, most: float) -> Ticks:
    step = round_up((high - low) / max(most, 1))
    digits = max(0, -math.floor(math.log10(step) + 1e-9))
    indices = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return [(i * step, number(i * step, digits if i else 0)) for i in indices]


def time_ticks(start_s: float, end_s: float, most: float) -> Ticks:
    least_s = (end_s - start_s) / max(most, 1)
    step_s = round_up(least_s)
    if step_s > _CLOCK_STEPS_S[0]:
        step_s = next(
            (s for s in _CLOCK_STEPS_S if s >= least_s), 3600 * round_up(max(least_s / 3600, 1))
        )
    indices = range(math.ceil(start_s / step_s - 1e-9), math.floor(end_s / step_s + 1e-9) + 1)
    farthest_s = max(abs(start_s), abs(end_s))
    return [(i * step_s, axis_time(i * step_s, step_s, farthest_s)) for i in indices]


def hz_ticks(low_hz: float, high_hz: float, most: float, *, log: bool) -> Ticks:
    if not log or high_hz < 4 * low_hz:  # under two octaves, a log axis is near enough linear
        return [(hz, _short_hz(hz)) for hz, _ in linear_ticks(low_hz, high_hz, most * 0.8)]
    per_decade = most / math.log10(high_hz / low_hz)
    labelled = (1,) if per_decade < 2.4 else (1, 2, 5) if per_decade < 10 else (1, 2, 3, 4, 5, 7)
    return [
        (hz, _short_hz(hz) if digit in labelled else "")
        for decade in range(-2, 6)
        for digit in range(1, 10)
        if low_hz * 0.999 <= (hz := digit * 10.0**decade) <= high_hz * 1.001
    ]


def note_ticks(axes: Axes, gap_px: float, tuning: Tuning, naming: Naming) -> Ticks:
    """Tick every C, then the other notes in order of importance wherever they have room."""
    low_hz, high_hz = axes.x_range
    low, high = (hz_to_midi(max(hz, 8.0), a4_hz=tuning.a4_hz) for hz in (low_hz, high_hz))
    ticks: dict[float, tuple[float, str]] = {}
    for written in (0, 7, 4, 9, 2, 5, 11, 6, 10, 3, 1, 8):
        for midi in range(math.floor(high), math.ceil(low) - 1, -1):
            if (midi + naming.transpose) % 12 == written:
                hz = tuning.note_hz(midi)
                x = axes.x(hz)
                if all(abs(x - other) >= gap_px for other in ticks):
                    ticks[x] = (hz, naming.note(midi))
    return sorted(ticks.values())


def _short_hz(hz: float) -> str:
    return f"{hz / 1000:.7g}k" if hz >= 1000 and hz % 100 == 0 else f"{hz:.7g}"
