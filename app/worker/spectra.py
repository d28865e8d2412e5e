"""The display's spectra: averaging, peak hold and one for each channel, within a time budget."""

import math
import time

import numpy as np

from app.audio.ring import RingBuffer
from app.worker.display import Config
from dspcore import Frame, Spectrum
from dspcore.arrays import FloatArray
from dspcore.measure.channel_spectra import ChannelSpectra, window_spectra
from dspcore.measure.curve_reader import MOVING_FFT_SIZE

# Transforms may take this share of real time. Past it windows are skipped, so that the largest
# settings cost smoothness and never make the tuner late.
_BUDGET = 0.25
_SAVINGS_S = 0.02  # unused time that may be spent at once
# How far apart windows are taken, as a share of their length.
_SHOWN_SPACING = 0.125  # closer windows would look alike
_HIDDEN_SPACING = 0.5  # these still miss no sound
_CHANNEL_LEVEL_S = 0.3  # the channels' levels and correlation are averaged for at least this long


class Spectra:
    """Follows the spectra of one stream under one config."""

    def __init__(self, config: Config, ring: RingBuffer) -> None:
        self.newest: Spectrum | None = None
        self.mean_power: FloatArray | None = None
        self.held_power: FloatArray | None = None
        self.channels: ChannelSpectra | None = None
        self._config = config
        self._ring = ring
        self._window_s = config.spectrum.size / ring.rate_hz
        self._has_channels = config.all_channels and ring.channels > 1
        self._accumulates = config.peak_hold or bool(config.average_s) or self._has_channels
        self._credit_s = _SAVINGS_S
        self._skipped_s = 0.0  # since the last window that was taken
        self._elapsed_s = 0.0
        self._averaging_s = 0.0
        self._position = ring.written  # of the last frame's end
        self._has_shown = False

    @property
    def elapsed_s(self) -> float:
        """How much sound the peak hold covers."""
        return max(self._elapsed_s, 0.0)

    @property
    def averaged_s(self) -> float:
        """How much sound the average holds: its time constant, once that much has passed."""
        return min(max(self._averaging_s, 0.0), self._config.average_s)

    def restart(self) -> None:
        """Forget all earlier sound. Windows that still hold some of it are shown but not kept."""
        unread_s = (self._ring.written - self._position) / self._ring.rate_hz
        self._elapsed_s = -(self._window_s + self._skipped_s + unread_s)

    def update(
        self, frame: Frame, duration_s: float, position: int, *, shown: bool, watched: bool
    ) -> None:
        """Take the new windows of a frame that ends at `position` in the ring, if they are needed.

        They are if the frame will be `shown`, or for an average. While the spectrum is not
        `watched`, fewer are taken.
        """
        self._credit_s = min(self._credit_s + _BUDGET * duration_s, _SAVINGS_S)
        self._skipped_s += duration_s
        self._position = position
        newest = frame.spectrum
        if newest is None or newest is self.newest:
            return
        spacing = _SHOWN_SPACING if watched else _HIDDEN_SPACING
        due = self._accumulates and self._skipped_s >= spacing * self._window_s
        if not (due or (shown and (watched or not self._has_shown))):
            return
        # The plot transforms so short a window itself, with the padding that it needs.
        if not self._accumulates and newest.fft_size <= MOVING_FFT_SIZE:
            self.newest = newest
            self._has_shown = True
            return
        # The first is never skipped: after a seek, no further frame may come to put it right.
        if self._credit_s < 0 and (self._has_shown or not shown):
            return
        started_s = time.thread_time()
        settings = self._config.spectrum
        stride = max(int(spacing * settings.size / settings.step), 1)
        self._elapsed_s += self._skipped_s
        # A window that overhangs the stream's start holds a cut, which would spoil a long average.
        whole_s = frame.time_s - (settings.size + settings.step) / frame.rate_hz
        self._averaging_s = min(self._elapsed_s, whole_s)
        self._accumulate([window.power for window in frame.new_spectra[::-stride] or (newest,)])
        if self._has_channels:
            past_window_end = (round(frame.time_s * frame.rate_hz) + 1) % settings.step
            self._add_channels(position - past_window_end)
        self.newest = newest
        self._skipped_s = 0.0
        self._has_shown |= shown
        self._credit_s -= time.thread_time() - started_s

    def _accumulate(self, powers: list[FloatArray]) -> None:
        if average_s := self._config.average_s:
            self.mean_power = self._averaged(self.mean_power, np.mean(powers, axis=0), average_s)
        if self._config.peak_hold:
            if self.held_power is not None and self._elapsed_s > self._skipped_s:
                powers = [*powers, self.held_power]
            self.held_power = np.max(powers, axis=0)

    def _add_channels(self, end: int) -> None:
        settings, average_s = self._config.spectrum, self._config.average_s
        block = self._ring.copy(end - settings.size, end).astype(float)
        block = np.pad(block, ((settings.size - len(block), 0), (0, 0)))  # silence came before
        new = window_spectra(block, settings, self._ring.rate_hz)
        old = self.channels or new
        self.channels = ChannelSpectra(
            self._averaged(old.power, new.power, average_s),
            self._averaged(old.covariance, new.covariance, max(average_s, _CHANNEL_LEVEL_S)),
        )

    def _averaged(self, old: FloatArray | None, new: FloatArray, average_s: float) -> FloatArray:
        """It is a plain mean until `average_s` has passed, so that the start weighs no more."""
        if old is None or not average_s or self._averaging_s <= self._skipped_s:
            return new
        weight = max(-math.expm1(-self._skipped_s / average_s), self._skipped_s / self._averaging_s)
        return old + weight * (new - old)
