"""The last seconds of pitch, in cents from the target."""

import math
from itertools import islice

import numpy as np
from PySide6.QtCore import QRectF

from app.session.session import Session
from app.ui.paint.axes import Axes, Ticks, linear_ticks
from app.ui.paint.ink import Ink
from app.ui.paint.layer import Layer
from app.ui.paint.plot import Plot
from app.ui.paint.theme import faded
from app.words import number

_SPAN_S = 8.0
_RANGE_CENTS = 55
_EDGE_CENTS = 53  # a string further off runs along the edge
_COLUMNS_PER_STEP = 5  # history need not scroll at every frame of the screen
_INSET_PX = 2  # the newest end must lie whole inside the picture, to be kept
_LEAP_CENTS = 40  # more than this between frames is a new note, which is not joined to the old


class PitchTrace(Plot):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._line = Layer(self.face)  # it scrolls, and only its newest end is drawn
        self._count = self._end_px = 0  # the columns drawn, and the device pixels scrolled
        self._heard = -math.inf  # the count at the last pitch

    def follow(self) -> None:
        session = self._session
        count, columns = session.screen.column_count, session.screen.columns
        if columns and columns[-1].cents is not None:
            self._heard = count
        blank = not columns or (count - self._heard) * columns[-1].duration_s > 2 * _SPAN_S
        step = 1 if session.frozen else _COLUMNS_PER_STEP
        self.face.redraw_for(None if blank and not session.frozen else (step, count // step))

    def layout_axes(self, rect: QRectF, em: float) -> tuple[Axes, Ticks, Ticks]:
        x_ticks = linear_ticks(-_SPAN_S, 0, min(rect.width() / (6 * em), _SPAN_S))
        marks = (-50, -25, 0, 25, 50) if rect.height() > 7 * em else (-50, 0, 50)
        return (
            Axes(rect, (-_SPAN_S, 0), (-_RANGE_CENTS, _RANGE_CENTS)),
            [(s, f"{text} s" if s else "now") for s, text in x_ticks if s > -_SPAN_S],
            [(float(cents), f"{number(cents, 0, signed=True)} ¢") for cents in marks],
        )

    def draw(self, ink: Ink) -> None:
        self.draw_grid(ink)
        axes, columns = self.axes, self._session.screen.columns
        tolerance = self._session.settings.tolerance_cents
        top, bottom = axes.y(tolerance), axes.y(-tolerance)
        ink.box(QRectF(0, top, axes.rect.width(), bottom - top), faded(ink.theme.good, 0.2))
        if not columns:
            return
        count, step_s = self._session.screen.column_count, columns[-1].duration_s
        ratio, whole = self.devicePixelRatioF(), round(_SPAN_S / step_s)
        column_px = axes.rect.width() / whole
        end_px, new = math.ceil(count * column_px * ratio), count - self._count
        if not 0 <= new < min(whole, len(columns)):  # another stream, or long unseen
            self._line.renew(ink.look, None)
        if self._line.renew(ink.look, step_s):
            new = whole
        elif new:
            self._line.scroll_left(end_px - self._end_px)
        self._count, self._end_px = count, end_px
        cents = np.array([one.cents for one in islice(reversed(columns), new + 1)], dtype=float)
        if len(joined := np.flatnonzero(np.abs(np.diff(cents)) < _LEAP_CENTS)):  # None is NaN
            newest_x = axes.rect.right() + count * column_px - end_px / ratio - _INSET_PX
            x = newest_x - column_px * np.arange(len(cents), dtype=np.float64)
            y = axes.y(cents.clip(-_EDGE_CENTS, _EDGE_CENTS))
            ends = (x[joined], y[joined], x[joined + 1], y[joined + 1])
            colour, width = ink.theme.accent, max(ink.stroke, 1.5)
            self._line.add(ink.look, lambda kept: kept.segments(ends, colour, width))
        self._line.show(ink)
