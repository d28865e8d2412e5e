"""Finding room for text inside a plot, clear of its curves and of other text. All is in pixels."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from PySide6.QtCore import QPointF, QRectF

from app.ui.paint.axes import Axes
from app.ui.plots.trace import Points
from dspcore.arrays import FloatArray

_STEP_PX = 4  # between the places that are tried
_COVER_COST = 6.0  # text moves this many pixels away rather than cover one pixel of a curve
_UNDER_COST_PX = 60.0  # and this far rather than stand under a curve
_CROSSING_COST_PX = 40.0  # and this far for each point of its line that lies on other text
_LEADER_SHARES = (0.25, 0.5)  # where those points lie, from the peak


class Clearance:
    """The band that a plot's curves run in, and the rectangles that are `taken`."""

    def __init__(self, axes: Axes, curves: Iterable[Points]) -> None:
        self.area = area = axes.rect
        self.taken: list[QRectF] = []
        columns = np.arange(area.left(), area.right() + 1)
        rows = [axes.y(np.interp(columns, x, levels)) for x, levels in curves if len(x)]
        rows = rows or [np.full(len(columns), area.bottom())]
        self._tops = np.min(rows, axis=0)
        self._bottoms = np.max(rows, axis=0)

    def top_between(self, left: float, right: float) -> float:
        """Return the height of the curves' highest point in some columns."""
        first, last = (
            min(max(round(x - self.area.left()), 0), len(self._tops) - 1) for x in (left, right)
        )
        return float(self._tops[first : last + 1].min())

    def covered_px(self, rect: QRectF) -> float:
        """Return how much of the curves' height a rectangle covers."""
        first = max(round(rect.left() - self.area.left()), 0)
        span = slice(first, first + round(rect.width()) + 1)
        top, bottom = self._tops[span].min(initial=np.inf), self._bottoms[span].max(initial=0)
        return max(min(rect.bottom(), float(bottom)) - max(rect.top(), float(top)), 0)

    def is_free(self, rect: QRectF) -> bool:
        return self.area.contains(rect) and not any(map(rect.intersects, self.taken))

    def nearest_room(self, wanted: QRectF, peak: QPointF, reach_px: float) -> QRectF | None:
        """Return a free place within reach that is near the wanted one and covers little.

        A line from its middle to `peak` should cross nothing either.
        """
        area, width, height = self.area, math.ceil(wanted.width()), wanted.height()
        first = max(round(wanted.left() - reach_px - area.left()), 0)
        last = min(round(wanted.left() + reach_px - area.left()), int(area.width()) - width)
        x: FloatArray = (
            area.left() + np.arange(first, last + 1, _STEP_PX, dtype=float)[:, np.newaxis]
        )
        y = np.arange(area.top(), area.bottom() - height, _STEP_PX)
        if not (x.size and y.size):
            return None
        tops, bottoms = (
            sliding_window_view(edge, width + 1)[first : last + 1 : _STEP_PX]
            for edge in (self._tops, self._bottoms)
        )
        top, bottom = tops.min(axis=1, keepdims=True), bottoms.max(axis=1, keepdims=True)
        covered = np.maximum(np.minimum(y + height, bottom) - np.maximum(y, top), 0)
        cost: FloatArray = np.hypot(x - wanted.left(), y - wanted.top())
        cost += _COVER_COST * covered + _UNDER_COST_PX * (y > top)
        for other in self.taken:
            cost[_cells(x, y, other.adjusted(-wanted.width(), -height, 0, 0))] = np.inf
            if other.width() < wanted.width() / 2:  # a dot is crossed without harm
                continue
            for share in _LEADER_SHARES:
                middles = QRectF(peak + (other.topLeft() - peak) / share, other.size() / share)
                cost[_cells(x, y, middles.translated(-width / 2, -height / 2))] += _CROSSING_COST_PX
        column, row = np.unravel_index(cost.argmin(), cost.shape)
        if np.isinf(cost[column, row]):
            return None
        return QRectF(QPointF(x[column, 0], y[row]), wanted.size())


def _cells(x: FloatArray, y: FloatArray, rect: QRectF) -> tuple[slice, slice]:
    """Return the part of a grid of places that lies in a rectangle."""
    across = x[:, 0].searchsorted((rect.left(), rect.right()))
    return slice(*across), slice(*y.searchsorted((rect.top(), rect.bottom())))
