"""The spectrogram that opens the talk, as a small image that a slide stretches."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtGui import QColor, QImage

from app.session.timeline.screen import Screen
from app.ui.paint.theme import Theme
from app.ui.plots.raster import Raster, colour_table
from app.worker.level_codes import CODE_RANGE_DBFS, CODES_PER_DB, LevelCodes, power_to_codes
from app.worker.spans import make_spectrogram
from dspcore import Frame, FrequencyAxis
from dspcore.frame import Note

RANGE_HZ = (55.0, 9000.0)  # a whistle then lies under the headline, and not behind it
_COLUMNS, _ROWS = 640, 480  # a column is one frame of the analysis: 10 ms
_AXIS = FrequencyAxis(*RANGE_HZ, _ROWS)
_UNWRITTEN_COLUMNS = 8  # the worker fills the newest in batches, so they would flicker
_FROZEN_S, _FROZEN_COLUMN_S = 1.5, 0.01
_SPAN_DB = 55.0  # of the colours, under the loudest cell: a room's noise stays dark
_LEAST_TOP_DBFS = -45.0  # of the colours; in a quiet room they go no lower
_TOP_STEP_DB = 6.0
_SHADED_SHARE = 0.24  # of the height, from the top, fades out behind the headline


@dataclass(frozen=True, eq=False)
class LiveSound:
    """What the opening shows: the last seconds, and the notes that the talk will be about."""

    level_codes: LevelCodes  # (down, across)
    top_dbfs: float
    notes: tuple[Note, ...]
    is_frozen: bool

    def image(self, theme: Theme) -> QImage:
        table = colour_table(theme, (self.top_dbfs - _SPAN_DB, self.top_dbfs))
        rows, columns = self.level_codes.shape
        image = QImage(columns, rows, QImage.Format.Format_RGB32)
        colours = [QColor(*colour).rgb() for colour in table.view(np.uint8).reshape(-1, 4).tolist()]
        pixels = np.frombuffer(image.bits(), np.uint32).reshape(rows, columns)
        np.array(colours, np.uint32).take(self.level_codes, out=pixels, mode="clip")
        return image


class LiveSpectrogram:
    """It scrolls with the screen's history. A frozen frame is drawn from its own samples."""

    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._raster = Raster(RANGE_HZ, _ROWS, 1.0, log=True)
        self._codes: LevelCodes = np.zeros((_ROWS, _COLUMNS), np.uint8)
        self._end = self._finished = -_COLUMNS  # columns drawn, and those that will not change
        self._frozen_on: Frame | None = None
        self._sound: LiveSound | None = None

    def update(self, frame: Frame) -> LiveSound:
        """Return the picture for the talk's frame: the same object, if nothing has changed."""
        old, notes = self._sound, frame.notes
        if self._screen.frozen:
            self._freeze(frame)
        else:
            self._scroll()
        if old and old.level_codes is self._codes and old.notes == notes:
            return old
        steps = np.ceil(float(self._codes.max()) / CODES_PER_DB / _TOP_STEP_DB)
        top_dbfs = max(CODE_RANGE_DBFS[0] + steps * _TOP_STEP_DB, _LEAST_TOP_DBFS)
        self._sound = LiveSound(self._codes, top_dbfs, notes, self._frozen_on is not None)
        return self._sound

    def _freeze(self, frame: Frame) -> None:
        if self._frozen_on and self._frozen_on.samples is frame.samples:
            return
        self._frozen_on, rate_hz = frame, frame.rate_hz
        rows = _rows_below_nyquist(rate_hz)
        axis = FrequencyAxis(RANGE_HZ[0], float(_AXIS.edges_hz[rows]), rows)
        stream = make_spectrogram(rate_hz, axis, None, _FROZEN_COLUMN_S)
        samples = frame.samples[-round(_FROZEN_S * rate_hz) :]
        power = np.concatenate([stream.process(samples), stream.flush()])[:-_UNWRITTEN_COLUMNS]
        self._codes = _for_slide(np.pad(power_to_codes(power), ((0, 0), (0, _ROWS - rows))))

    def _scroll(self) -> None:
        screen, count = self._screen, self._screen.column_count
        end = count - _UNWRITTEN_COLUMNS
        if end == self._end and not self._frozen_on:
            return
        first = end - _COLUMNS
        if not self._frozen_on:
            first = max(min(self._finished, self._end), first)
        codes, _ = self._raster.sample(screen.columns, count, range(first, end))
        codes[:, _rows_below_nyquist(screen.rate_hz) :] = 0
        kept = self._codes[:, end - self._end :][:, : _COLUMNS - len(codes)]
        self._codes = np.hstack([kept, _for_slide(codes)])
        self._end, self._finished, self._frozen_on = end, count - screen.unfinished_columns, None


def _rows_below_nyquist(rate_hz: float) -> int:
    return int(np.count_nonzero(_AXIS.edges_hz[1:] <= rate_hz / 2))


def _for_slide(codes: LevelCodes) -> LevelCodes:
    """Turn columns into an image, with lines that the back row can see and a faded top."""
    rows = np.pad(codes.T[::-1].astype(float), ((2, 2), (0, 0)))
    glow = np.maximum(rows[:-4], rows[4:]) - 0.35 * _SPAN_DB * CODES_PER_DB
    thick = np.maximum.reduce([rows[1:-3], rows[2:-2], rows[3:-1], glow])
    shade = (2.5 * (1 - np.arange(_ROWS) / (_SHADED_SHARE * _ROWS))).clip(0, 1)
    shaded = thick - _SPAN_DB * CODES_PER_DB * shade[:, np.newaxis]
    return np.ascontiguousarray(shaded.clip(0), np.uint8)
