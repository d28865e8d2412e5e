"""The tile of the last seconds, to which a stream appends a column at every hop."""

import copy
import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.audio.ring import KEPT_S
from app.formats.spectrogram import SpectrogramSpec
from app.worker.level_codes import LevelCodes, for_display
from dspcore import FrequencyAxis
from dspcore.arrays import FloatArray

_Indices = NDArray[np.int64]

_LOWEST_HZ = 10.0
_ROWS_PER_OCTAVE = 96  # an eighth of a semitone, and about a kilobyte a column
_SPARE_COLUMNS = 200  # the oldest can then be read while the worker appends


class LiveTile:
    """The worker writes it, and any thread may read it. Its times are those of the ring.

    Columns count from the ring's start, and their store is circular. Those from `first` up to
    `count` have an envelope. The spectrogram follows a little later: it reaches to `written`, and
    will not change before `settled`.
    """

    is_complete = True  # what has not come yet is silence

    def __init__(self, rate_hz: float, hop: int) -> None:
        rows = round(_ROWS_PER_OCTAVE * math.log2(rate_hz / 2 / _LOWEST_HZ))
        self.axis = FrequencyAxis(_LOWEST_HZ, rate_hz / 2, rows)
        self.column_s = hop / rate_hz
        self.kept = round(KEPT_S / self.column_s)
        self.first = self.count = self.written = self.settled = 0
        self._capacity = self.kept + _SPARE_COLUMNS
        self._codes = np.zeros((self._capacity, rows), np.uint8)
        self._extremes = np.zeros((self._capacity, 2), np.float32)

    @property
    def span_s(self) -> tuple[float, float]:
        return self.first * self.column_s, self.count * self.column_s

    @property
    def filled(self) -> int:
        return self.count - self.first

    @property
    def settled_s(self) -> float:
        return self.settled * self.column_s

    def append(self, index: int, hops: FloatArray) -> None:
        """Take in the envelope of some columns' sound, shaped (columns, hop), from `index` on."""
        if index != self.count:  # sound was lost, and the store holds older columns there
            self.first = index
        places = self._places(index, index + len(hops))
        self._extremes[places, 0] = hops.min(axis=1)
        self._extremes[places, 1] = hops.max(axis=1)
        self.count = index + len(hops)
        self.first = max(self.first, self.count - self.kept)

    def write(self, index: int, codes: LevelCodes, finished: int) -> None:
        """Give the spectrogram of columns from `index` on, of which some will not change again."""
        self._codes[self._places(index, index + len(codes))] = codes
        self.written = max(self.written, index + len(codes))
        self.settled = index + finished

    def forget(self) -> None:
        self.first = self.count

    def copy(self, *, with_spectrogram: bool) -> "LiveTile":
        other = copy.copy(self)
        other._extremes = self._extremes.copy()
        if with_spectrogram:
            other._codes = self._codes.copy()
        else:
            other._codes = np.zeros(self._codes.shape, np.uint8)
            other.written = other.settled = 0
        return other

    def curve(self, start_s: float, end_s: float) -> tuple[FloatArray, FloatArray]:
        """Return times and values that visit each column's least and greatest sample."""
        first = max(math.floor(start_s / self.column_s), self.first)
        end = min(math.ceil(end_s / self.column_s), self.count)
        time_s = (np.arange(first, end) + 0.5) * self.column_s
        return time_s.repeat(2), self._extremes[self._places(first, end)].astype(float).ravel()

    def column_at(self, time_s: float) -> tuple[LevelCodes, FloatArray] | None:
        """Return the levels at a time, and the frequencies of their rows."""
        index = math.floor(time_s / self.column_s)
        if not self.first <= index < self.written:
            return None
        return self._codes[index % self._capacity], self.axis.centres_hz

    def paint(self, canvas: LevelCodes, spec: SpectrogramSpec) -> None:
        """Give each cell of `canvas` that this tile covers the loudest of what falls in it.

        So nothing brief or narrow is lost. The cell before the first is made too, for the blur.
        """
        edges_s = spec.span_s[0] + np.arange(-1, spec.columns + 1) * spec.column_s
        edges = np.floor(edges_s / self.column_s + 1e-6).astype(int)  # spare of rounding errors
        written = self.written
        left, right = edges[:-1].searchsorted((self.first, written))
        if left >= right:
            return
        first, end = edges[left], min(max(edges[right], edges[right - 1] + 1), written)
        rows = _resample_rows(self._codes[self._places(first, end)], self.axis, spec.axis)
        codes = np.maximum.reduceat(rows, edges[left:right] - first)
        pixels = for_display(codes, (len(codes), spec.axis.rows))
        canvas[max(left - 1, 0) : right - 1] = pixels[int(left == 0) :]

    def _places(self, first: int, end: int) -> _Indices:
        return np.arange(first, end) % self._capacity


class _RowPlan(NamedTuple):
    starts: _Indices  # each new row's first old row, and the end of the last
    narrow: _Indices  # the new rows that hold no old row's centre
    below: _Indices  # for each of those, the old row under it
    share: FloatArray  # and its way from there to the next


@functools.lru_cache(maxsize=4)
def _plan_rows(old: FrequencyAxis, new: FrequencyAxis) -> _RowPlan:
    edges = np.interp(new.edges_hz, old.centres_hz, np.arange(old.rows))
    starts = np.ceil(edges).astype(int)
    narrow = np.flatnonzero(np.diff(starts) < 1)
    centres = ((edges[:-1] + edges[1:]) / 2)[narrow]
    below = np.minimum(centres.astype(int), old.rows - 2)
    return _RowPlan(starts, narrow, below, centres - below)


def _resample_rows(codes: LevelCodes, old: FrequencyAxis, new: FrequencyAxis) -> LevelCodes:
    """New rows that are narrower than the old would repeat them in steps, so they interpolate."""
    starts, narrow, below, share = _plan_rows(old, new)
    rows: LevelCodes = np.maximum.reduceat(codes, starts, axis=1)[:, :-1]
    rows[:, narrow] = codes[:, below] * (1 - share) + codes[:, below + 1] * share + 0.5
    return rows
