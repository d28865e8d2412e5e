"""The pixels of a spectrogram, painted from tiles. It scrolls as its span moves on."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from app.formats.spectrogram import SpectrogramSpec
from app.worker.level_codes import LevelCodes
from app.worker.tiles import AnyTile

_PIXEL_TOLERANCE = 1e-3  # a shift this near to whole pixels is one


class Change(NamedTuple):
    shift: int  # by how many columns the old picture moved to the left
    fresh: int  # how many columns at the right were painted anew


class Raster:
    def __init__(self) -> None:
        self.codes: LevelCodes = np.zeros((1, 1), np.uint8)  # (across, up); replaced, not changed
        self._tiles: Sequence[AnyTile] = ()
        self._spec: SpectrogramSpec | None = None
        self._settled_s = 0.0  # before this time the tiles have not changed since they were painted

    def update(self, tiles: Sequence[AnyTile], spec: SpectrogramSpec) -> Change | None:
        """Paint only what differs from the last time. Each tile covers those before it."""
        shift = self._shift_to(spec) if list(tiles) == list(self._tiles) else None
        settled_s = tiles[-1].settled_s if tiles else math.inf
        if shift == 0 and settled_s == self._settled_s:
            return None
        kept = 0
        if shift is not None:
            unchanged = (min(self._settled_s, spec.span_s[1]) - spec.span_s[0]) / spec.column_s
            kept = max(min(int(unchanged), spec.columns - shift) - 1, 0)  # the blur reaches a pixel
        self._tiles, self._spec, self._settled_s = tiles, spec, settled_s
        part = spec.from_column(kept)
        fresh = np.zeros((part.columns, spec.axis.rows), np.uint8)
        for tile in tiles:
            tile.paint(fresh, part)
        if not (kept and shift is not None):
            self.codes = fresh
            return Change(0, spec.columns)
        if not (fresh.any() or self.codes.any()):  # silence costs no repaint
            return None
        self.codes = np.concatenate((self.codes[shift : shift + kept], fresh))
        return Change(shift, part.columns)

    def _shift_to(self, spec: SpectrogramSpec) -> int | None:
        """Return by how many whole columns `spec` lies later than the last, if that is all."""
        old = self._spec
        if old is None or replace(old, span_s=spec.span_s) != spec:
            return None
        start, end = (
            (new - was) / spec.column_s for new, was in zip(spec.span_s, old.span_s, strict=True)
        )
        shift = round(start)
        is_whole = max(abs(start - shift), abs(end - shift)) < _PIXEL_TOLERANCE
        return shift if is_whole and shift >= 0 else None
