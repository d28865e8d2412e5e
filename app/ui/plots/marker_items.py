"""The spectrum's two markers, and the harmonics of the first."""

import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import Qt

from app.ui.paint.change_detector import ChangeDetector
from app.ui.paint.colours import mixed
from app.ui.plots.items import Dot, TextItem
from app.ui.plots.plot import Plot
from dspcore.measure.curve_reader import CurvePoint

NUMBERS_EM = 1.6  # the height of the row of numbers at the plot's foot
_MOST_HARMONICS = 64
_LINES_APART_EM, _NUMBERS_APART_EM = 0.4, 1.5


class MarkerItem:
    """An upright line, with a ring where it meets the curve."""

    def __init__(self, plot: Plot) -> None:
        self._plot = plot
        self._line = pg.InfiniteLine()
        self._ring = Dot(plot.item)
        plot.box.addItem(self._line, ignoreBounds=True)
        self.show(None)

    def set_colour(self, colour: str) -> None:
        style = self._plot.paint_style
        self._line.setPen(mixed(colour, style.theme.panel, 0.3), width=style.scale)
        self._ring.set_style(0.35 * style.em, colour, style.theme.panel)

    def show(self, point: CurvePoint | None) -> None:
        axes = self._plot.axes
        point = point if point and axes.x_range[0] <= point.hz <= axes.x_range[1] else None
        self._line.setVisible(point is not None)
        on_curve = point is not None and axes.y_range[0] <= point.level_db <= axes.y_range[1]
        self._ring.setVisible(on_curve)
        if point:
            self._line.setValue(self._plot.to_box_x(point.hz))
        if point and on_curve:
            self._ring.setPos(axes.x(point.hz), axes.y(point.level_db))


class MarkerItems:
    def __init__(self, plot: Plot) -> None:
        self._plot = plot
        self._markers = [(MarkerItem(plot), plot.add_text((0.5, 1))) for _ in range(2)]
        self._harmonics = pg.PlotCurveItem(connect="pairs")
        self._orders: list[TextItem] = []
        self._harmonics_of = ChangeDetector()
        plot.box.addItem(self._harmonics, ignoreBounds=True)

    def restyle(self) -> None:
        theme = self._plot.paint_style.theme
        for marker, _ in self._markers:
            marker.set_colour(theme.good)
        self._harmonics.setPen(mixed(theme.good, theme.panel, 0.5), style=Qt.PenStyle.DashLine)

    def show(self, points: Sequence[CurvePoint], *, harmonics: bool) -> None:
        axes, style = self._plot.axes, self._plot.paint_style
        for index, (marker, number) in enumerate(self._markers):
            point = points[index] if index < len(points) else None
            marker.show(point)
            if not (point and axes.x_range[0] <= point.hz <= axes.x_range[1]):
                number.set_text("")
                continue
            # The two markers' numbers go to opposite sides, so that they never overlap.
            side = -1 if (point.hz, index) < (points[index - 1].hz, 1 - index) else 1
            number.set_text(str(index + 1), style.theme.good, 1.1 * style.em, bold=True)
            number.setPos(
                axes.x(point.hz) + 0.7 * side * style.em, axes.rect.bottom() - 0.2 * style.em
            )
        self._show_harmonics([point.hz for point in points] if harmonics else [])

    def _show_harmonics(self, markers_hz: list[float]) -> None:
        plot, axes, style = self._plot, self._plot.axes, self._plot.paint_style
        fundamental_hz = markers_hz[0] if markers_hz else 0.0
        markers_x = [round(axes.x(hz), 1) for hz in markers_hz]
        if not self._harmonics_of.has_changed(markers_x, axes, style):
            return
        last_x = -math.inf
        lines: list[float] = []
        numbers: list[tuple[int, float]] = []
        for order in range(2, _MOST_HARMONICS + 1) if fundamental_hz else ():
            x = axes.x(order * fundamental_hz)
            if x > axes.rect.right() - style.em or x - last_x < _LINES_APART_EM * style.em:
                break
            if x > axes.rect.left():
                lines += [plot.to_box_x(order * fundamental_hz)] * 2
                nearest = min(abs(x - other) for other in (last_x, *markers_x))
                numbers += [(order, x)] * int(nearest > _NUMBERS_APART_EM * style.em)
            last_x = x
        self._harmonics.setData(lines, list(axes.y_range) * (len(lines) // 2))
        self._orders += [plot.add_text((0, 0)) for _ in numbers[len(self._orders) :]]
        for item, (order, x) in zip(self._orders, numbers, strict=False):
            item.set_text(str(order), style.theme.good, 0.85 * style.em)
            item.setPos(x + 0.2 * style.em, axes.rect.bottom() - 1.3 * style.em)
        for item in self._orders[len(numbers) :]:
            item.set_text("")
