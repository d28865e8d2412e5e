"""Note labels above a spectrum, on screen and in pictures."""

from collections.abc import Iterable
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from app.ui.paint.axes import Axes
from app.ui.paint.colours import note_colour
from app.ui.paint.ink import CENTRE, Ink
from app.ui.paint.theme import faded
from dspcore.arrays import amplitude_to_dbfs
from dspcore.frame import Note

_SIZE = 1.15  # ems


@dataclass(frozen=True)
class Label:
    text: str
    rect: QRectF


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


def draw_labels(ink: Ink, axes: Axes, notes: Iterable[Note]) -> list[Label]:
    """Draw the labels in one row, each with a leader to its note's peak, and return them."""
    rect, theme = axes.rect, ink.theme
    visible = [note for note in notes if axes.x_range[0] <= note.hz <= axes.x_range[1]]
    if not visible:
        return []
    names = [ink.look.naming.note(note.midi) for note in visible]
    width = max(ink.width(name, _SIZE, bold=True) for name in names) + ink.em
    # A label stands over its note's nominal pitch, so a wavering pitch does not shake it.
    homes = [axes.x(note.hz / 2 ** (note.cents / 1200)) for note in visible]
    centres = spread(homes, width + 0.25 * ink.em, rect.left(), rect.right())
    labels = []
    for note, name, centre in zip(visible, names, centres, strict=True):
        chip = QRectF(round(centre - width / 2), rect.top() + 0.2 * ink.em, width, 1.7 * ink.em)
        x, knee = axes.x(note.hz), chip.bottom() + 0.6 * ink.em
        y = min(max(axes.y(amplitude_to_dbfs(note.amplitude)), chip.bottom()), rect.bottom())
        colour = note_colour(theme, note.midi)
        leader, knee = faded(colour, 0.6), min(knee, y)
        ink.line(centre, chip.bottom(), x, knee, leader, ink.look.scale)
        ink.line(x, knee, x, y, leader, ink.look.scale)
        ink.dot(x, y, 0.24 * ink.em, colour)
        ink.box(chip, colour, 0.35 * ink.em)
        ink.text(centre, chip.center().y(), name, theme.panel, _SIZE, CENTRE, bold=True)
        labels.append(Label(name, chip))
    return labels
