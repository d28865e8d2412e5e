"""Bins drawn as bars, and their peaks coloured and named by the notes that they belong to."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.marks import TEXT_SIZE, Bars, Box, Line, Text
from app.ui.explain.scene import Page, Parameter, SlideState
from app.ui.explain.transition import blended, smoothstep
from app.ui.paint.axes import Axes, linear_ticks, spread
from app.ui.paint.painter import CENTRE, RIGHT
from dspcore.arrays import FloatArray
from dspcore.lessons.excerpt import WaveformExcerpt
from dspcore.lessons.peaks import LabelledDft, longer_spans_s

NAMES_EM = 2.6  # above the bars, for the notes' names
_SCALE_EM = 1.6  # under them
_THINNEST_EM, _PEAK_EM = 0.12, 0.4  # of a bar that the back row can see, and of a note's own
_WIDEST_GAP_EM = 0.2  # between bars
_EMPTY_EM = 0.1  # the height of an empty bin, which is still a bin
_LETTER_EM = 0.72  # the usual width of a bold letter or figure at size 1
_TICK_EM = 6.0  # between the figures of a scale
_LENGTH_STEPS = 24


def _cycle_s(state: SlideState) -> float:
    return state.lesson.probe.excerpt.span_s / state.lesson.probe.right


def _resolving_cycles(state: SlideState) -> int:
    return round(state.lesson.dft.excerpt.span_s / _cycle_s(state))


def _lengths(state: SlideState) -> list[int]:
    most = max(round(longer_spans_s(state.lesson.probe)[-1] / _cycle_s(state)), 2)
    steps = np.geomspace(2, most, _LENGTH_STEPS).round().astype(int).tolist()
    return sorted({*steps, _resolving_cycles(state)})


LENGTH = Parameter(_lengths, _resolving_cycles, "{} swings".format, persistent=True)


def dft_of(state: SlideState) -> LabelledDft:
    """Return the long DFT, of the speaker's own length if one was set."""
    return state.lesson.dft_of(state[LENGTH] * _cycle_s(state))


def bar_axes(rect: QRectF, x_range: tuple[float, float]) -> Axes:
    """Return axes from 0 to 1 upwards, with room for a scale below."""
    return Axes(rect.adjusted(0, 0, 0, -_SCALE_EM), x_range, (0, 1))


def hertz_axes(page: Page, rect: QRectF, widest: WaveformExcerpt | None = None) -> Axes:
    """Return the axes of every whole spectrum, with room for the outer halves of the end bars."""
    half_hz = 0.5 / (widest or page.lesson.probe.excerpt).span_s
    axes = bar_axes(rect, (-half_hz, page.lesson.waveform.top_hz + half_hz))
    add_scale(page, axes, "Hz")
    return axes


def add_scale(page: Page, axes: Axes, unit: str, most: float | None = None) -> None:
    """Number the axis in `unit`, which is written at its end."""
    plot, (low, high) = axes.rect, axes.x_range
    ends = complex(plot.left(), plot.bottom()), complex(plot.right(), plot.bottom())
    page.add(
        Line("scale", page.grey, *ends), Text("unit", page.grey, unit, ends[1] + 1j, RIGHT, 1.1)
    )
    for value, words in linear_ticks(max(low, 0), high, most or plot.width() / _TICK_EM):
        place = complex(axes.x(value), plot.bottom() + 1)
        if place.real + _LETTER_EM * (len(words) / 2 + len(unit)) + 0.2 < plot.right():
            page.add(Text(f"{unit} {words}", page.grey, words, place, CENTRE, 1.1, bold=False))


def bars(
    key: str, colour: str, axes: Axes, places: FloatArray, shares: FloatArray, step: float
) -> Bars:
    """Return bars at `places`, `step` apart, whose heights are `shares` of the plot's."""
    pitch = axes.x(step) - axes.x(0.0)
    gap = min(0.2 * pitch, _WIDEST_GAP_EM)
    heights = np.maximum(
        shares.clip(0, 1) * axes.rect.height(), _EMPTY_EM * (pitch > 2 * _EMPTY_EM)
    )
    return Bars(
        key, colour, axes.x(places), heights, axes.rect.bottom(), max(pitch - gap, _THINNEST_EM)
    )


