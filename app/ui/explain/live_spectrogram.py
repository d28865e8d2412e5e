"""The spectrogram of the sound that arrives now, which opens the talk."""

import numpy as np

from app.formats.spectrogram import SpectrogramSpec
from app.session.timeline.timeline import Timeline
from app.ui.explain.spectrogram_image import (
    AXIS,
    ROWS,
    SpectrogramImage,
    for_slide,
    rows_below_nyquist,
)
from app.worker.live_tile import LiveTile
from app.worker.raster import Raster
from dspcore import Frame

_COLUMNS = 640  # a column is one frame of the analysis: 10 ms


class LiveSpectrogram:
    """It shows the timeline's newest tile. A frozen frame is drawn from its own samples."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self._raster = Raster()
        self._picture = SpectrogramImage(np.zeros((ROWS, _COLUMNS), np.uint8), is_still=False)
        self._frozen_on: Frame | None = None

    def update(self) -> SpectrogramImage:
        """Return the same object as before, if nothing has changed."""
        if self._timeline.frozen and self._timeline.shown:
            self._freeze(self._timeline.shown.frame)
        else:
            self._follow(self._timeline.history.tile)
        return self._picture

    def _freeze(self, frame: Frame) -> None:
        if not (self._frozen_on and self._frozen_on.samples is frame.samples):
            self._frozen_on = frame
            self._picture = SpectrogramImage.of_samples(frame.samples, frame.rate_hz)
            self._raster = Raster()  # so that all of it is painted when the sound goes on

    def _follow(self, tile: LiveTile | None) -> None:
        self._frozen_on = None
        # The newest batch of columns may not be written yet, and would flicker.
        unwritten = self._timeline.column_batch
        end, column_s = (tile.count - unwritten, tile.column_s) if tile else (0, 1.0)
        spec = SpectrogramSpec(((end - _COLUMNS) * column_s, end * column_s), _COLUMNS, AXIS)
        if change := self._raster.update([tile] if tile else [], spec):
            fresh = self._raster.codes[-change.fresh :].copy()
            fresh[:, rows_below_nyquist(self._timeline.rate_hz) :] = 0
            kept = self._picture.level_codes[:, change.shift :][:, : _COLUMNS - change.fresh]
            self._picture = SpectrogramImage(np.hstack([kept, for_slide(fresh)]), is_still=False)
