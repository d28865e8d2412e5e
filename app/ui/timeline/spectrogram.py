"""The timeline's spectrogram, drawn from whichever tiles there are, and its readout."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt

from app.formats.spectrogram import SpectrogramSpec
from app.session.settings.preferences import Preferences
from app.session.settings.values import COLOUR_SPAN_RANGE_DB
from app.text_format import axis_time, number
from app.ui.paint.axes import Ticks
from app.ui.plots.items import PointerText
from app.ui.plots.span_plot import SpanPlot
from app.ui.plots.time_view_box import TimeViewBox
from app.worker.level_codes import CODE_RANGE_DBFS, LevelCodes, code_to_dbfs
from app.worker.raster import Raster
from app.worker.tiles import AnyTile
from dspcore import FrequencyAxis, Tuning
from dspcore.arrays import FloatArray

_REACH_PX = 3  # from the pointer, that a line attracts it
_LOWEST_NAMED_HZ = 8.0
_READ_EVERY_S = 0.25  # while the sound moves under the pointer


def set_colour_range(preferences: Preferences, low_dbfs: float, high_dbfs: float) -> None:
    (floor, ceiling), narrowest = CODE_RANGE_DBFS, COLOUR_SPAN_RANGE_DB[0]
    top = float(min(max(round(high_dbfs), floor + narrowest), ceiling))
    span = min(max(top - round(low_dbfs), narrowest), top - floor)
    preferences.change(shade_top_dbfs=top, shade_span_db=span)


class Spectrogram(SpanPlot):
    """Its x is the time since `origin_s`, so its axis stands still while live sound scrolls."""

    def __init__(self) -> None:
        super().__init__(box=TimeViewBox())
        self.cursor_text = ""
        self.tuning = Tuning()
        self.tiles: Sequence[AnyTile] = ()  # each covers those before it
        self.origin_s = 0.0
        self._ends_now = False
        self._raster = Raster()
        self._cursor_words = PointerText(self.item)
        self._read_at_s = 0.0
        self._x_axis.setCursor(Qt.CursorShape.OpenHandCursor)
        self.box.geometryChanged.connect(lambda: self._set_pointer(None))  # it has moved from there

    @property
    def spec(self) -> SpectrogramSpec | None:
        """The cells of the image, in the sound's own time, once the plot has been laid out."""
        columns, rows = self.image_size
        if columns == 1:
            return None
        low_hz, high_hz = self.range_hz if self.is_zoomed else self.limits_hz
        axis = FrequencyAxis(max(low_hz, 0.0), min(high_hz, self.limits_hz[1]), rows, self.log)
        start_s, end_s = self.axes.x_range
        pixel_s = (end_s - start_s) / columns
        shift_s = math.floor(self.origin_s / pixel_s) * pixel_s  # so it scrolls by whole pixels
        return SpectrogramSpec((start_s + shift_s, end_s + shift_s), columns, axis)

    def set_ends_now(self, ends_now: bool) -> None:
        """Say whether 0 on the axis is the present."""
        if ends_now != self._ends_now:
            self._ends_now = ends_now
            self.update_axes()

    def show_tiles(self, tiles: Sequence[AnyTile], origin_s: float) -> bool:
        """Return whether the picture has changed."""
        self.tiles = tiles
        self.origin_s = origin_s
        if not ((spec := self.spec) and (change := self._raster.update(tiles, spec))):
            return False
        if change.fresh < spec.columns:
            self.scroll_codes(self._raster.codes, *change)
        else:
            self.show_codes(self._raster.codes)
        if not 0 < origin_s - self._read_at_s < _READ_EVERY_S:
            self.on_pointer_moved()
        return True

    def ticks(self) -> tuple[Ticks, Ticks]:
        across, up = super().ticks()
        if self._ends_now:
            across = [(time_s, text if time_s else "now") for time_s, text in across]
        return across, up

    def redraw(self) -> None:
        self._raster = Raster()
        self.show_tiles(self.tiles, self.origin_s)

    def on_pointer_moved(self) -> None:
        """The words stand at the edge that is farther from the pointer."""
        self.cursor_text = self._read_pointer()
        self._read_at_s = self.origin_s
        if (point := self.pointer) is None:
            self._cursor_words.set_text("")
            return
        margin = 1.1 * self.paint_style.em
        inside = self.axes.rect.adjusted(0, margin, 0, -margin)
        y = inside.top() if point.y() > inside.center().y() else inside.bottom()
        self._cursor_words.show_beside(self.cursor_text, point.x(), y, inside, self.paint_style)

    def _read_pointer(self) -> str:
        """Write what a cell holds, with no more digits than its size allows."""
        if (point := self.pointer) is None:
            return ""
        axes = self.axes
        time_s, (start_s, end_s) = axes.x_at(point.x()), axes.x_range
        parts = [axis_time(time_s, (end_s - start_s) / axes.rect.width(), max(-start_s, end_s))]
        if self.tiles and (column := self.tiles[-1].column_at(time_s + self.origin_s)):
            ends_hz = (self.to_hz(axes.y_at(point.y() + way * _REACH_PX)) for way in (1, -1))
            hz, width_hz, level_dbfs = _peak_between(*column, *ends_hz)
            parts.append(f"{hz:.{max(0, -math.floor(math.log10(width_hz)))}f} Hz")
            if hz >= _LOWEST_NAMED_HZ:
                tuning = self.tuning
                chromatic = Tuning(a4_hz=tuning.a4_hz, scale=tuning.scale, root=tuning.root)
                parts.append(self.paint_style.naming.note(chromatic.target(hz).midi))
            is_silent = level_dbfs <= CODE_RANGE_DBFS[0]
            parts.append("silence" if is_silent else f"{number(level_dbfs, 0)} dBFS")
        return "   ".join(parts)


def _peak_between(
    codes: LevelCodes, rows_hz: FloatArray, low_hz: float, high_hz: float
) -> tuple[float, float, float]:
    """Return a column's loudest row between two frequencies: its centre, width and level."""
    places = np.interp((low_hz, high_hz), rows_hz, np.arange(len(rows_hz)))
    first, last = places.round().astype(int)
    near = codes[first : last + 1]
    loudest = np.flatnonzero(near == near.max())
    row = first + int(loudest[len(loudest) // 2])
    width_hz = float(np.gradient(rows_hz)[row])
    return float(rows_hz[row]), width_hz, float(code_to_dbfs(codes[row]))
