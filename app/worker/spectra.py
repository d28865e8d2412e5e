"""The display's spectra: averaging, peak hold and spectrogram rows, within a time budget."""

import math
import time

import numpy as np

from app.worker.display import Config
from dspcore import Frame, Spectrum
from dspcore.arrays import FloatArray, power_to_dbfs
from dspcore.fourier.reduce import LogBands

ROWS = 384
LOWEST_HZ = 20.0
SHADE_RANGE_DBFS = (-100.0, -10.0)
_HIGHEST_HZ = 24000.0
# Transforms may take this share of real time. Past it windows are skipped, so that the largest
# settings cost smoothness and never make the tuner late.
_BUDGET = 0.25
_SAVINGS_S = 0.02
_DISTINCT = 0.125  # windows this share of their length apart show all that there is to see


class Spectra:
    """Follows the spectra of one stream under one config."""

    def __init__(self, config: Config, rate_hz: float) -> None:
        self.top_hz = min(rate_hz / 2, _HIGHEST_HZ)
        self.newest: Spectrum | None = None
        self.power: FloatArray = np.zeros(0)
        self.held_power: FloatArray | None = None
        self.shades = np.zeros(ROWS, dtype=np.uint8)
        self._config = config
        self._window_s = config.spectrum.size / rate_hz
        size = config.spectrum.size * config.spectrum.padding
        edges_hz = np.geomspace(LOWEST_HZ, self.top_hz, ROWS + 1)
        self._bands = LogBands(rate_hz / size, size // 2 + 1, edges_hz)
        self._credit_s = _SAVINGS_S
        self._unseen_s = 0.0
        self._averaged_s = 0.0
        self._has_shown = False

    def follow(self, frame: Frame, duration_s: float, *, shown: bool) -> None:
        """Take in a frame's new windows, where they add something or the frame will be `shown`."""
        self._credit_s = min(self._credit_s + _BUDGET * duration_s, _SAVINGS_S)
        self._unseen_s += duration_s
        newest = frame.spectrum
        if newest is None or newest is self.newest:
            return
        if not shown and self._unseen_s < _DISTINCT * self._window_s:
            return
        # The first is never skipped: after a seek, no further frame may come to put it right.
        if self._credit_s < 0 and (self._has_shown or not shown):
            return
        started_s = time.thread_time()
        settings = self._config.spectrum
        stride = max(int(_DISTINCT * settings.size / settings.step), 1)
        powers = [window.power for window in frame.new_spectra[::-stride] or (newest,)]
        loudest = powers[0] if len(powers) == 1 else np.max(powers, axis=0)
        self._average(powers)
        if self._config.peak_hold:
            held = self.held_power
            self.held_power = loudest if held is None else np.maximum(held, loudest)
        low, high = SHADE_RANGE_DBFS
        shades = (power_to_dbfs(self._bands.maxima(loudest)) - low) * (255 / (high - low))
        self.shades = np.minimum(np.maximum(shades, 0), 255).astype(np.uint8)
        self.newest, self._unseen_s = newest, 0.0
        self._has_shown |= shown
        self._credit_s -= time.thread_time() - started_s

    def _average(self, powers: list[FloatArray]) -> None:
        if not self._config.average_s:
            self.power = powers[0]
            return
        # A plain mean until the time constant has passed, so that the start weighs no more.
        self._averaged_s += self._unseen_s
        weight = max(
            -math.expm1(-self._unseen_s / self._config.average_s), self._unseen_s / self._averaged_s
        )
        mean = np.mean(powers, axis=0)
        self.power = mean if self.newest is None else self.power + weight * (mean - self.power)
