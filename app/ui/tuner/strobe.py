"""A true strobe: bands placed by the sound's phase against the target."""

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.paint.canvas import Canvas
from app.ui.paint.ink import RIGHT, Ink
from app.ui.paint.theme import faded
from dspcore import Frame
from dspcore.fourier.phase import STROBE_HARMONICS, strobe

_STRIPES = 6  # across the fundamental's band
_FAINTEST = 0.02  # a partial under this share of the strongest has only noise for a phase


class Strobe(Canvas):
    """The stripes drift left when flat and right when sharp, and stand still in tune."""

    def __init__(self) -> None:
        super().__init__()
        self.turns = np.zeros(len(STROBE_HARMONICS))
        self._strengths = np.zeros(len(STROBE_HARMONICS))
        self._colour = ""

    def show_frame(self, frame: Frame | None, colour: str) -> None:
        self._colour = colour
        self._strengths = np.zeros(len(STROBE_HARMONICS))
        if frame and frame.target:
            phasors = strobe(frame.samples, frame.target.hz, frame.time_s, frame.rate_hz)
            self._strengths = np.abs(phasors) / (np.abs(phasors).max() or 1)
            heard = self._strengths >= _FAINTEST
            self.turns = np.where(heard, np.angle(phasors) / (2 * np.pi) % 1, self.turns)
        self.redraw_for((colour, self.turns.tolist(), self._strengths.any()))

    def draw(self, ink: Ink, rect: QRectF) -> None:
        area = rect.adjusted(4.3 * ink.em, 0.4 * ink.em, -1.4 * ink.em, -0.4 * ink.em)
        height = area.height() / len(STROBE_HARMONICS)
        for band, order in enumerate(STROBE_HARMONICS):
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
