"""From the worker's columns to the spectrogram's pixels, on screen and in pictures."""

import math
from collections.abc import Sequence
from itertools import groupby, islice

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from app.ui.paint.theme import Theme
from app.worker import Column
from app.worker.level_codes import LevelCodes, code_to_dbfs
from dspcore.arrays import FloatArray


def colour_table(theme: Theme, range_dbfs: tuple[float, float]) -> NDArray[np.uint32]:
    """Return a word for each code, whose bytes are red, green, blue and opacity."""
    stops = np.array([QColor(stop).getRgb() for stop in theme.colour_map])
    levels, places = code_to_dbfs(np.arange(256.0)), np.linspace(*range_dbfs, len(stops))
    colours = np.column_stack([np.interp(levels, places, one) for one in stops.T])
    return colours.round().astype(np.uint8).view(np.uint32).ravel()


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


def peak_near(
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
