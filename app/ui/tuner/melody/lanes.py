"""The pitch and the finished notes of a span of time, over one lane for each note."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF

from app.session.tuning.reading import Verdict, judge
from app.text_format import clock, number
from app.ui.paint.axes import Axes, Ticks
from app.ui.paint.painter import CENTRE, RIGHT, Painter
from app.ui.paint.reading import verdict_colour
from app.ui.paint.theme import faded
from dspcore import NoteEvent, Tuning, hz_to_midi
from dspcore.arrays import FloatArray
from dspcore.music.notes import Naming

_LEAST_LANES = 12
_IDLE_MIDI = 64  # the middle lane while nothing has been played
_BLACK_KEYS = (1, 3, 6, 8, 10)
_LEAP_SEMITONES = 1.5  # more than this between readings is a new note, which is not joined
_TICK_STEPS_S = (1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600)
_SMALL = 0.9  # the size of labels, in ems


def lanes_for(midis: Iterable[int]) -> range:
    """Return lanes that hold these notes, with one to spare at each end."""
    midis = list(midis) or [_IDLE_MIDI]
    low, high = min(midis) - 1, max(midis) + 2
    missing = max(_LEAST_LANES - (high - low), 0)
    return range(low - missing // 2, high + missing - missing // 2)


def concert_name(naming: Naming, midi: int) -> str:
    return Naming(naming.language, naming.flats).note(midi)


def full_name(naming: Naming, midi: int, remark: str = "") -> str:
    """Return the written note, and the concert note beside it if that is another."""
    concert = f" ({remark}{concert_name(naming, midi)})" if naming.transpose else ""
    return naming.note(midi) + concert


def whole_cents(cents: float, tolerance_cents: float) -> tuple[str, Verdict]:
    """Write cents as a whole number, and judge the number that is written."""
    return number(cents, 0, signed=True), judge(round(cents), tolerance_cents)


def draw_bar(painter: Painter, rect: QRectF, verdict: Verdict) -> None:
    """A bar is solid if it is in tune and hollow if not, which shows without colour."""
    colour, radius = verdict_colour(verdict, painter.theme), 0.15 * painter.em
    if verdict is Verdict.IN_TUNE:
        painter.box(rect, colour, radius)
    else:
        painter.outline(rect, colour, 0.12 * painter.em, radius)


@dataclass(frozen=True, eq=False)
class Lanes:
    """A Drawing. A bar lies at the pitch that was played, and a lane's line at its target."""

    events: Sequence[NoteEvent]
    line: tuple[FloatArray, FloatArray] | None  # times, and frequencies with NaN for none
    span_s: tuple[float, float]
    midis: range
    tuning: Tuning
    tolerance_cents: float
    cursor_s: float | None = None
    playing: NoteEvent | None = None

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        axes = self.axes(painter, rect)
        self._draw_lanes(painter, axes)
        for time_s, text in self._ticks(painter, axes):
            x, area = axes.x(time_s), axes.rect
            painter.line(x, area.top(), x, area.bottom(), painter.theme.grid)
            if x + painter.width(text, _SMALL) / 2 < rect.right():
                y = area.bottom() + painter.em
                painter.text(x, y, text, painter.theme.muted, _SMALL, CENTRE)
        painter.qpainter.save()
        painter.qpainter.setClipRect(axes.rect)
        self._draw_line(painter, axes)
        self._draw_bars(painter, axes)
        painter.qpainter.restore()
        if self.cursor_s is not None and self.span_s[0] <= self.cursor_s <= self.span_s[1]:
            x = axes.x(self.cursor_s)
            painter.line(x, axes.rect.top(), x, axes.rect.bottom(), painter.theme.note)

    def axes(self, painter: Painter, rect: QRectF) -> Axes:
        names = (full_name(painter.style.naming, midi) for midi in self.midis)
        margin = max(painter.width(name, _SMALL) for name in names) + painter.em
        area = rect.adjusted(margin, 0.4 * painter.em, -0.4 * painter.em, -1.8 * painter.em)
        return Axes(area, self.span_s, (self.midis[0] - 0.5, self.midis[-1] + 0.5))

    def bar(self, axes: Axes, event: NoteEvent, em: float) -> QRectF:
        height = min(max(0.55 * axes.rect.height() / len(self.midis), 0.35 * em), 0.8 * em)
        left, right = axes.x(event.start_s), axes.x(event.end_s)
        return QRectF(left, self._y(axes, event.hz) - height / 2, max(right - left - 2, 2), height)

    def _y(self, axes: Axes, hz: float) -> float:
        return axes.y(hz_to_midi(hz, a4_hz=self.tuning.a4_hz))

    def _ticks(self, painter: Painter, axes: Axes) -> Ticks:
        start_s, end_s = self.span_s
        least_s = (end_s - start_s) * 5 * painter.em / max(axes.rect.width(), 1)
        step_s = next((step for step in _TICK_STEPS_S if step >= least_s), math.ceil(least_s))
        times_s = range(math.ceil(start_s / step_s) * step_s, math.floor(end_s) + 1, step_s)
        return [(float(time_s), clock(time_s).removesuffix(".0")) for time_s in times_s]

    def _draw_lanes(self, painter: Painter, axes: Axes) -> None:
        theme, naming, area = painter.theme, painter.style.naming, axes.rect
        height, played = area.height() / len(self.midis), {event.midi for event in self.events}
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
                x, colour = (
                    area.left() - painter.em / 2,
                    theme.text if midi in played else theme.muted,
                )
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
            painter.segments(ends, painter.theme.muted, 0.11 * painter.em)

    def _draw_bars(self, painter: Painter, axes: Axes) -> None:
        em = painter.em
        bars = [self.bar(axes, event, em) for event in self.events]
        taken = list(bars)
        # Where there is no room for every label, the notes that are furthest off have theirs.
        for event, bar in sorted(
            zip(self.events, bars, strict=True), key=lambda p: -abs(p[0].cents)
        ):
            text, verdict = whole_cents(event.cents, self.tolerance_cents)
            draw_bar(painter, bar, verdict)
            if event == self.playing:
                painter.outline(bar.adjusted(-3, -3, 3, 3), painter.theme.text, 2, 0.3 * em)
            width, x = painter.width(text, _SMALL, bold=True), (bar & axes.rect).center().x()
            for y in (bar.top() - 0.65 * em, bar.bottom() + 0.65 * em):
                place = QRectF(x - width / 2, y - 0.45 * em, width, 0.9 * em)
                if axes.rect.contains(place) and not any(map(place.intersects, taken)):
                    taken.append(place.adjusted(-0.2 * em, 0, 0.2 * em, 0))
                    painter.box(place, faded(painter.theme.panel, 0.75), 0.2 * em)
                    painter.text(
                        x,
                        y,
                        text,
                        verdict_colour(verdict, painter.theme),
                        _SMALL,
                        CENTRE,
                        bold=True,
                    )
                    break
