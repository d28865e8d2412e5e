"""The thread that computes the visible part of a file's picture, and an overview of all of it."""

import logging
import math
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from app.audio.files.excerpt import channel_blocks, probe_loudest_channel
from app.audio.files.reader import SoundFile
from app.errors import UserError
from app.formats.spectrogram import SpectrogramSpec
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

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Viewport:
    spec: SpectrogramSpec  # with a cell for each pixel
    limits_hz: tuple[float, float]  # of the frequency axis when it is not zoomed
    channel: int | None  # None is the loudest


class FileRenderer:
    """No method waits. `visible` is the newest viewport's picture, or an older one's until then.

    Wide views are reduced from `overview`, which is computed once, and narrow ones from the sound.
    """

    def __init__(self, path: str) -> None:
        self.overview: Tile | None = None
        self.visible: Tile | None = None
        self.loudest_channel: int | None = None  # once it is known
        self.notifications: list[str] = []
        self._path = path
        self._wanted: Viewport | None = None
        self._overview_steps: Iterator[bool] = iter(())
        self._woken, self._stopping = threading.Event(), threading.Event()
        self._woken.set()  # to find the loudest channel
        self.thread = threading.Thread(target=self._run, name="file picture", daemon=True)
        self.thread.start()

    def request(self, viewport: Viewport) -> None:
        if viewport != self._wanted:
            self._wanted = viewport
            self._woken.set()

    def stop(self) -> None:
        self._stopping.set()
        self._woken.set()

    def _run(self) -> None:
        while self._woken.wait() and not self._stopping.is_set():
            try:
                # Each keeps its own place in the file, so that the overview can pause and go on.
                with SoundFile(self._path) as for_views, SoundFile(self._path) as for_overview:
                    self.loudest_channel = self.loudest_channel or probe_loudest_channel(for_views)
                    self._serve(for_views, for_overview)
            except UserError as error:
                self._fail(str(error))
            except Exception as error:
                log.exception("The file's picture failed")
                self._fail(f"The file's spectrogram hit a fault ({error!r}).")

    def _fail(self, message: str) -> None:
        """The next request tries again."""
        self._woken.clear()
        if self._stopping.is_set():
            self._woken.set()
        self.notifications.append(message)
        self.overview = None

    def _serve(self, for_views: SoundFile, for_overview: SoundFile) -> None:
        steps: Iterator[bool] = iter(())
        while not self._stopping.is_set():
            if self._woken.is_set():
                self._woken.clear()
                if viewport := self._wanted:
                    channel = viewport.channel or self.loudest_channel or 1
                    self._renew_overview(for_overview, viewport, channel)
                    steps = self._fill_view(for_views, viewport.spec, channel)
            elif not (next(steps, False) or next(self._overview_steps, False)):
                self._woken.wait()

    def _renew_overview(self, sound: SoundFile, viewport: Viewport, channel: int) -> None:
        (low_hz, high_hz), spec = viewport.limits_hz, viewport.spec
        columns = min(math.ceil(sound.duration_s / _OVERVIEW_COLUMN_S), _MOST_OVERVIEW_COLUMNS)
        axis = replace(spec.axis, low_hz=low_hz, high_hz=high_hz, rows=_ROWS)
        whole = SpectrogramSpec((0.0, sound.duration_s), columns, axis, spec.plain)
        old = self.overview
        if old and (old.spec.axis, old.spec.plain, old.channel) == (axis, spec.plain, channel):
            return
        envelope = Envelope(whole.span_s, sound.rate_hz, columns)
        self.overview = Tile(whole, np.zeros((columns, _ROWS), np.uint8), envelope, channel)
        self._overview_steps = _fill_overview(self.overview, sound, channel)

    def _fill_view(self, sound: SoundFile, spec: SpectrogramSpec, channel: int) -> Iterator[bool]:
        """Do a little of the work at each step."""
        fine = replace(spec, axis=replace(spec.axis, rows=max(spec.axis.rows, _ROWS)))
        if (overview := self.overview) and _can_reduce(overview, fine):
            envelope, pieces = overview.envelope, self._reduce(overview, fine)
        else:
            envelope = Envelope(spec.span_s, sound.rate_hz, 4 * spec.columns)
            pieces = _compute(fine, sound, channel, envelope)
        codes = np.zeros((fine.columns, fine.axis.rows), np.uint8)
        detail, published_s = Tile(fine, codes, envelope, channel), time.monotonic()
        for piece in pieces:
            detail.append(piece)
            is_due = time.monotonic() - published_s > _PUBLISH_EVERY_S
            if len(piece) and (is_due or detail.is_complete):
                pixels = for_display(codes[: detail.filled], (detail.filled, spec.axis.rows))
                self.visible = Tile(spec, pixels, envelope, channel, detail.filled, detail)
                published_s = time.monotonic()
            yield True

    def _reduce(self, overview: Tile, spec: SpectrogramSpec) -> Iterator[LevelCodes]:
        """Yield the loudest of the overview's cells in each column, as the overview fills."""
        edges = np.linspace(*spec.span_s, spec.columns + 1) / overview.spec.column_s
        edges = edges.round().astype(int).clip(0, overview.spec.columns)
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
    has_arrived = overview.filled >= math.floor(spec.span_s[0] / own.column_s)
    return own.axis == spec.axis and own.column_s <= spec.column_s and has_arrived


def _fill_overview(overview: Tile, sound: SoundFile, channel: int) -> Iterator[bool]:
    for piece in _compute(overview.spec, sound, channel, overview.envelope):
        overview.append(piece)
        yield True


def _compute(
    spec: SpectrogramSpec, sound: SoundFile, channel: int, envelope: Envelope
) -> Iterator[LevelCodes]:
    def read(start: int, end: int) -> Iterator[FloatArray]:
        return envelope.record(channel_blocks(sound, channel, start, end), start)

    return map(power_to_codes, span_columns(spec, sound.rate_hz, read))
