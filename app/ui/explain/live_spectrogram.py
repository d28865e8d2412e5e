"""The spectrogram of the sound that arrives now, which opens the talk."""

import numpy as np

from app.session.timeline.screen import Screen
from app.ui.explain.spectrogram_image import (
    RANGE_HZ,
    ROWS,
    SpectrogramImage,
    for_slide,
    rows_below_nyquist,
)
from app.ui.plots.raster import Raster
from dspcore import Frame

_COLUMNS = 640  # a column is one frame of the analysis: 10 ms
_UNWRITTEN_COLUMNS = 8  # the worker fills the newest in batches, so they would flicker


class LiveSpectrogram:
    """It scrolls with the screen's history. A frozen frame is drawn from its own samples."""

    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._raster = Raster(RANGE_HZ, ROWS, 1.0, log=True)
        self._picture = SpectrogramImage(np.zeros((ROWS, _COLUMNS), np.uint8), is_still=False)
        self._end = self._finished = -_COLUMNS  # columns drawn, and those that will not change
        self._frozen_on: Frame | None = None

    def update(self) -> SpectrogramImage:
        """Return the same object as before, if nothing has changed."""
        if self._screen.frozen and self._screen.shown:
            self._freeze(self._screen.shown.frame)
        else:
            self._scroll()
        return self._picture

    def _freeze(self, frame: Frame) -> None:
        if not (self._frozen_on and self._frozen_on.samples is frame.samples):
            self._frozen_on = frame
            self._picture = SpectrogramImage.of_samples(frame.samples, frame.rate_hz)

    def _scroll(self) -> None:
        screen, count = self._screen, self._screen.column_count
        end = count - _UNWRITTEN_COLUMNS
        if end == self._end and not self._frozen_on:
            return
        first = end - _COLUMNS
        if not self._frozen_on:
            first = max(min(self._finished, self._end), first)
        codes, _ = self._raster.sample(screen.columns, count, range(first, end))
        codes[:, rows_below_nyquist(screen.rate_hz) :] = 0
        kept = self._picture.level_codes[:, end - self._end :][:, : _COLUMNS - len(codes)]
        self._picture = SpectrogramImage(np.hstack([kept, for_slide(codes)]), is_still=False)
        self._end, self._finished, self._frozen_on = end, count - screen.unfinished_columns, None
