"""The scrolling spectrogram, its readout, and the moment or stretch that is looked back at."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage

from app.session.session import Session
from app.ui.analyzer.colourbar import ColourBar, choose_shades
from app.ui.analyzer.handled import HandledPlot
from app.ui.analyzer.markers import draw_chip, pitch_words
from app.ui.analyzer.raster import Raster, colour_table, peak_near, shade_to_dbfs
from app.ui.analyzer.zoom import FrequencyZoom
from app.ui.paint.axes import Axes, Ticks, linear_ticks, upright_hz_ticks, with_hz
from app.ui.paint.ink import Ink
from app.ui.paint.theme import faded
from app.words import clock, number
from app.worker.spectra import BRIGHTEST

_REACH_PX = 3  # from the pointer, that a line attracts it
_SCROLL_EVERY = 3  # columns: history need not move at every frame of the screen
_READ_EVERY = 25  # columns, while the sound moves under the pointer
_FIT_QUANTILES = (0.3, 1.0)  # the noise stays dark


class SpectrogramPlot(HandledPlot):
    """The pixels are a ring as large as the plot, so a frame costs a few columns and one blit."""

    def __init__(self, session: Session, zoom: FrequencyZoom) -> None:
        super().__init__()
        self.cursor_text = ""
        self.colours = ColourBar(session.preferences)
        self.item.layout.addItem(self.colours.item, 2, 3)
        self._session, self._zoom = session, zoom
        self._column_s = 0.01
        self._back = 0  # columns from the right edge to the newest
        self._layout: object = None  # stands for all that `_shades` depends on
        self._raster: Raster | None = None
        self._shades = np.zeros((1, 1), dtype=np.uint8)
        self._pixels, self._table = np.zeros((1, 1), np.uint32), np.zeros(256, np.uint32)
        self._image = QImage()
        self._drawn = 0  # the pixels up to this one are in the ring
        self._blank = 0  # how many of the last of them hold nothing
        self._read = self._followed = 0
        self._dragged_px: tuple[float, float] | None = None

    def refresh(self) -> None:
        session, screen = self._session, self._session.screen
        past, count = screen.past, screen.column_count
        column_s = screen.columns[-1].duration_s if screen.columns else self._column_s
        back, across = 0, round(session.settings.spectrogram_s / column_s)
        if past:  # scroll no further than keeps the moment well in view
            age = len(past.columns) - 1 - past.moment
            back = max(min(self._back, age - across // 10), age - across * 9 // 10, 0)
            back = max(min(back, len(past.columns) - across), 0)
        if (column_s, back) != (self._column_s, self._back):
            self._column_s, self._back = column_s, back
            self.relayout()
        if not session.frozen and 0 < count - self._followed < _SCROLL_EVERY:
            return
        self._followed = count
        self._advance()
        if self.pointer is not None and abs(count - self._read) >= _READ_EVERY:
            self.hover()
        moved = self._drawn if self._blank < self._shades.shape[1] else None
        self.face.redraw_for((moved, past and (past.moment, past.selection)))

    def fit_colours(self) -> None:
        heard = self._shades[(self._shades > 0) & (self._shades <= BRIGHTEST)]
        if heard.size:
            low, high = shade_to_dbfs(np.quantile(heard, _FIT_QUANTILES))
            choose_shades(self._session.preferences, low, high)

    def hover(self) -> None:
        session, point, self.cursor_text = self._session, self.pointer, ""
        self._read = session.screen.column_count
        if point is not None and (age := self._age(point.x())) < len(session.screen.columns):
            column = session.screen.columns[-1 - age]
            ends = [self.axes.y_at(point.y() + way * _REACH_PX) for way in (1, -1)]
            hz, level = peak_near(column, *(map(math.exp, ends) if self._zoom.log else ends))
            ago = f"{number(-age * self._column_s, 2)} s"
            when = clock(column.time_s) if session.inputs.player else ago
            pitch = pitch_words(hz, session.config.tuning, self.look.naming)
            dbfs = f"{number(level, 0)} dBFS" if column.shades.any() else "silence"
            self.cursor_text = f"{when}   {pitch}   {dbfs}"
        self.face.update()

    def click(self, point: QPointF) -> None:
        if past := self._session.screen.past:
            self._session.screen.look_back(len(past.columns) - 1 - self._age(point.x()))

    def drag(self, start: QPointF, before: QPointF, now: QPointF, *, done: bool) -> None:
        if start.x() < 0:
            self._zoom.pan((now.y() - before.y()) / self.axes.rect.height())
            return
        self._session.screen.set_frozen(True)
        self._dragged_px = None if done else (start.x(), now.x())
        if done and (past := self._session.screen.past):
            ends = (len(past.columns) - 1 - self._age(point.x()) for point in (start, now))
            self._session.screen.look_back(*ends)
        self.face.update()

    def wheel(self, point: QPointF, steps: float, *, modified: bool) -> None:
        value = self.axes.y_at(point.y())
        self._zoom.scale(steps, math.exp(value) if self._zoom.log else value)

    def layout_axes(self, rect: QRectF, em: float) -> tuple[Axes, Ticks, Ticks]:
        settings, range_hz, log = self._session.settings, self._zoom.range_hz, self._zoom.log
        width, height = round(rect.width()), round(rect.height() * self.devicePixelRatioF())
        per_pixel = settings.spectrogram_s / self._column_s / width
        if self._layout != (
            layout := (width, height, per_pixel, range_hz, log, settings.pitch_line)
        ):
            self._layout = layout
            self._raster = Raster(range_hz, height, per_pixel, log=log, pitch=settings.pitch_line)
            self._shades = np.zeros((height, width), dtype=np.uint8)
            self._drawn = self._raster.end(self._session.screen.column_count - self._back) - width
        self._table = colour_table(self.look.theme, settings.shade_range_dbfs)
        self._pixels = self._table[self._shades]
        self._image = QImage(self._pixels.data, width, height, QImage.Format.Format_RGB32)
        self.colours.configure(self.look, rect.height())
        end_s = -self._back * self._column_s
        range_s = (end_s - settings.spectrogram_s, end_s)
        x_ticks = linear_ticks(*range_s, rect.width() / (6 * em))
        y_range, y_ticks = upright_hz_ticks(range_hz, rect.height() / (1.6 * em), log=log)
        axes = Axes(rect, range_s, y_range)
        return (
            axes,
            [(s, f"{text} s" if s else "now") for s, text in x_ticks if axes.x(s) > em],
            [tick for tick in with_hz(y_ticks) if axes.y(tick[0]) < rect.bottom() - em / 2],
        )

    def draw(self, ink: Ink) -> None:
        self._advance()
        (height, width), rect, theme = self._pixels.shape, self.axes.rect, ink.theme
        seam = self._drawn % width
        for source, length, left in ((seam, width - seam, 0), (0, seam, width - seam)):
            if length:
                target = QRectF(left, 0, length, rect.height())
                ink.painter.drawImage(target, self._image, QRectF(source, 0, length, height))
        ends = self._dragged_px
        if not ends and (past := self._session.screen.past) and past.looked_back:
            first = past.selection[0] - 1 if past.selection else past.moment
            ends = self.axes.x(-past.age_s(first)), self.axes.x(-past.age_s(past.moment))
        if ends:
            first_x, last_x = sorted(ends)
            if first_x < last_x:
                sides = [
                    rect.adjusted(0, 0, first_x - rect.width(), 0),
                    rect.adjusted(last_x, 0, 0, 0),
                ]
                ink.boxes([side for side in sides if side.width() > 0], faded(theme.panel, 0.5))
            for x in ends:
                ink.line(x, 0, x, rect.height(), theme.accent, 1.5)
        if self.cursor_text and (point := self.pointer) is not None:
            high = point.y() > rect.center().y()
            y = 1.1 * ink.em if high else rect.bottom() - 1.1 * ink.em
            draw_chip(ink, rect, point.x(), y, self.cursor_text)

    def _age(self, x: float) -> int:
        """Return how many columns lie between a pixel's and the newest."""
        return max(round(-self.axes.x_at(max(x, 0)) / self._column_s), 0)

    def _advance(self) -> None:
        if not self._raster:
            return
        screen, width = self._session.screen, self._shades.shape[1]
        end = self._raster.end(screen.column_count - self._back)
        if end != self._drawn:
            pixels = range(self._drawn if end - width < self._drawn < end else end - width, end)
            shades = self._raster.shades(screen.columns, screen.column_count, pixels).T[::-1]
            places = np.arange(pixels.start, end) % width
            self._shades[:, places], self._pixels[:, places] = shades, self._table[shades]
            self._blank = 0 if shades.any() else min(self._blank, width) + len(pixels)
            self._blank *= len(pixels) < width  # a whole new picture must be shown once
            self._drawn = end
