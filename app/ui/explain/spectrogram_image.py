"""A spectrogram as a small image that a slide stretches, with lines that the back row can see."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtGui import QColor, QImage

from app.ui.paint.theme import Theme
from app.ui.plots.colour_table import colour_table
from app.worker.level_codes import CODE_RANGE_DBFS, CODES_PER_DB, LevelCodes, power_to_codes
from app.worker.spans import make_spectrogram
from dspcore import FrequencyAxis
from dspcore.arrays import FloatArray

RANGE_HZ = (55.0, 9000.0)  # a whistle then lies under the headline, and not behind it
ROWS = 480
AXIS = FrequencyAxis(*RANGE_HZ, ROWS)
_STILL_S = 1.5
_STILL_COLUMN_S = 0.005
_CUT_S = 0.08  # is left out at the end, where the cut through the sound would draw a click
_SPAN_DB = 55.0  # of the colours, under the loudest cell: a room's noise stays dark
_LEAST_TOP_DBFS = -45.0  # of the colours; in a quiet room they go no lower
_TOP_STEP_DB = 6.0
_SHADED_SHARE = 0.24  # of the height, from the top, fades out behind the headline


@dataclass(frozen=True, eq=False)
class SpectrogramImage:
    level_codes: LevelCodes  # (down, across)
    is_still: bool

    @classmethod
    def of_samples(cls, samples: FloatArray, rate_hz: float) -> "SpectrogramImage":
        """Return a still picture of the end of a sound."""
        rows = rows_below_nyquist(rate_hz)
        axis = FrequencyAxis(RANGE_HZ[0], float(AXIS.edges_hz[rows]), rows)
        stream = make_spectrogram(rate_hz, axis, None, _STILL_COLUMN_S)
        samples = samples[-round(_STILL_S * rate_hz) :]
        power = np.concatenate([stream.process(samples), stream.flush()])
        codes = power_to_codes(power[: -round(_CUT_S / _STILL_COLUMN_S)])
        return cls(for_slide(np.pad(codes, ((0, 0), (0, ROWS - rows)))), is_still=True)

    def image(self, theme: Theme) -> QImage:
        steps = np.ceil(float(self.level_codes.max()) / CODES_PER_DB / _TOP_STEP_DB)
        top_dbfs = max(CODE_RANGE_DBFS[0] + steps * _TOP_STEP_DB, _LEAST_TOP_DBFS)
        table = colour_table(theme, (top_dbfs - _SPAN_DB, top_dbfs))
        rows, columns = self.level_codes.shape
        image = QImage(columns, rows, QImage.Format.Format_RGB32)
        colours = [QColor(*colour).rgb() for colour in table.view(np.uint8).reshape(-1, 4).tolist()]
        pixels = np.frombuffer(image.bits(), np.uint32).reshape(rows, columns)
        np.array(colours, np.uint32).take(self.level_codes, out=pixels, mode="clip")
        return image


def rows_below_nyquist(rate_hz: float) -> int:
    return int(np.count_nonzero(AXIS.edges_hz[1:] <= rate_hz / 2))


def for_slide(codes: LevelCodes) -> LevelCodes:
    """Turn columns into an image, with thick lines and a faded top."""
    rows = np.pad(codes.T[::-1].astype(float), ((2, 2), (0, 0)))
    glow = np.maximum(rows[:-4], rows[4:]) - 0.35 * _SPAN_DB * CODES_PER_DB
    thick = np.maximum.reduce([rows[1:-3], rows[2:-2], rows[3:-1], glow])
    shade = (2.5 * (1 - np.arange(ROWS) / (_SHADED_SHARE * ROWS))).clip(0, 1)
    shaded = thick - _SPAN_DB * CODES_PER_DB * shade[:, np.newaxis]
    return np.ascontiguousarray(shaded.clip(0), np.uint8)
