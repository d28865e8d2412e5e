"""The live waveform, triggered so that a steady note stands still, and scaled to fill its plot."""

import numpy as np

from app.ui.paint.axes import round_up
from app.ui.plots.plot import SLOW_REFRESH_S
from app.ui.plots.waveform import WaveformPlot
from app.worker import Display
from app.worker.selection_analysis import SelectionDisplay
from dspcore.arrays import FloatArray
from dspcore.fourier.phase import triggered

_GREATEST_GAIN = 1000
_GREATEST_IDLE_GAIN = 100  # with no note, more would blow a quiet room's hiss up to fill the plot
# The axis ends at one of these times a power of ten, so the wave fills three quarters of it.
_LIMITS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
_RELEASE_S = 0.25  # the gain rises only after this long, so that it does not pump


def shown_wave(display: Display, span_ms: float) -> tuple[FloatArray, FloatArray]:
    """Return times in ms and values: of the whole selection, if there is one."""
    frame = display.frame
    if isinstance(display, SelectionDisplay):
        time_s, values = display.outline
        return 1000 * (time_s - time_s[0]), values
    time_s, values = triggered(frame.samples, frame.pitch_hz, span_ms / 1000, frame.rate_hz)
    return 1000 * time_s, values


class LiveWaveform(WaveformPlot):
    def __init__(self) -> None:
        super().__init__()
        self._chosen_span_ms = 20.0
        self._auto_gain = True
        self._display: Display | None = None
        self._needed_at_s = 0.0

    def configure(self, span_ms: float, *, auto_gain: bool) -> None:
        self._chosen_span_ms, self._auto_gain = span_ms, auto_gain
        self.show_display(self._display, frozen=True)

    def show_display(self, display: Display | None, *, frozen: bool = False) -> None:
        last, span_ms = self._display, self._chosen_span_ms
        if display and last and not frozen and abs(display.time_s - last.time_s) < SLOW_REFRESH_S:
            return
        self._display = display
        if display is None:
            self.set_ranges(span_ms, self.limit)
            self.set_wave(np.zeros(0), np.zeros(0))
            return
        (time_ms, values), time_s = shown_wave(display, span_ms), display.frame.time_s
        gain = _GREATEST_GAIN if display.frame.notes else _GREATEST_IDLE_GAIN
        peak = max(float(np.abs(values).max()), 1 / gain)
        limit, needed = self.limit, round_up(peak, _LIMITS) if self._auto_gain else 1.0
        if frozen or needed >= limit or abs(time_s - self._needed_at_s) > _RELEASE_S:
            self._needed_at_s, limit = time_s, needed
        self.set_ranges(1000 * display.average_s if display.span_s else span_ms, limit)
        self.set_wave(time_ms, values)
