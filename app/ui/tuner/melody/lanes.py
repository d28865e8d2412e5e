"""The pitch and the finished notes of a span of time, over one lane for each note."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF

from app.formats.verdict import vibrato_words
from app.session.tuning.reading import Verdict, judge
from app.text_format import number
from app.ui.paint.axes import Axes, Ticks, time_ticks
from app.ui.paint.painter import CENTRE, RIGHT, Painter
from app.ui.paint.reading import verdict_colour
from app.ui.paint.theme import faded
from dspcore import NoteEvent, Tuning, hz_to_midi
from dspcore.arrays import FloatArray
from dspcore.music.keys import Key
from dspcore.music.notes import Naming

_IDLE_MIDI = 64  # the middle lane while nothing has been played
_BLACK_KEYS = (1, 3, 6, 8, 10)
_LEAP_SEMITONES = 1.5  # more than this between readings is a new note, which is not joined
_SMALL = 0.9  # the size of labels, in ems
_TICK_EM = 7  # the least room for each time on the axis
_FILL_OPACITY = 0.5  # of a bar that is in tune, so that the pitch shows through it
_MOST_LABELS = 80  # a view with more notes has no room for the others' cents


def lanes_for(midis: Iterable[int], least: int) -> range:
    """Return at least so many lanes that hold these notes, with one to spare at each end."""
    midis = list(midis) or [_IDLE_MIDI]
    low, high = min(midis) - 1, max(midis) + 2
    missing = max(least - (high - low), 0)
    return range(low - missing // 2, high + missing - missing // 2)


def concert_name(naming: Naming, midi: int) -> str:
    return Naming(naming.language, naming.flats).in_key(naming.key).note(midi)


def full_name(naming: Naming, midi: int, remark: str = "") -> str:
    """Return the written note, and the concert note beside it if that is another."""
    concert = f" ({remark}{concert_name(naming, midi)})" if naming.transpose else ""
    return naming.note(midi) + concert


def names_width_em(naming: Naming) -> float:
    """Return the room to the left of the lanes, for their names."""
    one_em = 2.4 if naming.language == "english" else 3.1
    return 0.9 + (2 * one_em + 0.6 if naming.transpose else one_em)


def clock_ticks(axes: Axes, em: float) -> Ticks:
    return time_ticks(*axes.x_range, axes.rect.width() / (_TICK_EM * em))


def whole_cents(cents: float, tolerance_cents: float) -> tuple[str, Verdict]:
    """Write cents as a whole number, and judge the number that is written."""
    return number(cents, 0, signed=True), judge(round(cents), tolerance_cents)


def draw_bar(painter: Painter, rect: QRectF, verdict: Verdict) -> None:
    """A bar is filled if it is in tune and hollow if not, which shows without colour."""
    colour, radius = verdict_colour(verdict, painter.theme), 0.15 * painter.em
    if verdict is Verdict.IN_TUNE:
        painter.box(rect, faded(colour, _FILL_OPACITY), radius)
    painter.outline(rect, colour, 0.1 * painter.em, radius)


@dataclass(frozen=True, eq=False)
class Lanes:
    """A bar lies at the pitch that was played, and a lane's line at its target."""

    events: Sequence[NoteEvent]
    line: tuple[FloatArray, FloatArray] | None  # times, and frequencies with NaN for none
    midis: range
    tuning: Tuning
    key: Key | None  # that spells the names
    tolerance_cents: float
    playing: NoteEvent | None = None

    @property
    def y_range(self) -> tuple[float, float]:
        return self.midis[0] - 0.5, self.midis[-1] + 0.5

    def draw(self, painter: Painter, axes: Axes) -> None:
        """Draw within the axes, and write the lanes' names to their left."""
        self._draw_lanes(painter, axes)
        painter.qpainter.save()
        painter.qpainter.setClipRect(axes.rect)
        bars = [(event, self.bar(axes, event, painter.em)) for event in self.events]
        for event, bar in bars:
            draw_bar(painter, bar, whole_cents(event.cents, self.tolerance_cents)[1])
            if event == self.playing:
                painter.outline(bar.adjusted(-3, -3, 3, 3), painter.theme.text, 2, 0.3 * painter.em)
        self._draw_line(painter, axes)
        self._draw_labels(painter, axes.rect, bars)
        painter.qpainter.restore()

    def bar(self, axes: Axes, event: NoteEvent, em: float) -> QRectF:
        height = min(max(0.55 * axes.rect.height() / len(self.midis), 0.35 * em), 0.8 * em)
        # A bar that runs far out of a zoomed view is cut, or Qt would take long to draw it.
        left = max(axes.x(event.start_s), axes.rect.left() - em)
        right = min(axes.x(event.end_s), axes.rect.right() + em)
        return QRectF(left, self._y(axes, event.hz) - height / 2, max(right - left - 2, 2), height)

    def _y(self, axes: Axes, hz: float) -> float:
        return axes.y(hz_to_midi(hz, a4_hz=self.tuning.a4_hz))

    def _draw_lanes(self, painter: Painter, axes: Axes) -> None:
        theme, area = painter.theme, axes.rect
        naming = painter.style.naming.in_key(self.key)
        height = area.height() / len(self.midis)
        played = {event.midi for event in self.events}
        named: list[float] = []
        for midi in sorted(self.midis, key=lambda midi: midi not in played):  # these first
            y = self._y(axes, self.tuning.note_hz(midi))
            if (midi + naming.transpose) % 12 in _BLACK_KEYS:
                lane = QRectF(area.left(), axes.y(midi + 0.5), area.width(), height)
                painter.box(lane, faded(theme.muted, 0.09))
            if not area.top() <= y <= area.bottom():  # in a scale with few notes
                continue
            painter.line(area.left(), y, area.right(), y, faded(theme.line, 0.6))
            if all(abs(y - other) >= _SMALL * painter.em for other in named):
                named.append(y)
                colour = theme.text if midi in played else theme.muted
                x = area.left() - painter.em / 2
                painter.text(x, y, full_name(naming, midi), colour, _SMALL, RIGHT)

    def _draw_line(self, painter: Painter, axes: Axes) -> None:
        if self.line is None:
            return
        times_s, hz = self.line
        midis = hz_to_midi(hz, a4_hz=self.tuning.a4_hz)
        is_joined = np.abs(np.diff(midis)) < _LEAP_SEMITONES
        if is_joined.any():
            x, y = axes.x(times_s), axes.y(midis)
            ends = tuple(values[is_joined] for values in (x[:-1], y[:-1], x[1:], y[1:]))
            painter.segments(ends, painter.theme.text, 0.075 * painter.em)

    def _draw_labels(
        self, painter: Painter, area: QRectF, bars: list[tuple[NoteEvent, QRectF]]
    ) -> None:
        """Where there is no room for every label, the notes that are furthest off have theirs."""
        taken = [bar for _, bar in bars]
        labelled = sorted(bars, key=lambda pair: -abs(pair[0].cents))[:_MOST_LABELS]
        for event, bar in labelled:
            text, verdict = whole_cents(event.cents, self.tolerance_cents)
            colour = verdict_colour(verdict, painter.theme)
            _write_beside(painter, bar, text, colour, area, taken, bold=True)
        for event, bar in labelled:
            text = vibrato_words(event.vibrato_hz, event.vibrato_cents)
            if text and painter.width(text, _SMALL) < bar.width() + painter.em:
                _write_beside(painter, bar, text, painter.theme.muted, area, taken, bold=False)


def _write_beside(
    painter: Painter,
    bar: QRectF,
    text: str,
    colour: str,
    area: QRectF,
    taken: list[QRectF],
    *,
    bold: bool,
) -> None:
    """Write above a bar, or else below it, where nothing is `taken`, and take that place."""
    em, width = painter.em, painter.width(text, _SMALL, bold=bold)
    x = (bar & area).center().x()
    for y in (bar.top() - 0.7 * em, bar.bottom() + 0.7 * em):
        place = QRectF(x - width / 2, y - 0.45 * em, width, 0.9 * em)
        if area.contains(place) and not any(map(place.intersects, taken)):
            taken.append(place.adjusted(-0.2 * em, 0, 0.2 * em, 0))
            painter.box(place, faded(painter.theme.panel, 0.75), 0.2 * em)
            painter.text(x, y, text, colour, _SMALL, CENTRE, bold=bold)
            return
