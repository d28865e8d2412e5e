"""The display's spectra: averaging and peak hold, within a time budget."""

import math
import time

import numpy as np

from app.worker.display import Config
from dspcore import Frame, Spectrum
from dspcore.arrays import FloatArray
from dspcore.measure.spots import MOVING_FFT_SIZE

# Transforms may take this share of real time. Past it windows are skipped, so that the largest
# settings cost smoothness and never make the tuner late.
_BUDGET = 0.25
_SAVINGS_S = 0.02
_DISTINCT = 0.125  # windows this share of their length apart show all that there is to see...
_GAPLESS = 0.5  # ...and these still miss no sound, which does for a spectrum that is not on show


class Spectra:
    """Follows the spectra of one stream under one config."""

    def __init__(self, config: Config, rate_hz: float) -> None:
        self.newest: Spectrum | None = None
        self.mean_power: FloatArray | None = None
        self.held_power: FloatArray | None = None
        self._config = config
        self._window_s = config.spectrum.size / rate_hz
        self._wants_all = config.peak_hold or bool(config.average_s)
        self._credit_s = _SAVINGS_S
        self._unseen_s = 0.0
        self._averaged_s = 0.0
        self._has_shown = False

    def update(self, frame: Frame, duration_s: float, *, shown: bool, watched: bool) -> None:
        """Take in a frame's new windows, where they add something or the frame will be `shown`.

        While the spectrum is not `watched`, fewer of them add something.
        """
        self._credit_s = min(self._credit_s + _BUDGET * duration_s, _SAVINGS_S)
        self._unseen_s += duration_s
        newest = frame.spectrum
        if newest is None or newest is self.newest:
            return
        apart = _DISTINCT if watched else _GAPLESS
        due = self._wants_all and self._unseen_s >= apart * self._window_s
        if not (due or (shown and (watched or not self._has_shown))):
            return
        # The window transforms so short a spectrum itself, padded as it needs.
        if not self._wants_all and newest.fft_size <= MOVING_FFT_SIZE:
            self.newest, self._has_shown = newest, True
            return
        # The first is never skipped: after a seek, no further frame may come to put it right.
        if self._credit_s < 0 and (self._has_shown or not shown):
            return
        started_s = time.thread_time()
        settings = self._config.spectrum
        stride = max(int(apart * settings.size / settings.step), 1)
        powers = [window.power for window in frame.new_spectra[::-stride] or (newest,)]
        loudest = powers[0] if len(powers) == 1 else np.max(powers, axis=0)
        self._average(powers)
        if self._config.peak_hold:
            held = self.held_power
            self.held_power = loudest if held is None else np.maximum(held, loudest)
        self.newest, self._unseen_s = newest, 0.0
        self._has_shown |= shown
        self._credit_s -= time.thread_time() - started_s

    def _average(self, powers: list[FloatArray]) -> None:
        if not self._config.average_s:
            return
        # A plain mean until the time constant has passed, so that the start weighs no more.
        self._averaged_s += self._unseen_s
        weight = max(
            -math.expm1(-self._unseen_s / self._config.average_s), self._unseen_s / self._averaged_s
        )
        old, new = self.mean_power, np.mean(powers, axis=0)
        self.mean_power = new if old is None else old + weight * (new - old)
