"""Bins drawn as bars, coloured and named by the notes that they belong to."""

from collections import defaultdict
from collections.abc import Callable, Mapping

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.plots import chip, chip_width
from app.ui.explain.scene import Knob, Page, Shot
from app.ui.paint.axes import Axes, linear_ticks, spread
from app.ui.paint.painter import CENTRE, RIGHT
from dspcore.arrays import FloatArray
from dspcore.lessons.excerpt import FINENESS
from dspcore.lessons.mix import Partial
from dspcore.lessons.probe import Probe

_SIZES = (7, 10, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 1024, 4096, 16000)
_MOST_BINS = 130  # beyond this, only those up to the first overtones are shown
_THINNEST_EM = 0.12  # of a bar that the back row can see
_NAMED_OVERTONE = 0.05  # of the longest bin


def _sizes(shot: Shot) -> list[int]:
    excerpt = shot.story.probe.excerpt
    return sorted({excerpt.size, *(n for n in _SIZES if n * FINENESS <= len(excerpt.smooth))})


SIZE = Knob(_sizes, lambda shot: shot.story.probe.excerpt.size, "{} samples".format, lasting=True)


def probe_in(shot: Shot) -> Probe:
    return shot.story.probe_of(shot[SIZE])


def bins_shown(probe: Probe) -> int:
    count, highest = len(probe.excerpt.lengths), max([probe.right_bin, *probe.note_bins])
    return min(count, max(_MOST_BINS, round(2.2 * highest)))


def bar_axes(page: Page, rect: QRectF, bins: tuple[float, float], longest: float) -> Axes:
    """Return axes with room for names above and for a scale below."""
    plot = rect.adjusted(0, 2.1 * page.em, 0, -1.6 * page.em)
    base = plot.bottom()
    page.painter.line(plot.left(), base, plot.right(), base, page.grey, page.painter.stroke / 2)
    return Axes(plot, bins, (0, longest))


def draw_scale(page: Page, axes: Axes, unit: str, per_bin: float = 1.0) -> None:
    """Number the axis in `unit`, which is written at its end."""
    painter, plot, em = page.painter, axes.rect, page.em
    y, (low, high) = plot.bottom() + em, (per_bin * edge for edge in axes.x_range)
    end = plot.right() - painter.text(
        plot.right(), y, unit, page.theme.text, 0.95, RIGHT, bold=True
    )
    for value, text in linear_ticks(max(low, 0), high, min(plot.width() / (4 * em), high - low)):
        x = axes.x(value / per_bin)
        if x + painter.width(text) / 2 + 0.4 * em < end:
            painter.line(
                x, plot.bottom(), x, plot.bottom() + 0.25 * em, page.grey, painter.stroke / 2
            )
            painter.text(x, y, text, page.theme.muted, 0.95, CENTRE)


