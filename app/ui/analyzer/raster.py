"""From the worker's columns to the spectrogram's pixels, on screen and in pictures."""

import math
from collections.abc import Sequence
from itertools import groupby, islice

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from app.ui.paint.theme import Theme
from app.worker import Column
from app.worker.spectra import SHADE_RANGE_DBFS, SHADES_PER_DB
from dspcore.arrays import FloatArray

Shades = NDArray[np.uint8]
_LINE_EDGE, _LINE = 254, 255  # shades above every level's, for the pitch line
_LEAP = 1.06  # a pitch that moves by over a semitone is another note, and is not joined up


def shade_to_dbfs(shade: FloatArray | Shades) -> FloatArray:
    return np.asarray(shade / SHADES_PER_DB + SHADE_RANGE_DBFS[0], dtype=np.float64)


def colour_table(theme: Theme, range_dbfs: tuple[float, float]) -> NDArray[np.uint32]:
    """Return an opaque pixel for each shade."""
    stops = np.array([QColor(stop).getRgb() for stop in theme.shades])[:, :3]
    levels, places = shade_to_dbfs(np.arange(256.0)), np.linspace(*range_dbfs, len(stops))
    red, green, blue = (np.interp(levels, places, one).round().astype(np.uint32) for one in stops.T)
    table = np.asarray(0xFF000000 | red << 16 | green << 8 | blue, dtype=np.uint32)
    table[[0, _LINE_EDGE, _LINE]] = [
        QColor(c).rgb() for c in (theme.panel, theme.panel, theme.text)
    ]
    return table


class Raster:
    """Each pixel shows the loudest of what falls in it, so that nothing brief or narrow is lost."""

    def __init__(
        self,
        range_hz: tuple[float, float],
        height: int,
        per_pixel: float,
        *,
        log: bool,
        pitch: bool,
    ) -> None:
        """`per_pixel` counts columns."""
        self.per_pixel, self._height, self._pitch = per_pixel, height, pitch
        self._edges_hz = (np.geomspace if log else np.linspace)(*range_hz, height + 1)
        self._rows_hz = np.zeros(0)

    def end(self, count: int) -> int:
        """Return how many pixels `count` columns fill."""
        return math.floor(count / self.per_pixel)

    def shades(self, history: Sequence[Column], count: int, pixels: range) -> Shades:
        """Return (pixels, height), low to high. `history` holds the last of `count` columns."""
        bounds = np.floor(np.arange(pixels.start, pixels.stop + 1) * self.per_pixel).astype(int)
        bounds -= count - len(history)
        first = max(int(bounds[0]) - self._pitch, 0)
        end = min(int(max(bounds[-1], bounds[-2] + 1)), len(history))
        if end <= first:
            return np.zeros((len(pixels), self._height), dtype=np.uint8)
        columns = list(islice(reversed(history), len(history) - end, len(history) - first))[::-1]
        runs = groupby(columns, lambda column: id(column.rows_hz))
        shades = np.concatenate([self._resampled(list(run)) for _, run in runs])
        if self._pitch:
            self._draw_pitch(shades, columns)
        starts = np.minimum(np.maximum(bounds[:-1] - first, 0), len(shades) - 1)
        shades = np.maximum.reduceat(shades, starts)
        shades[bounds[:-1] < 0] = 0
        return shades

    def _resampled(self, columns: list[Column]) -> Shades:
        if columns[0].rows_hz is not self._rows_hz:
            self._plan(columns[0].rows_hz)
        rows = np.array([column.shades for column in columns])
        shades: Shades = np.maximum.reduceat(rows, self._starts, axis=1)[:, :-1]
        below, share = self._below, self._share
        shades[:, self._narrow] = rows[:, below] * (1 - share) + rows[:, below + 1] * share + 0.5
        return shades

    def _plan(self, rows_hz: FloatArray) -> None:
        edges = np.interp(self._edges_hz, rows_hz, np.arange(len(rows_hz)))
        self._rows_hz, self._starts = rows_hz, np.ceil(edges).astype(int)
        # Pixels narrower than a row would repeat it in steps, so those are interpolated.
        self._narrow = np.flatnonzero(np.diff(self._starts) < 1)
        centres = ((edges[:-1] + edges[1:]) / 2)[self._narrow]
        self._below = np.minimum(centres.astype(int), len(rows_hz) - 2)
        self._share = (centres - self._below).astype(np.float32)

    def _draw_pitch(self, shades: Shades, columns: list[Column]) -> None:
        pitches = [column.frame.pitch_hz or 0.0 for column in columns]
        rows = (self._edges_hz.searchsorted(pitches) - 1).tolist()
        for index, (hz, row) in enumerate(zip(pitches, rows, strict=True)):
            if hz and 0 <= row < self._height:
                joined = index and 1 / _LEAP < pitches[index - 1] / hz < _LEAP
                low, high = sorted((row, max(rows[index - 1], 0) if joined else row))
                shades[index, max(low - 1, 0) : high + 2] = _LINE_EDGE
                shades[index, low : high + 1] = _LINE


def peak_near(column: Column, low_hz: float, high_hz: float) -> tuple[float, float]:
    """Return the frequency and level of a column's loudest point between two frequencies."""
    rows_hz, last_row = column.rows_hz, len(column.rows_hz) - 1
    first, end = np.interp((low_hz, high_hz), rows_hz, np.arange(last_row + 1)).round().astype(int)
    row = first + int(column.shades[first : end + 1].argmax())
    left, top, right = shade_to_dbfs(column.shades.take(row + np.arange(-1, 2), mode="clip"))
    if top < max(left, right) or top == min(left, right):  # a slope or a plain: no peak
        hz = (low_hz + high_hz) / 2
        return hz, float(np.interp(hz, rows_hz, shade_to_dbfs(column.shades)))
    offset = (left - right) / (2 * (left - 2 * top + right))  # the top of a parabola
    hz = float(np.interp(row + offset, np.arange(last_row + 1), rows_hz))
    return hz, float(top - (left - right) * offset / 4)
