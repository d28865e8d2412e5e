"""The waveform along the timeline, over the spectrogram when that has the whole view."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QMarginsF

from app.ui.paint.axes import Ticks, round_up
from app.ui.plots.curve import CurveItem
from app.ui.plots.plot import Plot
from app.ui.plots.span_plot import SpanPlot
from app.ui.plots.time_view_box import TimeViewBox
from app.worker.tiles import AnyTile, waveform

_QUIETEST_LIMIT = 1e-4  # of the axis
_LIMITS = (1, 1.5, 2, 3, 4, 6, 8, 10)  # times a power of ten
_HEADROOM = 1.3  # so that the axis's numbers fit
_GAP_EM = 0.3  # above and below


class WaveformLane(Plot):
    margins_em = QMarginsF(
        SpanPlot.margins_em.left(), _GAP_EM, SpanPlot.margins_em.right(), _GAP_EM
    )

    def __init__(self) -> None:
        super().__init__(box=TimeViewBox())
        self.setAccessibleName("Waveform along the timeline")
        self.limit = 1.0  # the amplitude at the top tick
        self._tiles: Sequence[AnyTile] = ()
        self._origin_s = 0.0
        self.curve = CurveItem("screen")
        self.curve.setCacheMode(self.curve.CacheMode.DeviceCoordinateCache)  # under the playhead
        self.box.addItem(self.curve, ignoreBounds=True)
        self.box.setYRange(-_HEADROOM, _HEADROOM)

    def show_tiles(self, tiles: Sequence[AnyTile], origin_s: float) -> None:
        if (tiles, origin_s) != (self._tiles, self._origin_s):
            self._tiles = tiles
            self._origin_s = origin_s
            self.redraw()

    def ticks(self) -> tuple[Ticks, Ticks]:
        return [], [(y, f"{y:g}".replace("-", "−")) for y in (-self.limit, self.limit)]

    def restyle(self) -> None:
        style = self.paint_style
        self.curve.set_style(style, style.theme.accent, 1 / style.scale)

    def redraw(self) -> None:
        start_s, end_s = (time_s + self._origin_s for time_s in self.axes.x_range)
        time_s, values = waveform(self._tiles, (start_s, end_s), round(self.axes.rect.width()))
        limit = round_up(max(float(np.abs(values).max(initial=0)), _QUIETEST_LIMIT), _LIMITS)
        if len(values) and limit != self.limit:
            self.limit = limit
            self.box.setYRange(-_HEADROOM * limit, _HEADROOM * limit)
        self.curve.set_points(time_s - self._origin_s, values)
