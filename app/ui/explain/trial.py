"""One test wave tried against the sound: the waves, their product and its total."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QRectF

from app.text_format import number
from app.ui.explain.plots import (
    columns,
    decimals,
    draw_wave,
    reach,
    rows,
    titled,
    traced,
    wave_axes,
    write,
)
from app.ui.explain.scene import Knob, Page, Shot
from app.ui.explain.spectra import SIZE, longest_bin, probe_in
from app.ui.explain.story import BY_HAND
from app.ui.paint.axes import Axes
from app.ui.paint.colours import mixed
from app.ui.paint.painter import CENTRE
from dspcore.arrays import FloatArray
from dspcore.lessons.excerpt import FINENESS, Excerpt
from dspcore.lessons.probe import Probe

_MOST_TURNS = 12  # of the right test wave; of a longer excerpt only the beginning is drawn
CANCELLED = 0.25  # of the longest bin


def bin_knob(default: Callable[[Shot], int]) -> Knob:
    return Knob(lambda shot: range(shot[SIZE] // 2 + 1), default, "test wave {}".format)


WRONG = bin_knob(lambda shot: probe_in(shot).wrong_bin)
RIGHT = bin_knob(lambda shot: probe_in(shot).right_bin)


def wave_colour(page: Page, probe: Probe, index: int) -> str:
    return page.colour(probe.owners[index].note) if index in probe.owners else page.spare


def wave_name(page: Page, probe: Probe, index: int) -> str:
    name = f" ({page.title(probe.owners[index])})" if index in probe.owners else ""
    return f"{index * probe.excerpt.bin_hz:.0f} Hz{name}"


def _total_decimals(page: Page) -> int:
    probe = probe_in(page.shot)
    return decimals(longest_bin(page, probe), 3 if probe.excerpt.size <= BY_HAND else 2)


def total_text(page: Page, total: float) -> str:
    return number(total, _total_decimals(page))


def slid(probe: Probe, index: int, share: float) -> Excerpt:
    """Return the excerpt slid `share` of the way to where the cosine misses bin `index`."""
    return probe.excerpt.delayed(share * probe.excerpt.delay_to(index, -np.pi / 2))


class Trial:
    """One test wave against the part of an excerpt that is drawn."""

    def __init__(self, page: Page, excerpt: Excerpt, index: int, *, sine: bool = False) -> None:
        probe = probe_in(page.shot)
        count = min(excerpt.size, round(_MOST_TURNS * excerpt.size / probe.right_bin))
        self.page, self.colour = page, wave_colour(page, probe, index)
        self.name, self.by_hand = wave_name(page, probe, index), excerpt.size <= BY_HAND
        self.sound = excerpt.curve[: (count - 1) * FINENESS + 1]
        turns = index / excerpt.size / FINENESS * np.arange(len(self.sound))
        self.test = np.sin(2 * np.pi * turns) if sine else np.cos(2 * np.pi * turns)
        self.terms = excerpt.terms(index).imag if sine else excerpt.terms(index).real
        self.total = float(self.terms.sum())
        self.cancels = abs(self.total) < CANCELLED * longest_bin(page, probe)
        self.limit = reach(page, self.sound, probe.excerpt.curve[: len(self.sound)])
        self.part = "the sound" if count == excerpt.size else "the start of the sound"
        self._tallest = float(np.abs(probe.excerpt.samples).sum()) * (1 if self.by_hand else 0.8)

    def draw_wave(self, rect: QRectF, wave: FloatArray, limit: float, colour: str) -> None:
        axes = self._axes(rect, limit)
        draw_wave(self.page, axes, wave, colour, 0.5 if self.by_hand else 1.2)
        self._draw_numbers(axes, wave, colour)

    def draw_both(self, rect: QRectF) -> None:
        page, text = self.page, self.page.theme.text
        rect = titled(
            page, rect, (self.part, text), (f"and a test wave of {self.name}", self.colour)
        )
        draw_wave(page, self._axes(rect, 1.3), self.test, self.colour, 0.9)
        self.draw_wave(rect, self.sound, self.limit, text)

    def draw_product(self, rect: QRectF, *title: tuple[str, str], test: bool = False) -> None:
        page, product = self.page, self.sound * self.test
        axes = self._axes(titled(page, rect, *title), self.limit)
        (x, y), base = traced(page, axes, product), axes.y(0.0)
        for side, colour in ((np.minimum, self.colour), (np.maximum, page.grey)):
            shade = mixed(colour, page.theme.panel, 0.7 * self.by_hand)
            page.painter.area(x, side(y, base), base, shade)
        if test:
            draw_wave(page, axes, self.test * self.limit, page.theme.text, 0.7)
        self._draw_numbers(axes, product, page.theme.text)

    def draw_total(self, rect: QRectF) -> None:
        """Heap up what lies above the line and what lies below, side by side."""
        page, painter, em = self.page, self.page.painter, self.page.em
        result, heaps = rows(rect, 2.2 * em, rect.height() - 2.2 * em)
        write(painter, result, f"total {total_text(page, self.total)}", page.theme.text, 1.5)
        total, below = (
            round(one, _total_decimals(page))
            for one in (self.total, -float(self.terms.clip(max=0).sum()))
        )
        sums = max(total + below, 0), below  # so that the figures, as rounded, still subtract
        tallest = max(self._tallest, *sums, page.story.floor * len(self.terms))
        sides = zip(columns(heaps, 1, 1, gap=0.3 * em), sums, ("above", "below"), strict=True)
        for (column, size, side), colour in zip(sides, (self.colour, page.grey), strict=True):
            x, base = column.center().x(), column.bottom() - 1.4 * em
            height = (column.height() - 2.7 * em) * size / tallest
            painter.box(QRectF(x - 1.4 * em, base - height, 2.8 * em, height), colour)
            above = QRectF(column.left(), base - height - 1.3 * em, column.width(), 1.2 * em)
            write(painter, above, total_text(page, size), colour)
            painter.text(x, base + 0.8 * em, side, colour, 1, CENTRE, bold=True)

    def _axes(self, rect: QRectF, limit: float) -> Axes:
        em = self.page.em * self.by_hand  # room for the numbers
        return wave_axes(self.page, rect.adjusted(1.5 * em, 0, -1.5 * em, -1.4 * em), limit)

    def _draw_numbers(self, axes: Axes, wave: FloatArray, colour: str) -> None:
        if not self.by_hand:
            return
        painter, values = self.page.painter, wave[::FINENESS]
        x, gap = axes.x(np.linspace(0, 1, len(values))), axes.rect.width() / len(values)
        painter.stems(x, axes.y(values), axes.y(0.0), colour, gap)
        y, size = axes.rect.bottom() + 0.9 * painter.em, painter.fit("−0.00", 1, gap)
        for dot_x, value in zip(x.tolist(), values.tolist(), strict=True):
            painter.text(dot_x, y, number(value, 2), colour, size, CENTRE)
