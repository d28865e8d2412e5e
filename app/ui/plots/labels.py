"""The labels of a spectrum's notes and peaks. Each stands near its peak, and is joined to it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtWidgets import QGraphicsLineItem

from app.ui.paint.axes import Axes, spread
from app.ui.paint.change_detector import ChangeDetector
from app.ui.paint.colours import mixed, note_colour
from app.ui.paint.theme import Style
from app.ui.plots.clearance import Clearance
from app.ui.plots.items import Backing, Dot
from app.ui.plots.plot import Plot
from app.ui.plots.tags import Tag
from dspcore.measure.curve_reader import CurvePoint

_NAME_EM, _DETAIL_EM = 1.5, 0.92  # sizes of text
_NAME_HEIGHT_EM, _DETAILS_HEIGHT_EM = 1.7, 2.3
_HEADROOM_EM = 0.5  # above a peak's digits, which would otherwise seem to go on from a label above
_LETTER_EM = 0.72 * _NAME_EM  # the width of a bold letter of a name, at the most
_DETAILS_WIDTH_EM = 5.3  # fixed, so that changing digits move nothing
_DOT_EM = 0.3
_GAP_EM = 0.5  # between two labels, and between a label and its peak
_DETAILED_SHARE = 0.65  # of the plot's width and height: with more, notes get only their names
_REACH_EM = 12  # a label stands no further to the side of its place
# A label stays where it is until it covers this much of a curve, or its peak has moved this far.
_COVER_EM, _DRIFT_EM = 1.2, 4.0
_SHIFT_EM = 2.5  # or until a label that comes or goes moves its place this far to the side


class Label(NamedTuple):
    text: str  # a note's name
    rect: QRectF
    tag: Tag
    is_detailed: bool
    colour: str
    peak_y: float  # where the peak was when the label was placed

    @property
    def details(self) -> tuple[str, ...]:
        """Frequency and level, where there is room."""
        return self.tag.details if self.is_detailed else ()


def place_labels(
    style: Style, axes: Axes, tags: Sequence[Tag], room: Clearance, before: Sequence[Label] = ()
) -> list[Label]:
    """Place the notes, and then the other peaks from the strongest down, while there is room.

    The labels from `before` keep their places if they can.
    """
    em, gap = style.em, _GAP_EM * style.em
    low_hz, high_hz = axes.x_range
    wanted = _wanted(style, axes, [tag for tag in tags if low_hz <= tag.home_hz <= high_hz], room)
    for label in wanted:
        room.taken.append(
            QRectF(axes.x(label.tag.home_hz) - gap, label.peak_y - gap, 2 * gap, 2 * gap)
        )
    old = {one.tag.key: one for one in before}
    is_new_row = old.keys() != {one.tag.key for one in wanted}
    placed = {}
    for label in wanted:
        kept = old.get(label.tag.key)
        if kept and is_new_row and abs(kept.rect.x() - label.rect.x()) > _SHIFT_EM * em:
            continue  # it moves, so that the labels stand in the order of their peaks
        if kept and _can_stay(kept, label, room, em):
            placed[label.tag.key] = label._replace(rect=kept.rect, peak_y=kept.peak_y)
            room.taken.append(kept.rect)
    for label in wanted:
        if label.tag.key in placed:
            continue
        is_clear = room.is_free(label.rect) and not room.covered_px(label.rect)
        peak = QPointF(axes.x(label.tag.home_hz), label.peak_y)
        if rect := label.rect if is_clear else room.nearest_room(label.rect, peak, _REACH_EM * em):
            placed[label.tag.key] = label._replace(rect=rect)
            room.taken.append(rect)
        elif not label.text:  # a weaker peak must not be labelled in its stead
            break
    return [placed[one.tag.key] for one in wanted if one.tag.key in placed]


def _wanted(style: Style, axes: Axes, tags: list[Tag], room: Clearance) -> list[Label]:
    """Return each label above its peak. Labels are spread sideways, and so keep their order."""
    em = style.em
    notes = [(tag, tag.midi, style.naming.note(tag.midi)) for tag in tags if tag.midi is not None]
    size, is_detailed = _note_size([text for _, _, text in notes], axes.rect, em)
    # With room enough, the other peaks' labels stand in one row with those of the notes.
    has_room = is_detailed and len(tags) * size.width() <= _DETAILED_SHARE * axes.rect.width()
    row = tags if has_room else [tag for tag, _, _ in notes]
    centres = _centres_in_row(row, size.width() + _GAP_EM * em, axes)
    labels = []
    for tag, midi, text in notes:
        rect, peak_y = _above_peak(tag, centres[tag.key], size, axes, room, em)
        labels.append(Label(text, rect, tag, is_detailed, note_colour(style.theme, midi), peak_y))
    peaks = []
    peak_size = _details_size(em) + QSizeF(0, _HEADROOM_EM * em)
    for tag in tags:
        if tag.midi is None:
            x = centres.get(tag.key, axes.x(tag.home_hz))
            rect, peak_y = _above_peak(tag, x, peak_size, axes, room, em)
            peaks.append(Label("", rect, tag, True, style.theme.muted, peak_y))
    return labels + sorted(peaks, key=lambda label: label.peak_y)


def _details_size(em: float) -> QSizeF:
    return QSizeF(_DETAILS_WIDTH_EM + _GAP_EM / 2, _DETAILS_HEIGHT_EM) * em


def _note_size(names: list[str], area: QRectF, em: float) -> tuple[QSizeF, bool]:
    """Return the size of each note's label, and whether it holds frequency and level too."""
    longest = max(map(len, names), default=0)
    name = QSizeF(_LETTER_EM * longest + _GAP_EM / 2, _NAME_HEIGHT_EM) * em
    details = _details_size(em)
    both = QSizeF(max(name.width(), details.width()), name.height() + details.height())
    shares = len(names) * both.width() / area.width(), both.height() / area.height()
    is_detailed = max(shares) <= _DETAILED_SHARE
    return both if is_detailed else name, is_detailed


