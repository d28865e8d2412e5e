"""Parts of a sound's picture: its spectrogram and its envelope over one span."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from app.formats.spectrogram import SpectrogramSpec
from app.worker.level_codes import LevelCodes
from app.worker.live_tile import LiveTile
from dspcore.arrays import FloatArray
from dspcore.fourier.reduce import envelope


class Envelope:
    """The least and greatest sample in each of at most `groups` equal parts of a span."""

    def __init__(self, span_s: tuple[float, float], rate_hz: float, groups: int) -> None:
        first = max(math.floor(span_s[0] * rate_hz), 0)  # a view may begin before the sound
        end = max(math.ceil(span_s[1] * rate_hz), first) + 1
        groups = min(groups, end - first)
        self._edges = first + np.arange(groups + 1) * (end - first) // groups
        self._time_s = (self._edges[:-1] + self._edges[1:] - 1) / 2 / rate_hz
        self._least = np.full(groups, np.inf)
        self._greatest = np.full(groups, -np.inf)
        self.filled = 0  # parts

    def record(self, blocks: Iterable[FloatArray], position: int) -> Iterator[FloatArray]:
        """Pass on the blocks, which begin at sample `position`, and take in what they hold."""
        for block in blocks:
            edges = np.clip(self._edges - position, 0, len(block))
            if len(touched := np.flatnonzero(np.diff(edges))):
                part, starts = block[: edges[-1]], edges[touched]
                for extremes, pick in ((self._least, np.minimum), (self._greatest, np.maximum)):
                    extremes[touched] = pick(extremes[touched], pick.reduceat(part, starts))
                self.filled = int(touched[-1]) + 1
            position += len(block)
            yield block

    def curve(self, start_s: float, end_s: float) -> tuple[FloatArray, FloatArray]:
        """Return times and values that visit every extreme, to one point beyond each end."""
        first, end = np.searchsorted(self._time_s, (start_s, end_s))
        part = slice(max(first - 1, 0), min(end + 1, self.filled))
        values = np.column_stack((self._least[part], self._greatest[part]))
        return self._time_s[part].repeat(2), values.ravel()


@dataclass(eq=False)
class Tile:
    """One thread fills it from left to right, and others may read what is `filled`."""

    spec: SpectrogramSpec
    level_codes: LevelCodes  # (columns, rows)
    envelope: Envelope
    channel: int  # counting from 1
    filled: int = 0  # columns
    detail: "Tile | None" = None  # the same span with more rows, and not blurred

    settled_s = math.inf  # a tile that is shown is replaced as it grows, not changed

    @property
    def span_s(self) -> tuple[float, float]:
        return self.spec.span_s

    @property
    def is_complete(self) -> bool:
        return self.filled == self.spec.columns

    def append(self, columns: LevelCodes) -> None:
        self.level_codes[self.filled : self.filled + len(columns)] = columns
        self.filled += len(columns)

    def curve(self, start_s: float, end_s: float) -> tuple[FloatArray, FloatArray]:
        return self.envelope.curve(start_s, end_s)

    def column_at(self, time_s: float) -> tuple[LevelCodes, FloatArray] | None:
        """Return the levels at a time, not blurred, and the frequencies of their rows."""
        tile = self.detail or self
        if not 0 <= (column := tile.spec.column_at(time_s)) < tile.filled:
            return None
        return tile.level_codes[column], tile.spec.axis.centres_hz

    def paint(self, canvas: LevelCodes, spec: SpectrogramSpec) -> None:
        """Copy the nearest cell into each cell of `canvas` that this tile covers."""
        own = self.spec
        columns = np.floor((spec.time_s - own.span_s[0]) / own.column_s).astype(int)
        rows = np.floor(own.axis.position(spec.axis.centres_hz)).astype(int)
        across = slice(*np.searchsorted(columns, (0, self.filled)))
        up = slice(*np.searchsorted(rows, (0, own.axis.rows)))
        canvas[across, up] = self.level_codes.take(columns[across], axis=0).take(rows[up], axis=1)


AnyTile = Tile | LiveTile


def waveform(
    tiles: Sequence[AnyTile], span_s: tuple[float, float], columns: int
) -> tuple[FloatArray, FloatArray]:
    """Return a curve through each column's extremes. Each tile covers those before it."""
    time_s = values = np.zeros(0)
    for tile in tiles:
        own_s, own = envelope(*tile.curve(*span_s), columns)
        if len(own):
            start_s, end_s = tile.span_s
            before = (time_s < own_s[0]) & (start_s > span_s[0])
            after = (time_s > own_s[-1]) & (end_s < span_s[1] or not tile.is_complete)
            time_s = np.concatenate((time_s[before], own_s, time_s[after]))
            values = np.concatenate((values[before], own, values[after]))
    return time_s.clip(*span_s), values
