"""A true strobe: bands placed by the sound's phase against the target."""

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.paint.canvas import Canvas
from app.ui.paint.ink import RIGHT, Ink
from app.ui.paint.theme import faded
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
        self.redraw_for((colour, orders, self.turns.tolist(), self._strengths.any()))

    def draw(self, ink: Ink, rect: QRectF) -> None:
        area = rect.adjusted(4.3 * ink.em, 0.4 * ink.em, -1.4 * ink.em, -0.4 * ink.em)
        height = area.height() / len(self.orders)
        for band, order in enumerate(self.orders):
            top, strength = area.top() + band * height, float(self._strengths[band])
            period = area.width() / (_STRIPES * order)  # so that every band moves at one speed
            lefts = area.left() + (np.arange(-1, _STRIPES * order) + self.turns[band]) * period
            stripes = [QRectF(x, top + 1, period / 2, height - 2) & area for x in lefts.tolist()]
            heard = strength >= _FAINTEST
            colour = faded(self._colour, round(0.4 + 0.6 * strength**0.5, 1)) if heard else None
            ink.boxes(stripes, colour or ink.theme.grid)
            size = min(0.9, 0.9 * height / ink.em)
            x = area.left() - ink.em / 2
            ink.text(x, top + height / 2, f"{order} × f", ink.theme.muted, size, RIGHT)