def _centres_in_row(tags: list[Tag], spacing_px: float, axes: Axes) -> dict[object, float]:
    """Return where each tag's label is centred, by the tag's key."""
    row = sorted(tags, key=lambda tag: tag.home_hz)
    homes = [axes.x(tag.home_hz) for tag in row]
    centres = spread(homes, spacing_px, axes.rect.left(), axes.rect.right())
    return {tag.key: x for tag, x in zip(row, centres, strict=True)}


def _above_peak(
    tag: Tag, x: float, size: QSizeF, axes: Axes, room: Clearance, em: float
) -> tuple[QRectF, float]:
    """Return the place of a label that is centred on `x`, and the height of its peak."""
    area, peak_x = axes.rect, axes.x(tag.home_hz)
    peak_y = room.top_between(peak_x, peak_x)
    if tag.peak and not math.isnan(tag.peak.level_db):
        peak_y = min(max(axes.y(tag.peak.level_db), area.top()), area.bottom())
    # It clears the curves under itself and under its line, so that it need not leave its row.
    ends = x - size.width() / 2, x + size.width() / 2, peak_x
    floor_y = min(peak_y, room.top_between(min(ends), max(ends)))
    top = max(floor_y - 2 * _GAP_EM * em - size.height(), area.top())
    return QRectF(QPointF(round(x - size.width() / 2), round(top)), size), peak_y


def _can_stay(old: Label, new: Label, room: Clearance, em: float) -> bool:
    return (
        old.rect.size() == new.rect.size()
        and abs(old.peak_y - new.peak_y) < _DRIFT_EM * em
        and room.is_free(old.rect)
        and room.covered_px(old.rect) < _COVER_EM * em
    )


class LabelItems:
    """One label's text, and its line to a dot on the peak."""

    def __init__(self, plot: Plot) -> None:
        self._leader = QGraphicsLineItem(plot.item)
        self.dot = Dot(plot.item)
        self._backing = Backing(plot.item)
        self._name = plot.add_text((0.5, 0))
        self._details = plot.add_text((0.5, 0))
        for text in (self._name, self._details):
            text.setZValue(self._backing.zValue())
        self._style: tuple[Style, str] | None = None
        self._placed = ChangeDetector()
        self._digits: CurvePoint | None = None
        self._edges = (0.0, 0.0, 0.0, 0.0)  # left, top, right and bottom

    def hide(self) -> None:
        self._placed.forget()
        self._name.set_text("")
        self._details.set_text("")
        for item in (self._leader, self.dot, self._backing):
            item.hide()

    def show(self, label: Label, style: Style, axes: Axes) -> None:
        """Most frames only move the dot or change the digits. Doing no more saves 3% of the CPU."""
        digits = label.tag.digits or label.tag.peak
        if is_moved := self._placed.has_changed(label.text, label.rect, label.is_detailed, style):
            self._place(label, style)
        if is_moved or digits != self._digits:
            self._digits = digits
            colour = style.theme.text if label.text else style.theme.muted
            self._details.set_text("\n".join(label.details), colour, _DETAIL_EM * style.em)
        self._point_at(label.tag.peak, axes)

    def _place(self, label: Label, style: Style) -> None:
        em, theme, rect = style.em, style.theme, label.rect
        self._edges = rect.left(), rect.top(), rect.right(), rect.bottom()
        if (style, label.colour) != self._style:
            self._style = (style, label.colour)
            self._details.centre_lines(_DETAILS_WIDTH_EM * em)
            self._leader.setPen(
                pg.mkPen(mixed(label.colour, theme.panel, 0.4), width=style.scale, cosmetic=False)
            )
            self.dot.set_style(_DOT_EM * em, label.colour)
        self._backing.show_at(rect, theme)
        self._name.set_text(label.text, label.colour, _NAME_EM * em, bold=True)
        middle = round(rect.center().x())
        self._name.setPos(middle, rect.top())
        self._details.setPos(middle, round(rect.bottom() - _DETAILS_HEIGHT_EM * em))

    def _point_at(self, peak: CurvePoint | None, axes: Axes) -> None:
        peak = peak if peak and axes.x_range[0] <= peak.hz <= axes.x_range[1] else None
        on_curve = peak is not None and not math.isnan(peak.level_db)
        low_db, high_db = axes.y_range
        self._leader.setVisible(on_curve)
        self.dot.setVisible(bool(peak and low_db <= peak.level_db <= high_db))
        if peak and on_curve:
            x, y = axes.x(peak.hz), axes.y(min(max(peak.level_db, low_db), high_db))
            left, top, right, bottom = self._edges
            inset = (right - left) / 3 if y > bottom else 0  # it leaves from under the text
            start_x = min(max(x, left + inset), right - inset)
            self._leader.setLine(start_x, min(max(y, top), bottom), x, y)
            self.dot.setPos(x, y)
