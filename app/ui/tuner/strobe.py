"""A true strobe: bands placed by the sound's phase against the target."""

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.paint.canvas import Canvas
from app.ui.paint.ink import RIGHT, Ink
from app.ui.paint.theme import BASE_FONT_PX, faded
from dspcore import Frame
from dspcore.fourier.phase import STROBE_HARMONICS, partial_strobe, strobe
from dspcore.measure.inharmonicity import partial_ratio
from dspcore.music.stretch import Stretch

_STRIPES = 6  # across the fundamental's band
_FAINTEST = 0.02  # a partial under this share of the strongest has only noise for a phase


class Strobe(Canvas):
    """The stripes drift left when flat and right when sharp, and stand still in tune."""

    def __init__(self) -> None:
        super().__init__()
        self.orders: tuple[int, ...] = STROBE_HARMONICS
        self.turns, self._strengths = np.zeros((2, len(self.orders)))
        self._colour = ""
        self._stripes: object = None  # stands for them as last asked for

    def show_frame(self, frame: Frame | None, colour: str, stretch: Stretch | None) -> None:
        """A piano, which has a `stretch`, gets one band: the partial that the needle follows."""
        orders: tuple[int, ...] = STROBE_HARMONICS
        if stretch:
            orders = (frame.partial,) if frame and frame.target else self.orders[:1]
        if orders != self.orders:
            self.orders, self.turns = orders, np.zeros(len(orders))
        self._colour, self._strengths = colour, np.zeros(len(orders))
        if frame and (target := frame.target):
            if stretch:
                ratio = float(partial_ratio(frame.partial, stretch.b(target.midi)))
                phasors = partial_strobe(
                    frame.samples, target.hz, ratio, frame.time_s, frame.rate_hz
                )
            else:
                phasors = strobe(frame.samples, target.hz, frame.time_s, frame.rate_hz)
            self._strengths = np.abs(phasors) / (np.abs(phasors).max() or 1)
            heard = self._strengths >= _FAINTEST
            self.turns = np.where(heard, np.angle(phasors) / (2 * np.pi) % 1, self.turns)
        self.redraw_for(orders)
        if self._stripes != (stripes := (colour, self.turns.tolist(), self._strengths.any())):
            self._stripes = stripes
            self.update(self._area().toAlignedRect())

    def draw(self, ink: Ink, rect: QRectF) -> None:
        area = self._area()
        height, left, width = area.height() / len(self.orders), area.left(), area.width()
        bands = zip(self.orders, self.turns.tolist(), self._strengths.tolist(), strict=True)
        for band, (order, turn, strength) in enumerate(bands):
            top = area.top() + band * height
            period = width / (_STRIPES * order)  # so that every band moves at one speed
            edges = (np.arange(-1, _STRIPES * order, 0.5) + turn) * period
            edges = np.minimum(np.maximum(edges, 0), width) + left
            heard = strength >= _FAINTEST
            colour = faded(self._colour, round(0.4 + 0.6 * strength**0.5, 1)) if heard else None
            ink.stripes(edges, top + 1, height - 2, colour or ink.theme.grid)
            if self.exposed.left() < left - 1:
                size = min(0.9, 1.15 * height / ink.em)
                x = left - ink.em / 2
                ink.text(x, top + height / 2, f"{order} × f", ink.theme.muted, size, RIGHT)

    def _area(self) -> QRectF:
        em = BASE_FONT_PX * self.look.scale
        return QRectF(self.rect()).adjusted(4.3 * em, 0.4 * em, -1.4 * em, -0.4 * em)
