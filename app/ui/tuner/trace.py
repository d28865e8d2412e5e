"""The last seconds of pitch, in cents from the target."""

from itertools import islice

import numpy as np
from PySide6.QtCore import QRectF

from app.session.session import Session
from app.ui.paint.axes import Axes, Ticks, linear_ticks
from app.ui.paint.ink import Ink
from app.ui.paint.plot import Plot
from app.ui.paint.theme import faded
from app.words import number

_SPAN_S = 8.0
_RANGE_CENTS = 55
_EDGE_CENTS = 53  # a string further off runs along the edge
_LEAP_CENTS = 40  # more than this between frames is a new note, which is not joined to the old


class PitchTrace(Plot):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session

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
        axes, columns = self.axes, self._session.columns
        tolerance = self._session.settings.tolerance_cents
        top, bottom = axes.y(tolerance), axes.y(-tolerance)
        ink.box(QRectF(0, top, axes.rect.width(), bottom - top), faded(ink.theme.good, 0.2))
        if not columns:
            return
        step_s = columns[-1].duration_s
        recent = islice(reversed(columns), round(_SPAN_S / step_s))
        cents = np.array([column.cents for column in recent], dtype=float)  # None becomes NaN
        x, y = (
            axes.x(-step_s * np.arange(len(cents), dtype=np.float64)),
            axes.y(cents.clip(-_EDGE_CENTS, _EDGE_CENTS)),
        )
        joined = np.flatnonzero(np.abs(np.diff(cents)) < _LEAP_CENTS)
        ends = (x[joined], y[joined], x[joined + 1], y[joined + 1])
        ink.segments(ends, ink.theme.accent, max(ink.stroke, 1.5))
