"""The row of labels above a spectrum, each joined to its peak."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainterPath
from PySide6.QtWidgets import QGraphicsPathItem

from app.ui.paint.axes import Axes, spread
from app.ui.paint.colours import mixed, note_colour
from app.ui.paint.theme import Style
from app.ui.plots.items import Dot
from app.ui.plots.plot import Plot
from app.ui.plots.tags import Tag
from dspcore.measure.spots import Spot

ROW_EM = 5.0  # above the view box
_NAME_EM, _DETAIL_EM = 1.7, 1.0  # sizes of text
_DETAILS_TOP_EM = 2.3
_LETTER_EM = 0.72 * _NAME_EM  # the width of a bold letter of a name, at the most
_DETAIL_WIDTH_EM = 5.7  # fixed, so that changing digits move nothing
_GAP_EM, _KNEE_EM, _DOT_EM = 0.3, 1.2, 0.3
_DETAILED_SHARE = 0.65  # of the row: with more, labels would stand far from their peaks
_FURTHEST_EM = 12  # from its peak, or a label is left out


class Label(NamedTuple):
    text: str  # a note's name
    rect: QRectF
    tag: Tag
    is_detailed: bool
    colour: str

    @property
    def details(self) -> tuple[str, ...]:
        """Frequency and level, where there is room."""
        return self.tag.details if self.is_detailed else ()


def place_labels(style: Style, axes: Axes, tags: Iterable[Tag], right: float) -> list[Label]:
    """Lay one row from the axes' left edge to `right`. Peaks take what room the notes leave."""
    em, left = style.em, axes.rect.left()
    gap, detail, top = _GAP_EM * em, _DETAIL_WIDTH_EM * em, axes.rect.top() - ROW_EM * em
    low_hz, high_hz = axes.x_range
    visible = [tag for tag in tags if low_hz <= tag.home_hz <= high_hz]
    notes = [(tag, style.naming.note(tag.midi)) for tag in visible if tag.midi is not None]
    name = _LETTER_EM * em * max((len(text) for _, text in notes), default=0)
    detailed = len(notes) * (max(name, detail) + gap) <= _DETAILED_SHARE * (right - left)
    width = max(name, detail * detailed)
    notes = notes[: max(int((right - left) / (width + gap)), 0)]
    centres = spread([axes.x(tag.home_hz) for tag, _ in notes], width + gap, left, right)

    def label(text: str, tag: Tag, x: float, width: float) -> Label:
        colour = style.theme.muted if tag.midi is None else note_colour(style.theme, tag.midi)
        return Label(
            text, QRectF(round(x), top, width, ROW_EM * em), tag, detailed or not text, colour
        )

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
                and not any(_crosses(x, tag, one) for one in labels[: len(notes)])
            ]
            if free:
                labels.append(label("", tag, min(free, key=lambda x: abs(x - home)), detail))
    # The peaks swap places where their leaders would cross.
    peaks = sorted(labels[len(notes) :], key=lambda one: one.tag.home_hz)
    rects = sorted((one.rect for one in peaks), key=QRectF.left)
    moved = {one.tag: rect for one, rect in zip(peaks, rects, strict=True)}
    return [one if one.text else one._replace(rect=moved[one.tag]) for one in labels]


def same_places(
    labels: list[Label], before: Sequence[Tag], now: Sequence[Tag]
) -> list[Label] | None:
    """Return the labels with their new tags, if no note or peak has come or gone."""
    tags = {tag.key: tag for tag in now}
    if [tag.key for tag in before] != list(tags):
        return None
    return [
        Label(one.text, one.rect, tags[one.tag.key], one.is_detailed, one.colour) for one in labels
    ]


def _crosses(x: float, tag: Tag, other: Label) -> bool:
    return (x < other.rect.left()) != (tag.home_hz < other.tag.home_hz)


class LabelItems:
    """One label's text, and its line down to a dot on the peak."""

    def __init__(self, plot: Plot) -> None:
        self._name, self._details = plot.add_text((0.5, 0)), plot.add_text((0.5, 0))
        self._leader, self.dot = QGraphicsPathItem(plot.item), Dot(plot.item)
        self._style: tuple[Style, str] | None = None
        self._placed: object = None
        self._digits: Spot | None = None
        self._middle = self._top = self._bottom = 0.0

    def hide(self) -> None:
        self._placed = None
        self._name.set_text("")
        self._details.set_text("")
        self._leader.hide()
        self.dot.hide()

    def show(self, label: Label, style: Style, axes: Axes) -> None:
        """Most frames only move the dot, and some also change the digits."""
        digits = label.tag.digits or label.tag.peak
        placed = (label.text, label.rect, label.is_detailed, style, axes)
        if is_moved := placed != self._placed:
            self._placed = placed
            self._place(label, style, axes)
        if is_moved or digits != self._digits:
            self._digits = digits
            colour = style.theme.text if label.text else style.theme.muted
            self._details.set_text("\n".join(label.details), colour, _DETAIL_EM * style.em)
        self._point_at(label.tag.peak, style.em, axes)

    def _place(self, label: Label, style: Style, axes: Axes) -> None:
        em, theme = style.em, style.theme
        self._middle = label.rect.center().x()
        self._top, self._bottom = axes.rect.top(), axes.rect.bottom()
        if (style, label.colour) != self._style:
            self._style = (style, label.colour)
            self._details.centre_lines(_DETAIL_WIDTH_EM * em)
            self._leader.setPen(
                pg.mkPen(mixed(label.colour, theme.panel, 0.4), width=style.scale, cosmetic=False)
            )
            self.dot.set_style(_DOT_EM * em, label.colour)
        self._name.set_text(label.text, label.colour, _NAME_EM * em, bold=True)
        self._name.setPos(self._middle, label.rect.top() + _GAP_EM * em)
        self._details.setPos(self._middle, label.rect.top() + _DETAILS_TOP_EM * em)

    def _point_at(self, peak: Spot | None, em: float, axes: Axes) -> None:
        peak = peak if peak and axes.x_range[0] <= peak.hz <= axes.x_range[1] else None
        on_curve = peak is not None and not math.isnan(peak.level_db)
        self._leader.setVisible(on_curve)
        self.dot.setVisible(bool(peak and axes.y_range[0] <= peak.level_db <= axes.y_range[1]))
        if peak and on_curve:
            x, y = axes.x(peak.hz), min(max(axes.y(peak.level_db), self._top), self._bottom)
            leader = QPainterPath()
            leader.moveTo(x if abs(x - self._middle) < em else self._middle, self._top)
            leader.lineTo(x, min(self._top + _KNEE_EM * em, y))
            leader.lineTo(x, y)
            self._leader.setPath(leader)
            self.dot.setPos(x, y)
