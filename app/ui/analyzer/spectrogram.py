"""The scrolling spectrogram: one pixel column for every frame."""

import math
from itertools import islice

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage

from app.session.session import Session
from app.ui.paint.axes import Axes, Ticks, hz_ticks, linear_ticks, with_hz
from app.ui.paint.ink import Ink
from app.ui.paint.plot import Plot
from app.words import number
from app.worker.spectra import LOWEST_HZ, ROWS


def colour_table(stops: tuple[str, ...]) -> NDArray[np.uint32]:
    """Return 256 opaque pixels that run through the theme's shades."""
    channels = np.array([[QColor(s).red(), QColor(s).green(), QColor(s).blue()] for s in stops])
    where = np.linspace(0, len(stops) - 1, 256)
    red, green, blue = (
        np.interp(where, np.arange(len(stops)), channel).round().astype(np.uint32)
        for channel in channels.T
    )
    return np.asarray(0xFF000000 | red << 16 | green << 8 | blue, dtype=np.uint32)


class SpectrogramPlot(Plot):
    """The pixels are a ring as large as the plot, so a frame costs a few columns and one blit."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._format = (0.01, 24000.0)  # seconds a column, and the top frequency
        self._pixels = np.zeros((1, 1), dtype=np.uint32)
        self._image = QImage()
        self._table = np.zeros(256, dtype=np.uint32)
        self._row_starts = np.zeros(1, dtype=int)
        self._drawn = 0  # the session's column count that the pixels show

    def refresh(self) -> None:
        if columns := self._session.columns:
            newest = (columns[-1].duration_s, columns[-1].top_hz)
            if newest != self._format:
                self._format = newest
                self.relayout()
        self.face.redraw_for(self._session.column_count)

    def layout_axes(self, rect: QRectF, em: float) -> tuple[Axes, Ticks, Ticks]:
        (column_s, top_hz), width = self._format, round(rect.width())
        height = round(rect.height() * self.devicePixelRatioF())
        self._table = colour_table(self.look.theme.shades)
        self._pixels = np.full((height, width), self._table[0], dtype=np.uint32)
        self._image = QImage(self._pixels.data, width, height, QImage.Format.Format_RGB32)
        self._row_starts = np.arange(height) * ROWS // height
        self._drawn = self._session.column_count - width
        span_s = width * column_s
        x_ticks = linear_ticks(-span_s, 0, rect.width() / (6 * em))
        y_ticks = hz_ticks(1.5 * LOWEST_HZ, top_hz, rect.height() / (1.6 * em), log=True)
        return (
            Axes(rect, (-span_s, 0), (math.log(LOWEST_HZ), math.log(top_hz))),
            [(s, f"{number(s, 0)} s" if s else "now") for s, _ in x_ticks if s == round(s)],
            [(math.log(hz), text) for hz, text in with_hz(y_ticks)],
        )

    def draw(self, ink: Ink) -> None:
        (height, width), count = self._pixels.shape, self._session.column_count
        new = min(count - self._drawn, width)
        if new > 0:
            shades = np.zeros((new, ROWS), dtype=np.uint8)  # newest first
            for age, column in enumerate(islice(reversed(self._session.columns), new)):
                shades[age] = column.shades
            rows = np.maximum.reduceat(shades, self._row_starts, axis=1)
            self._pixels[::-1, (count - 1 - np.arange(new)) % width] = self._table[rows.T]
            self._drawn = count
        seam, shown = count % width, self.axes.rect.height()
        for source, length, left in ((seam, width - seam, 0), (0, seam, width - seam)):
            if length:
                ink.painter.drawImage(
                    QRectF(left, 0, length, shown), self._image, QRectF(source, 0, length, height)
                )