def spectrum_bars(
    key: str,
    colour: str,
    axes: Axes,
    excerpt: WaveformExcerpt,
    indices: Sequence[int] | None = None,
) -> Bars:
    chosen = np.arange(excerpt.count) if indices is None else np.array(indices, dtype=int)
    shares = excerpt.magnitudes[chosen] / excerpt.tallest
    return bars(key, colour, axes, chosen / excerpt.span_s, shares, 1 / excerpt.span_s)


def growing_bars(page: Page, axes: Axes, stages: Sequence[WaveformExcerpt], share: float) -> Bars:
    """Return the spectrum `share` of the way through ever longer excerpts, as its bars split."""
    steps = list(pairwise(stages))
    index = min(int(share * len(steps)), len(steps) - 1)
    old, new = (spectrum_bars("bars", page.test_colour, axes, one) for one in steps[index])
    return blended(old, new, smoothstep(share * len(steps) - index))


def peak_top(axes: Axes, excerpt: WaveformExcerpt, index: int) -> complex:
    share = float(excerpt.magnitudes[index]) / excerpt.tallest
    return complex(axes.x(index / excerpt.span_s), axes.y(share))


def add_peak(
    page: Page, key: str, colour: str, axes: Axes, excerpt: WaveformExcerpt, index: int
) -> None:
    """Colour a peak's bar and the two beside it."""
    sides = [side for side in (index - 1, index + 1) if side < excerpt.count]
    flanks = spectrum_bars(f"{key} flanks", colour, axes, excerpt, sides)
    top, width = peak_top(axes, excerpt, index), max(flanks.width, _PEAK_EM)
    size = complex(width, axes.rect.bottom() - top.imag)
    page.add(flanks, Box(key, colour, top - width / 2, size))


def add_names(
    page: Page,
    room: QRectF,
    targets: Mapping[int, complex],
    words: Mapping[int, str] | None = None,
    size: float = 1.2 * TEXT_SIZE,
) -> dict[int, float]:
    """Name notes in a row above `room`, each with a line to its target. Return each name's x."""
    names = {note: words[note] if words else page.name(note) for note in sorted(targets)}
    letters = max(map(len, names.values()), default=0)
    width = size * (_LETTER_EM * letters + 0.9)
    shrink = min(room.width() / max(width * len(names), 1), 1)
    homes = [targets[note].real for note in names]
    places = dict(zip(names, spread(homes, shrink * width, room.left(), room.right()), strict=True))
    for note, x in places.items():
        colour = page.colour(note)
        target = targets[note]
        place, bend = complex(x, room.top() - 0.7 - 0.75 * size), complex(target.real, room.top())
        page.add(Line(f"leader {note}", colour, complex(x, room.top() - 0.7), bend, 0.7))
        page.add(Line(f"drop {note}", colour, bend, target, 0.6, dashed=True))
        fit = shrink * size, 0.96 * shrink * width
        page.add(Text(f"name {note}", colour, names[note], place, CENTRE, *fit, is_chip=True))
    return places


def note_targets(page: Page, axes: Axes, dft: LabelledDft) -> dict[int, complex]:
    """Return the top of each note's peak, or where a note without one lies on the scale."""
    targets = {note: peak_top(axes, dft.excerpt, index) for note, index in dft.note_peaks.items()}
    for note in dft.hidden_notes:
        hz = page.notes[note].hz
        targets[note] = complex(
            axes.x(hz), peak_top(axes, dft.excerpt, dft.excerpt.bin_of(hz)).imag
        )
    return targets


def add_owned_peaks(
    page: Page, axes: Axes, dft: LabelledDft, overtone_dimness: float = 0.45
) -> None:
    """Draw the bars in grey, each note's peak in its colour, and its overtones dimmer."""
    page.add(spectrum_bars("bars", page.dimmed(page.grey, 0.3), axes, dft.excerpt))
    for index, (_, note) in dft.overtones.items():
        colour = page.dimmed(page.colour(note), overtone_dimness)
        add_peak(page, f"peak at {index}", colour, axes, dft.excerpt, index)
    for note, index in dft.note_peaks.items():
        add_peak(page, f"peak at {index}", page.colour(note), axes, dft.excerpt, index)
