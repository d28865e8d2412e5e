"""A strobe display, driven by the measured phase of each partial against the target."""

import cmath
from typing import NamedTuple

from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QResizeEvent

from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import RIGHT, Painter
from app.ui.paint.theme import BASE_FONT_PX, Style, faded
from dspcore import Frame
from dspcore.fourier.phase import STROBE_HARMONICS, partial_strobe, strobe
from dspcore.music.notes import overtone_midi
from dspcore.music.stretch import Stretch
from dspcore.sinusoids.series import partial_ratio

_STRIPES = 6  # across the fundamental's band
_FAINTEST = 0.02  # a partial under this share of the strongest has only noise for a phase


class _Band(NamedTuple):
    period_px: float
    shift_px: int
    colour: str


class Strobe(Canvas):
    """The stripes drift left when flat and right when sharp, and stand still in tune."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Strobe")
        self.orders: tuple[int, ...] = STROBE_HARMONICS
        self.turns = [0.0] * len(self.orders)
        self._colours = [""] * len(self.orders)  # empty for a partial that is not heard
        self._midi: int | None = None  # the last target, whose overtones name the bands
        self._area = QRect()
        self._bands = list[_Band]()

    def set_paint_style(self, style: Style) -> None:
        super().set_paint_style(style)
        self._lay_out()

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._lay_out()

    def show_frame(self, frame: Frame | None, colour: str, stretch: Stretch | None) -> None:
        """A piano, which has a `stretch`, gets one band: the partial that the needle follows."""
        orders: tuple[int, ...] = STROBE_HARMONICS
        if stretch:
            orders = (frame.partial,) if frame and frame.target else self.orders[:1]
        if orders != self.orders:
            self.orders, self.turns = orders, [0.0] * len(orders)
        if frame and frame.target:
            self._midi = frame.target.midi
        self._colours = [""] * len(orders)
        phasors = _phasors(frame, stretch) if frame else []
        strongest = max(map(abs, phasors), default=0) or 1
        for band, phasor in enumerate(phasors):
            if (strength := abs(phasor) / strongest) >= _FAINTEST:
                self.turns[band] = cmath.phase(phasor) / cmath.tau % 1
                self._colours[band] = faded(colour, round(0.4 + 0.6 * strength**0.5, 1))
        self._move_bands()

    def draw(self, painter: Painter, rect: QRectF) -> None:
        area = self._area
        left = area.left()
        top = area.top()
        width = area.width()
        height = area.height() // len(self._bands)
        for order, band in zip(self.orders, self._bands, strict=True):
            painter.stripes(QRect(left, top + 1, width, height - 2), *band)
            if self._midi is not None:
                x = left - painter.em / 2
                y = top + height / 2
                size = min(0.9, 1.15 * height / painter.em)
                name = painter.style.naming.note(overtone_midi(self._midi, order))
                painter.text(x, y, name, painter.theme.muted, size, RIGHT)
            top += height

    def _lay_out(self) -> None:
        em = BASE_FONT_PX * self.paint_style.scale
        self._area = QRectF(self.rect()).adjusted(4.3 * em, 0.4 * em, -1.4 * em, -0.4 * em).toRect()
        self._move_bands()

    def _move_bands(self) -> None:
        first_px, bands = max(self._area.width(), 1) / _STRIPES, []
        for order, turn, colour in zip(self.orders, self.turns, self._colours, strict=True):
            period_px = first_px / order  # so that every band moves at one speed
            bands.append(
                _Band(period_px, round(turn * period_px), colour or self.paint_style.theme.grid)
            )
        self._bands = bands
        self.redraw_for((bands, self.orders, self._midi))


def _phasors(frame: Frame, stretch: Stretch | None) -> list[complex]:
    if not (target := frame.target):
        return []
    if not stretch:
        return strobe(frame.samples, target.hz, frame.time_s, frame.rate_hz)
    ratio = float(partial_ratio(frame.partial, stretch.b(target.midi)))
    return partial_strobe(frame.samples, target.hz, ratio, frame.time_s, frame.rate_hz)
