"""From the worker's columns to the spectrogram's pixels, on screen and in pictures."""

import math
from collections.abc import Sequence
from itertools import groupby, islice

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from app.ui.paint.theme import Theme
from app.worker import Column
from app.worker.spectra import CODE_RANGE_DBFS, CODES_PER_DB
from dspcore.arrays import FloatArray

LevelCodes = NDArray[np.uint8]


def code_to_dbfs(code: FloatArray | LevelCodes) -> FloatArray:
    return np.asarray(code / CODES_PER_DB + CODE_RANGE_DBFS[0], dtype=np.float64)


def colour_table(theme: Theme, range_dbfs: tuple[float, float]) -> LevelCodes:
    """Return red, green and blue for each code."""
    stops = np.array([QColor(stop).getRgb() for stop in theme.colour_map])[:, :3]
    levels, places = code_to_dbfs(np.arange(256.0)), np.linspace(*range_dbfs, len(stops))
    return np.column_stack([np.interp(levels, places, one) for one in stops.T]).round().astype("u1")


class Raster:
    """Each pixel shows the loudest of what falls in it, so that nothing brief or narrow is lost."""

    def __init__(
        self, range_hz: tuple[float, float], height: int, per_pixel: float, *, log: bool
    ) -> None:
        """`per_pixel` counts columns."""
        self.per_pixel, self._height = per_pixel, height
        self._edges_hz = (np.geomspace if log else np.linspace)(*range_hz, height + 1)
        self._rows_hz = np.zeros(0)

    def end(self, count: int) -> int:
        """Return how many pixels `count` columns fill."""
        return math.floor(count / self.per_pixel)

    def sample(
        self, history: Sequence[Column], count: int, pixels: range
    ) -> tuple[LevelCodes, FloatArray]:
        """Return the codes as (pixels, height), low to high, and each pixel's pitch or NaN.

        `history` holds the last of `count` columns.
        """
        bounds = np.floor(np.arange(pixels.start, pixels.stop + 1) * self.per_pixel).astype(int)
        bounds -= count - len(history)
        first = max(int(bounds[0]), 0)
        end = min(int(max(bounds[-1], bounds[-2] + 1)), len(history))
        if end <= first:
            return np.zeros((len(pixels), self._height), dtype=np.uint8), np.full(
                len(pixels), np.nan
            )
        columns = list(islice(reversed(history), len(history) - end, len(history) - first))[::-1]
        runs = groupby(columns, lambda column: id(column.rows_hz))
        codes = np.concatenate([self._resampled(list(run)) for _, run in runs])
        starts = np.minimum(np.maximum(bounds[:-1] - first, 0), len(codes) - 1)
        codes = np.maximum.reduceat(codes, starts)
        pitches_hz = np.array([column.frame.pitch_hz for column in columns], dtype=float)[starts]
        too_old = bounds[:-1] < 0
        codes[too_old], pitches_hz[too_old] = 0, np.nan
        return codes, pitches_hz

    def _resampled(self, columns: list[Column]) -> LevelCodes:
        if columns[0].rows_hz is not self._rows_hz:
            self._plan(columns[0].rows_hz)
        rows = np.array([column.level_codes for column in columns])
        codes: LevelCodes = np.maximum.reduceat(rows, self._starts, axis=1)[:, :-1]
        below, share = self._below, self._share
        codes[:, self._narrow] = rows[:, below] * (1 - share) + rows[:, below + 1] * share + 0.5
        return codes

    def _plan(self, rows_hz: FloatArray) -> None:
        edges = np.interp(self._edges_hz, rows_hz, np.arange(len(rows_hz)))
        self._rows_hz, self._starts = rows_hz, np.ceil(edges).astype(int)
        # Pixels narrower than a row would repeat it in steps, so those are interpolated.
        self._narrow = np.flatnonzero(np.diff(self._starts) < 1)
        centres = ((edges[:-1] + edges[1:]) / 2)[self._narrow]
        self._below = np.minimum(centres.astype(int), len(rows_hz) - 2)
        self._share = (centres - self._below).astype(np.float32)


def peak_near(column: Column, low_hz: float, high_hz: float) -> tuple[float, float]:
    """Return the frequency and level of a column's loudest point between two frequencies."""
    rows_hz, last_row = column.rows_hz, len(column.rows_hz) - 1
    first, end = np.interp((low_hz, high_hz), rows_hz, np.arange(last_row + 1)).round().astype(int)
    row = first + int(column.level_codes[first : end + 1].argmax())
    left, top, right = code_to_dbfs(column.level_codes.take(row + np.arange(-1, 2), mode="clip"))
    if top < max(left, right) or top == min(left, right):  # a slope or a plain: no peak
        hz = (low_hz + high_hz) / 2
        return hz, float(np.interp(hz, rows_hz, code_to_dbfs(column.level_codes)))
    offset = (left - right) / (2 * (left - 2 * top + right))  # the top of a parabola
    hz = float(np.interp(row + offset, np.arange(last_row + 1), rows_hz))
    return hz, float(top - (left - right) * offset / 4)