def draw_bars(page: Page, axes: Axes, lengths: FloatArray, colours: Mapping[int, str]) -> None:
    """Draw each bin that is on the axes: in grey, unless it has a colour."""
    plot, em = axes.rect, page.em
    pitch = plot.width() / (axes.x_range[1] - axes.x_range[0])
    x = axes.x(np.arange(len(lengths), dtype=float))
    heights = (plot.bottom() - axes.y(lengths)).clip(0, plot.height())
    if pitch > 0.2 * em:  # an empty bin is still a bin
        heights = np.maximum(heights, 0.1 * em)
    seen = np.flatnonzero(
        (heights >= 1) & (abs(x - plot.center().x()) < (plot.width() + pitch) / 2)
    )
    marked = np.isin(seen, list(colours))
    widths = np.maximum(0.8 * pitch, np.where(marked, 0.25 * em, _THINNEST_EM * em))
    lefts = np.maximum(x[seen] - widths / 2, plot.left())
    widths = np.minimum(x[seen] + widths / 2, plot.right()) - lefts
    table = np.column_stack([lefts, plot.bottom() - heights[seen], widths, heights[seen]])
    if pitch < _THINNEST_EM * em:  # of the bins in one place, only the tallest can be seen
        order = np.argsort(-heights[seen])
        places = (2 * (lefts // (_THINNEST_EM * em)) + marked)[order]
        tallest = order[np.unique(places, return_index=True)[1]]
        seen, table = seen[tallest], table[tallest]
    bars: dict[str, list[QRectF]] = defaultdict(list, {page.grey: []})
    for index, bar in zip(seen.tolist(), table.tolist(), strict=True):
        if bar[2] > 0:
            bars[colours.get(index, page.grey)].append(QRectF(*bar))
    for colour, rects in bars.items():
        page.painter.boxes(rects, colour)


def owner_colours(page: Page, probe: Probe) -> dict[int, str]:
    return {index: page.colour(partial.note) for index, partial in probe.owners.items()}


def name_peaks(
    page: Page,
    axes: Axes,
    peaks: Mapping[int, tuple[float, float]],
    room: QRectF | None = None,
    text: Callable[[int], str] | None = None,
) -> list[QRectF]:
    """Name notes in a row above the plot. `peaks` holds each one's bin and length."""
    painter, plot, room = page.painter, axes.rect, room or axes.rect
    names = {note: (text or page.name)(note) for note in peaks}
    width = max((chip_width(painter, name) for name in names.values()), default=0) + 0.2 * page.em
    if (crowding := width * len(names) / room.width()) > 1:
        painter, width = painter.resized(0.97 * page.em / crowding), width / crowding
    homes = [axes.x(float(index)) for index, _ in peaks.values()]
    places, labels = spread(homes, width, room.left(), room.right()), []
    for (note, (_, length)), home, x in zip(peaks.items(), homes, places, strict=True):
        colour, top = page.colour(note), max(axes.y(float(length)), plot.top())
        label = chip(painter, x, plot.top() - 1.3 * page.em, names[note], colour, CENTRE)
        painter.line(x, label.bottom(), home, plot.top(), colour, painter.stroke / 2)
        painter.line(home, plot.top(), home, top, colour, painter.stroke / 2, dashed=True)
        labels.append(label)
    return labels


def note_peaks(probe: Probe, last: float = np.inf) -> dict[int, tuple[float, float]]:
    lengths = probe.excerpt.lengths
    return {note: (k, lengths[k]) for note, k in enumerate(probe.note_bins) if k <= last}


def name_partials(
    page: Page,
    axes: Axes,
    probe: Probe,
    last: float = np.inf,
    text: Callable[[int], str] | None = None,
) -> None:
    """Name the notes and overtones up to bin `last`."""
    labels = name_peaks(page, axes, note_peaks(probe, last), text=text)
    reached = {index: partial for index, partial in probe.owners.items() if index <= last}
    name_overtones(page, axes, probe.excerpt.lengths, reached, labels)


def name_overtones(
    page: Page, axes: Axes, lengths: FloatArray, owners: Mapping[int, Partial], taken: list[QRectF]
) -> None:
    """Name the taller overtones, wherever that covers no bar and nothing `taken`."""
    painter, em = page.painter, page.em
    x, tops = axes.x(np.arange(len(lengths), dtype=float)), axes.y(lengths).clip(axes.rect.top())
    tops[[index for index, partial in owners.items() if partial.order == 1]] = -np.inf
    for index, partial in sorted(owners.items(), key=lambda item: -lengths[item[0]]):
        tall = lengths[index] > _NAMED_OVERTONE * axes.y_range[1]
        if partial.note is None or partial.order == 1 or not tall:
            continue
        text = f"{page.name(partial.note)}×{partial.order}"
        width, y = painter.width(text, 0.95, bold=True) + 0.3 * em, tops[index] - 1.3 * em
        for align in (0.5, 0.1, 0.9):
            rect = QRectF(x[index] - align * width, y, width, 1.2 * em)
            under = (x > rect.left()) & (x < rect.right())
            free = tops[under].min(initial=np.inf) >= rect.bottom() and not any(
                map(rect.intersects, taken)
            )
            if free and axes.rect.adjusted(0, -2 * em, 0, 0).contains(rect):
                middle, colour = rect.center(), page.colour(partial.note)
                painter.text(middle.x(), middle.y(), text, colour, 0.95, CENTRE, bold=True)
                taken.append(rect)
                break


def draw_spectrum(page: Page, rect: QRectF, probe: Probe, last: int | None = None) -> Axes:
    """Draw the bins up to `last`, without names or a scale."""
    lengths, count = probe.excerpt.lengths, bins_shown(probe)
    axes = bar_axes(page, rect, (-0.5, count - 0.5), longest_bin(page, probe))
    draw_bars(
        page, axes, lengths[: count if last is None else last + 1], owner_colours(page, probe)
    )
    return axes


def longest_bin(page: Page, probe: Probe) -> float:
    return max(float(probe.excerpt.lengths.max()), page.story.floor * probe.excerpt.size / 2)
