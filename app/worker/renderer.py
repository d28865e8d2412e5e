"""Computing the visible part of a sound's picture, and an overview of all of it."""

import math
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from app.audio.sound import Sound
from app.formats.spectrogram import SpectrogramSpec
from app.worker.jobs import Job, Jobs, cancellable
from app.worker.level_codes import LevelCodes, for_display, power_to_codes
from app.worker.spans import span_columns
from app.worker.tiles import Envelope, Tile
from dspcore.arrays import FloatArray

# Every view is computed with at least this many rows, so that noise is equally bright in all.
_ROWS = 768
# A span with fewer of these than the screen has pixels is quick to compute from the sound itself.
_OVERVIEW_COLUMN_S = 0.04
_MOST_OVERVIEW_COLUMNS = 2**16  # 50 MB, reached at 44 minutes
_PUBLISH_EVERY_S = 0.25  # a view that is done sooner appears whole


@dataclass(frozen=True)
class TileRequest:
    spec: SpectrogramSpec  # with a cell for each pixel
    limits_hz: tuple[float, float]  # of the frequency axis when it is not zoomed
    channel: int  # counting from 1


class Renderer:
    """No method waits. `visible` is the newest request's picture, or an older one's until then.

    Wide views are reduced from `overview`, which is computed once, and narrow ones from the sound.
    """

    def __init__(self, sound: Sound, jobs: Jobs, *, has_overview: bool = True) -> None:
        self._has_overview = has_overview  # a sound that comes with a picture needs none
        self.overview: Tile | None = None
        self.visible: Tile | None = None
        self.sound = sound
        self._jobs = jobs
        self._request: TileRequest | None = None
        self._job: Job | None = None
        self._rendering = threading.Lock()  # a job waits until the one before it has stopped
        self._overview_steps: Iterator[bool] = iter(())  # each job goes on with them

    @property
    def finished(self) -> Tile | None:
        """The newest request's picture, once it is whole."""
        tile, request = self.visible, self._request
        if not (tile and request and tile.is_complete):
            return None
        return tile if (tile.spec, tile.channel) == (request.spec, request.channel) else None

    @property
    def is_busy(self) -> bool:
        return bool(self._job and self._job.is_pending and not self.finished)

    def request(self, request: TileRequest) -> None:
        """Ask for a picture in place of the last. Columns before the sound are left out."""
        spec = request.spec
        before = max(spec.column_at(self.sound.span_s[0]), 0)
        if before >= spec.columns:
            return
        request = replace(request, spec=spec.from_column(before))
        if request != self._request:
            self.stop()
            self._request = request
            self._job = self._jobs.submit(partial(self._render, request))

    def stop(self) -> None:
        if self._job:
            self._job.cancel()

    def _render(self, request: TileRequest) -> None:
        with self._rendering:
            for _ in cancellable(self._steps(request)):
                pass

    def _steps(self, request: TileRequest) -> Iterator[bool]:
        """Do a little of the work at each step: the view first, and then the overview."""
        try:
            if self._has_overview:
                self._renew_overview(request)
            yield from self._fill_view(request.spec, request.channel)
            while next(self._overview_steps, False):
                yield True
        except Exception:
            self.overview = None  # so that the next request tries again
            raise

    def _renew_overview(self, request: TileRequest) -> None:
        (low_hz, high_hz), spec, channel = request.limits_hz, request.spec, request.channel
        start_s, end_s = self.sound.span_s
        columns = min(math.ceil((end_s - start_s) / _OVERVIEW_COLUMN_S), _MOST_OVERVIEW_COLUMNS)
        axis = replace(spec.axis, low_hz=low_hz, high_hz=high_hz, rows=_ROWS)
        whole = SpectrogramSpec((start_s, end_s), columns, axis, spec.plain)
        old = self.overview
        if old and (old.spec.axis, old.spec.plain, old.channel) == (axis, spec.plain, channel):
            return
        envelope = Envelope(whole.span_s, self.sound.rate_hz, columns)
        self.overview = Tile(whole, np.zeros((columns, _ROWS), np.uint8), envelope, channel)
        self._overview_steps = _fill_overview(self.overview, self.sound)

    def _fill_view(self, spec: SpectrogramSpec, channel: int) -> Iterator[bool]:
        fine = replace(spec, axis=replace(spec.axis, rows=max(spec.axis.rows, _ROWS)))
        if (overview := self.overview) and _can_reduce(overview, fine):
            envelope, pieces = overview.envelope, self._reduce(overview, fine)
        else:
            envelope = Envelope(spec.span_s, self.sound.rate_hz, 4 * spec.columns)
            pieces = _compute(fine, self.sound, channel, envelope)
        codes = np.zeros((fine.columns, fine.axis.rows), np.uint8)
        detail, published_s = Tile(fine, codes, envelope, channel), time.perf_counter()
        for piece in pieces:
            detail.append(piece)
            is_due = time.perf_counter() - published_s > _PUBLISH_EVERY_S
            if len(piece) and (is_due or detail.is_complete):
                pixels = for_display(codes[: detail.filled], (detail.filled, spec.axis.rows))
                self.visible = Tile(spec, pixels, envelope, channel, detail.filled, detail)
                published_s = time.perf_counter()
            yield True

    def _reduce(self, overview: Tile, spec: SpectrogramSpec) -> Iterator[LevelCodes]:
        """Yield the loudest of the overview's cells in each column, as the overview fills."""
        edges_s = np.linspace(*spec.span_s, spec.columns + 1) - overview.span_s[0]
        edges = (edges_s / overview.spec.column_s).round().astype(int)
        edges = edges.clip(0, overview.spec.columns)
        done = 0
        while done < spec.columns:
            if overview.filled < edges[-1]:
                next(self._overview_steps, False)
            ready = int(np.searchsorted(edges[1:], overview.filled, side="right"))
            codes = np.zeros((ready - done, _ROWS), np.uint8)
            for column, out in enumerate(codes, done):
                overview.level_codes[edges[column] : edges[column + 1]].max(
                    axis=0, initial=0, out=out
                )
            done = ready
            yield codes


def _can_reduce(overview: Tile, spec: SpectrogramSpec) -> bool:
    """Is the overview fine enough, and has it reached the span?"""
    own = overview.spec
    has_arrived = overview.filled >= own.column_at(spec.span_s[0])
    return own.axis == spec.axis and own.column_s <= spec.column_s and has_arrived


def _fill_overview(overview: Tile, sound: Sound) -> Iterator[bool]:
    for piece in _compute(overview.spec, sound, overview.channel, overview.envelope):
        overview.append(piece)
        yield True


def _compute(
    spec: SpectrogramSpec, sound: Sound, channel: int, envelope: Envelope
) -> Iterator[LevelCodes]:
    def read(start: int, end: int) -> Iterator[FloatArray]:
        return envelope.record(sound.read(channel, start, end), start)

    return map(power_to_codes, span_columns(spec, sound.rate_hz, read))
