"""A file's waveform and spectrogram, drawn from whichever tiles have been computed so far."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QMarginsF, Qt

from app.formats.spectrogram import SpectrogramSpec
from app.text_format import axis_time
from app.ui.analyzer.spectrogram import REACH_PX, pointer_words, show_pointer_words
from app.ui.paint.axes import Ticks, round_up
from app.ui.plots.curve import CurveItem
from app.ui.plots.items import PointerText
from app.ui.plots.plot import Plot
from app.ui.plots.raster import peak_near
from app.ui.plots.span_plot import SpanPlot
from app.ui.plots.time_marks import TimeMarks
from app.ui.plots.time_view_box import TimeViewBox
from app.worker.tiles import Tile, waveform
from dspcore import FrequencyAxis, Tuning

_QUIETEST_LIMIT = 1e-4  # of the waveform's axis
_LIMITS = (1, 1.5, 2, 3, 4, 6, 8, 10)  # times a power of ten
_HEADROOM = 1.3  # so that the axis's numbers fit
_GAP_EM = 0.3  # above and below the waveform


class FileWaveform(Plot):
    margins_em = QMarginsF(
        SpanPlot.margins_em.left(), _GAP_EM, SpanPlot.margins_em.right(), _GAP_EM
    )

    def __init__(self) -> None:
        super().__init__(box=TimeViewBox())
        self.setAccessibleName("Waveform of the file")
        self.limit = 1.0  # the amplitude at the top tick
        self.tiles: Sequence[Tile] = ()
        self.curve, self.marks = CurveItem("screen"), TimeMarks(self)
        self.curve.setCacheMode(self.curve.CacheMode.DeviceCoordinateCache)  # under the playhead
        self.box.addItem(self.curve, ignoreBounds=True)
        self.box.setYRange(-_HEADROOM, _HEADROOM)

    def ticks(self) -> tuple[Ticks, Ticks]:
        return [], [(y, f"{y:g}".replace("-", "−")) for y in (-self.limit, self.limit)]

    def restyle(self) -> None:
        self.curve.set_style(
            self.paint_style, self.paint_style.theme.accent, 1 / self.paint_style.scale
        )
        self.marks.restyle()

    def redraw(self) -> None:
        time_s, values = waveform(self.tiles, self.axes.x_range, round(self.axes.rect.width()))
        limit = round_up(max(float(np.abs(values).max(initial=0)), _QUIETEST_LIMIT), _LIMITS)
        if len(values) and limit != self.limit:
            self.limit = limit
            self.box.setYRange(-_HEADROOM * limit, _HEADROOM * limit)
        self.curve.set_points(time_s, values)


class FileSpectrogram(SpanPlot):
    def __init__(self) -> None:
        super().__init__(box=TimeViewBox())
        self.cursor_text = ""
        self.tuning = Tuning()
        self.tiles: Sequence[Tile] = ()  # each covers those before it
        self.marks, self._cursor_words = TimeMarks(self), PointerText(self.item)
        self._x_axis.setCursor(Qt.CursorShape.OpenHandCursor)
        self.box.geometryChanged.connect(lambda: self._set_pointer(None))  # it has moved from there

    @property
    def spec(self) -> SpectrogramSpec | None:
        """The cells of the image, once the plot has been laid out."""
        (columns, rows), (low_hz, high_hz) = self.image_size, self.range_hz
        if columns == 1:
            return None
        if not self.is_zoomed:
            low_hz, high_hz = self.limits_hz
        axis = FrequencyAxis(max(low_hz, 0.0), min(high_hz, self.limits_hz[1]), rows, self.log)
        return SpectrogramSpec(self.axes.x_range, columns, axis)

    def restyle(self) -> None:
        super().restyle()
        self.marks.restyle()

    def redraw(self) -> None:
        if spec := self.spec:
            codes = np.zeros(self.image_size, np.uint8)
            for tile in self.tiles:
                tile.paint(codes, spec)
            self.show_codes(codes)
            self.on_pointer_moved()

    def on_pointer_moved(self) -> None:
        self.cursor_text = self._read_pointer()
        show_pointer_words(self._cursor_words, self.cursor_text, self)

    def _read_pointer(self) -> str:
        if (point := self.pointer) is None:
            return ""
        axes, time_s = self.axes, self.axes.x_at(point.x())
        start_s, end_s = axes.x_range
        when = axis_time(time_s, (end_s - start_s) / axes.rect.width(), end_s)
        tile = self.tiles[-1].detail if self.tiles else None
        if not tile or not 0 <= (column := tile.spec.column_at(time_s)) < tile.filled:
            return when
        ends_hz = (self.to_hz(axes.y_at(point.y() + way * REACH_PX)) for way in (1, -1))
        peak = peak_near(tile.level_codes[column], tile.spec.axis.centres_hz, *ends_hz)
        return pointer_words(when, *peak, self.tuning, self.paint_style.naming)
