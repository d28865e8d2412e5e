"""The row of labels above a spectrum, on screen and in pictures."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF

from app.ui.paint.axes import Axes
from app.ui.paint.colours import note_colour
from app.ui.paint.ink import CENTRE, Ink
from app.ui.paint.tags import Tag
from app.ui.paint.theme import BASE_FONT_PX, Look, faded
from app.words import hertz, number
from dspcore.arrays import FLOOR_DBFS

ROW_EM = 2.4
_HEIGHT_EM = ROW_EM - 0.2
_SIZE, _DETAIL_SIZE = 1.15, 0.85  # ems
_DETAIL_EM = 5.3  # fixed, so that changing digits move nothing
_DETAILED_SHARE = 0.6  # of the row: with more, labels would stand far from their peaks
_FURTHEST_EM = 12  # from its peak, or a label is left out


@dataclass(frozen=True)
class Label:
    text: str  # a note's name
    rect: QRectF
    tag: Tag
    name_px: float  # the rest of the width holds the details
    peak_x: float
    colour: str

    @property
    def details(self) -> tuple[str, str]:
        level_db = self.tag.level_db  # a note that is known by its overtones alone has none
        return hertz(self.tag.hz), f"{number(level_db)} dB" if level_db > FLOOR_DBFS else "no peak"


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


def place_labels(
    look: Look, axes: Axes, tags: Iterable[Tag], left: float, right: float
) -> list[Label]:
    """Lay one row between `left` and `right`. Peaks take what room the notes leave."""
    em, rect = BASE_FONT_PX * look.scale, axes.rect
    gap, detail, top = 0.25 * em, _DETAIL_EM * em, rect.top() + 0.15 * em
    visible = [tag for tag in tags if axes.x_range[0] <= tag.hz <= axes.x_range[1]]
    notes = [(tag, look.naming.note(tag.midi)) for tag in visible if tag.midi is not None]
    name = (0.75 * max((len(text) for _, text in notes), default=0) + 0.9) * em
    detailed = len(notes) * (name + detail + gap) <= _DETAILED_SHARE * (right - left)
    width = name + detail * detailed
    notes = notes[: max(int((right - left) / (width + gap)), 0)]
    centres = spread([axes.x(tag.home_hz) for tag, _ in notes], width + gap, left, right)

    def label(text: str, tag: Tag, x: float, width: float) -> Label:
        colour = look.theme.muted if tag.midi is None else note_colour(look.theme, tag.midi)
        chip = QRectF(round(x), top, width, _HEIGHT_EM * em)
        return Label(text, chip, tag, name * bool(text), float(axes.x(tag.hz)), colour)

    labels = [
        label(text, tag, x - width / 2, width)
        for (tag, text), x in zip(notes, centres, strict=True)
    ]
    for tag in visible:
        if tag.midi is None:
            home = min(max(axes.x(tag.home_hz) - detail / 2, left), right - detail)
            taken = [(one.rect.left() - gap - detail, one.rect.right() + gap) for one in labels]
            free = [
                x
                for x in (home, *(side for sides in taken for side in sides))
                if left <= x <= right - detail
                and abs(x - home) < _FURTHEST_EM * em
                and not any(low < x < high for low, high in taken)
            ]
            if free:
                labels.append(label("", tag, min(free, key=lambda x: abs(x - home)), detail))
    # The peaks swap places where their leaders would cross.
    peaks = sorted(labels[len(notes) :], key=lambda one: one.tag.home_hz)
    chips = sorted((one.rect for one in peaks), key=QRectF.left)
    moved = {one.tag: chip for one, chip in zip(peaks, chips, strict=True)}
    return [replace(one, rect=moved.get(one.tag, one.rect)) for one in labels]


def draw_leaders(
    ink: Ink, axes: Axes, labels: Iterable[Label], height_at: Callable[[float], float]
) -> None:
    """Join each label to its peak. This runs for every frame, so it keeps to plain boxes."""
    em, thick = ink.em, max(round(ink.look.scale), 1)
    top, radius = axes.rect.top() + ROW_EM * em, 0.24 * em
    for label in labels:
        x, knee, leader = label.peak_x, top, faded(label.colour, 0.55)
        y = height_at(x)
        start = min(max(x, label.rect.left() + em / 2), label.rect.right() - em / 2)
        if start != x:
            knee = min(top + 0.9 * em, y)
            ink.line(start, top, x, knee, leader, thick)
        ink.box(QRectF(x - thick / 2, knee, thick, y - knee), leader)
        ink.dot(x, max(y, top + radius), radius, label.colour)


def draw_labels(ink: Ink, labels: Iterable[Label]) -> None:
    theme, radius = ink.theme, 0.35 * ink.em
    for label in labels:
        chip, y, room = label.rect, label.rect.center().y(), label.rect.width() - label.name_px
        if room > ink.em:
            ink.box(chip, theme.control, radius)
            for line, text in enumerate(label.details):
                size = ink.fit(text, _DETAIL_SIZE, room - 0.4 * ink.em)
                down = (line - 0.5) * ink.em
                ink.text(chip.right() - room / 2, y + down, text, theme.text, size, CENTRE)
        if label.text:
            name = QRectF(chip.left(), chip.top(), label.name_px, chip.height())
            size = ink.fit(label.text, _SIZE, name.width() - 0.3 * ink.em, bold=True)
            ink.box(name, label.colour, radius)
            ink.text(name.center().x(), y, label.text, theme.panel, size, CENTRE, bold=True)
