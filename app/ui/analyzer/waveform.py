"""The waveform, triggered so that a steady note stands still."""

import numpy as np
from PySide6.QtCore import QRectF

from app.session.settings import Settings
from app.ui.analyzer.handled import HandledPlot
from app.ui.paint.axes import Axes, Ticks, linear_ticks, round_up
from app.ui.paint.ink import Ink
from app.worker import Display
from dspcore.arrays import FloatArray
from dspcore.fourier.phase import triggered
from dspcore.fourier.reduce import envelope

_GREATEST_GAIN = 1000  # more would blow a quiet room's hiss up to the height of a note
_RELEASE_S = 0.6  # the gain rises only after this long, so that it does not pump
_HEADROOM = 1.08
_EVERY_S = 0.025  # every other frame of the screen: a triggered wave hardly moves


def shown_wave(display: Display, span_ms: float) -> tuple[FloatArray, FloatArray]:
    """Return times in ms and values: of the whole selection, if there is one."""
    frame = display.frame
    if display.span_s and display.stretch is not None:
        return np.arange(len(display.stretch), dtype=float) * (
            1000 / frame.rate_hz
        ), display.stretch
    time_s, values = triggered(frame.samples, frame.pitch_hz, span_ms / 1000, frame.rate_hz)
    return 1000 * time_s, values


class WaveformPlot(HandledPlot):
    def __init__(self) -> None:
        super().__init__()
        self.limit = 1.0  # the amplitude at the top tick
        self._settings = Settings()
        self._span_ms = 20.0
        self._display: Display | None = None
        self._needed_at_s = 0.0
        self._time_ms = self._values = np.zeros(0)

    def configure(self, settings: Settings) -> None:
        self._settings = settings
        self.show_display(self._display, frozen=True)

    def show_display(self, display: Display | None, *, frozen: bool = False) -> None:
        last, settings = self._display, self._settings
        if display and last and not frozen and abs(display.time_s - last.time_s) < _EVERY_S:
            return
        self._display = display
        if display is None or not settings.shows("waveform"):
            self._time_ms = self._values = np.zeros(0)
            self.face.redraw_for(None)
            return
        wave, time_s = shown_wave(display, settings.span_ms), display.frame.time_s
        self._time_ms, self._values = envelope(*wave, max(self.face.width(), 1))
        self.face.redraw_for(self._values.tobytes())
        peak = max(float(np.abs(self._values).max()), 1 / _GREATEST_GAIN)
        limit, needed = self.limit, round_up(peak) if settings.auto_gain else 1.0
        if frozen or needed >= limit or abs(time_s - self._needed_at_s) > _RELEASE_S:
            self._needed_at_s, limit = time_s, needed
        span_ms = 1000 * display.average_s if display.span_s else settings.span_ms
        if (limit, span_ms) != (self.limit, self._span_ms):
            self.limit, self._span_ms = limit, span_ms
            self.relayout()

    def layout_axes(self, rect: QRectF, em: float) -> tuple[Axes, Ticks, Ticks]:
        top, last_ms = self.limit * _HEADROOM, self._span_ms * (1 - em / rect.width())
        x_ticks = linear_ticks(0, self._span_ms, rect.width() / (7 * em))
        x_ticks = [(x, f"{text} ms" if x < last_ms else "") for x, text in x_ticks]
        y_ticks = [(y, f"{y:.3g}".replace("-", "−")) for y in (-self.limit, 0.0, self.limit)]
        return Axes(rect, (0, self._span_ms), (-top, top)), x_ticks, y_ticks

    def draw(self, ink: Ink) -> None:
        self.draw_grid(ink)
        if len(self._values):
            ink.curve(self.axes.x(self._time_ms), self.axes.y(self._values), ink.theme.good)
