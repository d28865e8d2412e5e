"""The waveform, triggered so that a steady note stands still."""

import numpy as np
from PySide6.QtCore import QRectF

from app.session.settings import Settings
from app.ui.paint.axes import Axes, Ticks, linear_ticks, round_up
from app.ui.paint.ink import Ink
from app.ui.paint.plot import Plot
from dspcore import Frame
from dspcore.fourier.phase import triggered
from dspcore.fourier.reduce import envelope

_GREATEST_GAIN = 1000  # more would blow a quiet room's hiss up to the height of a note
_RELEASE_S = 0.6  # the gain rises only after this long, so that it does not pump
_HEADROOM = 1.08


class WaveformPlot(Plot):
    def __init__(self) -> None:
        super().__init__()
        self.limit = 1.0  # the amplitude at the top tick
        self._span_ms, self._auto_gain = 20, True
        self._frame: Frame | None = None
        self._needed_at_s = 0.0
        self._time_ms = self._values = np.zeros(0)

    def configure(self, settings: Settings) -> None:
        self._span_ms, self._auto_gain = settings.span_ms, settings.auto_gain
        self._needed_at_s = -np.inf
        self.show_frame(self._frame)
        self.relayout()

    def show_frame(self, frame: Frame | None) -> None:
        self._frame = frame
        self.face.update()
        if frame is None:
            return
        time_s, values = triggered(
            frame.samples, frame.pitch_hz, self._span_ms / 1000, frame.rate_hz
        )
        self._time_ms, self._values = envelope(1000 * time_s, values, max(self.face.width(), 1))
        peak = max(float(np.abs(self._values).max()), 1 / _GREATEST_GAIN)
        needed = round_up(peak) if self._auto_gain else 1.0
        if needed >= self.limit or abs(frame.time_s - self._needed_at_s) > _RELEASE_S:
            self._needed_at_s = frame.time_s
            if needed != self.limit:
                self.limit = needed
                self.relayout()

    def layout_axes(self, rect: QRectF, em: float) -> tuple[Axes, Ticks, Ticks]:
        top = self.limit * _HEADROOM
        x_ticks = linear_ticks(0, self._span_ms, rect.width() / (6 * em))
        x_ticks = [(x, f"{text} ms" if x < self._span_ms else "") for x, text in x_ticks]
        y_ticks = [(y, f"{y:.3g}".replace("-", "−")) for y in (-self.limit, 0.0, self.limit)]
        return Axes(rect, (0, self._span_ms), (-top, top)), x_ticks, y_ticks

    def draw(self, ink: Ink) -> None:
        self.draw_grid(ink)
        if self._frame:
            ink.curve(self.axes.x(self._time_ms), self.axes.y(self._values), ink.theme.good)
