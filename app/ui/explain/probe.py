"""Scene 4: one bin's defining sum, term by term."""

import math

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.scene import (
    QUIET,
    SIZE_KNOB,
    Knob,
    Moment,
    Scene,
    draw_sequence,
    heading,
    part,
    reach,
    summary,
    wave_axes,
)
from app.ui.paint.axes import Axes, linear_ticks
from app.ui.paint.ink import CENTRE, RIGHT, Ink
from app.ui.paint.theme import faded
from app.words import hertz, number
from dspcore import fft
from dspcore.arrays import ComplexArray, FloatArray
from dspcore.lessons import amplitudes, excerpt, probe

_NUMBERED_SIZE = 10  # up to this N, every term's value is written out
_SWEEP_S, _SLOWEST_BINS_PER_S = 30.0, 0.7
_MOST_STEPS = 1000  # of the walk that are drawn
_MOST_GUIDE_TURNS = 24  # more turns of the probing wave would only be a haze


def probed_bin(moment: Moment, bins: ComplexArray) -> int:
    half = np.abs(bins[: len(bins) // 2 + 1])
    if moment.knobs.sweeping:
        return int(moment.clock_s * max(len(half) / _SWEEP_S, _SLOWEST_BINS_PER_S)) % len(half)
    if moment.knobs.bin is None:
        return int(np.argmax(half >= half.max() * 0.999))  # of equals, always the lowest
    return min(moment.knobs.bin, len(half) - 1)


def _draw_terms(ink: Ink, rect: QRectF, samples: FloatArray, terms: ComplexArray, k: int) -> None:
    size, theme, limit = len(samples), ink.theme, reach(samples)
    n, fine = np.arange(size, dtype=float), np.linspace(0, size - 1, 240)
    angle = 2 * np.pi * k * fine / size
    rows = (
        ("signal x", samples, None, theme.text, f"Σ x·x = {np.sum(samples**2):.2f}"),
        ("x × cosine", terms.real, np.cos(angle), theme.series[0], ""),
        ("x × −sine", terms.imag, -np.sin(angle), theme.series[2], ""),
    )
    numbered = size <= _NUMBERED_SIZE
    for index, (name, values, guide, colour, aside) in enumerate(rows):
        row = part(rect, 0, index / 3, 1, 1 / 3).adjusted(
            0, 1.7 * ink.em, 0, -1.2 * ink.em * numbered
        )
        heading(ink, row, name, colour, aside or f"Σ = {number(values.sum(), 2)}")
        axes = wave_axes(ink, row, (-0.5, size - 0.5), limit)
        if guide is not None and k <= _MOST_GUIDE_TURNS:
            ink.curve(axes.x(fine), axes.y(guide * limit / 1.1), faded(theme.muted, 0.4), 0.6)
        draw_sequence(ink, axes, n, values, colour)
        text_size = ink.fit("−0.00", 0.85, 0.92 * row.width() / size)
        for position, value in enumerate(values.tolist() if numbered else []):
            x, y = axes.x(float(position)), row.bottom() + 0.6 * ink.em
            ink.text(x, y, number(value, 2), colour, text_size, CENTRE)


def _draw_walk(ink: Ink, rect: QRectF, walk: ComplexArray, longest: float) -> None:
    theme, side = ink.theme, min(rect.width(), rect.height() - 2.5 * ink.em)
    heading(ink, rect, "running sum", theme.note)
    centre, limit = rect.center(), 1.08 * max(longest, float(np.abs(walk).max()))
    plane = QRectF(centre.x() - side / 2, centre.y() - side / 2, side, side)
    axes = Axes(plane, (-limit, limit), (-limit, limit))
    ink.line(plane.left(), centre.y(), plane.right(), centre.y(), faded(theme.series[0], 0.6))
    ink.line(centre.x(), plane.top(), centre.x(), plane.bottom(), faded(theme.series[2], 0.6))
    below = min(plane.bottom() + ink.em, rect.bottom() - 0.3 * ink.em)
    ink.text(centre.x() - ink.em, below, "→ real", theme.series[0], 0.85, RIGHT)
    ink.text(centre.x() - ink.em / 4, below, "↑ imaginary", theme.series[2], 0.85)
    steps = np.append(walk[:: -(-len(walk) // _MOST_STEPS)], walk[-1])
    x, y = axes.x(steps.real), axes.y(steps.imag)
    ink.ring(centre.x(), centre.y(), abs(walk[-1]) * side / 2 / limit, theme.grid, ink.stroke)
    ink.line(centre.x(), centre.y(), x[-1], y[-1], theme.note, 2 * ink.stroke)
    ink.curve(x, y, theme.text, 0.8)
    for point in zip(x, y, strict=True) if len(walk) <= _NUMBERED_SIZE + 1 else ():
        ink.dot(*point, 0.2 * ink.em, theme.text)
    ink.dot(x[-1], y[-1], 0.4 * ink.em, theme.note)


def _draw_spectrum(ink: Ink, rect: QRectF, bins: ComplexArray, k: int, longest: float) -> None:
    half, theme = bins[: len(bins) // 2 + 1], ink.theme
    index, magnitude = np.arange(len(half), dtype=float), np.abs(half)
    angle = np.where(magnitude > 0.02 * longest, np.angle(half), 0)
    x_range = (-0.5, len(half) - 0.5)
    ticks = linear_ticks(0, len(half) - 1, min(rect.width() / (3.5 * ink.em), len(half) - 1))
    for top, height, name, values, y_range, y_ticks in (
        (0.0, 0.52, "length by k", magnitude, (0.0, 1.08 * longest), []),
        (0.66, 0.3, "angle", angle, (-3.5, 3.5), [(-math.pi, "−π"), (0.0, "0"), (math.pi, "π")]),
    ):
        axes = Axes(part(rect, 0, top, 1, height), x_range, y_range)
        ink.frame(axes, ticks, y_ticks)
        heading(ink, axes.rect, name, theme.accent)
        draw_sequence(ink, axes, index, values, theme.accent)
        x, y = axes.x(float(k)), axes.y(float(values[k]))
        ink.line(x, axes.y(0.0), x, y, theme.note, 2 * ink.stroke)
        ink.dot(x, y, 0.4 * ink.em, theme.note)


def _draw(ink: Ink, rect: QRectF, moment: Moment) -> None:
    sound = excerpt(moment.frame, moment.knobs.size)
    size, bins = len(sound.samples), fft(sound.samples)
    k = probed_bin(moment, bins)
    terms, walk = probe(sound.samples, k)
    longest = max(float(np.abs(bins).max()), QUIET * size / 2)
    stage = rect.adjusted(0, 0, 0, -2.2 * ink.em)
    lower = stage.adjusted(0, 1.7 * ink.em, 0, 0)
    first, second = (0.54, 0.79) if size <= _NUMBERED_SIZE else (0.38, 0.7)  # numbers need room
    _draw_terms(ink, part(stage, 0, 0, first, 1), sound.samples, terms, k)
    _draw_walk(ink, part(lower, first + 0.025, 0, second - first - 0.03, 1), walk, longest)
    _draw_spectrum(ink, part(lower, second + 0.035, 0, 0.96 - second, 1), bins, k, longest)
    total, amplitude = walk[-1], amplitudes(bins)[k]
    angle = f", angle {number(np.angle(total), 2)}" if abs(total) > 1e-6 * longest else ""
    summary(
        ink,
        rect,
        f"Bin {k} of {size} is {hertz(k * sound.rate_hz / size)}: length {abs(total):.2f}{angle}, "
        f"so amplitude {amplitude:.3f}",
    )


PROBE = Scene(
    "Probe",
    "Multiply by a test wave and add up: the sum grows only if the sound holds that frequency.",
    (
        Knob(
            "bin",
            lambda knobs: [None, *range(knobs.size // 2 + 1)],
            lambda k: "k: strongest" if k is None else f"k = {k}",
            stands_at=lambda at: probed_bin(at, fft(excerpt(at.frame, at.knobs.size).samples)),
        ),
        SIZE_KNOB,
        Knob("sweeping", lambda _: (False, True), lambda on: "Stop" if on else "Sweep k", True),
    ),
    _draw,
    moves=lambda knobs: knobs.sweeping,
)
