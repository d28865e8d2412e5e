"""A spectrum as it is on screen, with all that is drawn beside it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from app.text_format import window_title
from dspcore import Spectrum
from dspcore.arrays import FloatArray
from dspcore.frame import Note
from dspcore.measure.channel_spectra import ChannelSpectra
from dspcore.measure.curve_reader import STILL_FFT_SIZE, zero_padded
from dspcore.measure.scaling import PLAIN, Scaling


@dataclass(frozen=True, eq=False)
class Curve:
    """Levels at rising frequencies."""

    title: str
    frequency_hz: FloatArray
    level_dbfs: FloatArray


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One moment's spectrum. Every format is written from the same one."""

    source: str
    when: str  # "at 1.250 s", or what was averaged
    spectrum: Spectrum  # gives the settings, the frequencies and the phases
    mean_power: FloatArray | None  # of several windows, which then stands for its own
    notes: tuple[Note, ...]
    chord: str | None
    scaling: Scaling = PLAIN
    windows: float = 1.0  # how many independent ones `power` averages
    channel: int | None = None  # counting from 1; None if the source has only one
    average_s: float = 0.0  # how much sound `mean_power` holds
    held_power: FloatArray | None = None
    held_s: float = 0.0
    channels: ChannelSpectra | None = None
    reference: Curve | None = None
    shows_difference: bool = False  # from the reference
    unpadded: Spectrum | None = None  # as it was set, if `spectrum` is padded further for drawing

    @property
    def power(self) -> FloatArray:
        if self.channels and self.channel and self.channel <= len(self.channels.power):
            return np.asarray(self.channels.power[self.channel - 1])
        return self.spectrum.power if self.mean_power is None else self.mean_power

    def interpolated(self, most_points: int = STILL_FFT_SIZE) -> Self:
        """Return it with the true values between its bins, if it is one window and stands alone.

        An average has only its bins, and a curve that is compared with another keeps to them.
        """
        is_compared = self.reference or self.channels or self.held_power is not None
        if is_compared or self.mean_power is not None or self.unpadded:
            return self
        padded = zero_padded(self.spectrum, most_points)
        return replace(self, spectrum=padded, unpadded=self.spectrum)

    def on_bins(self) -> Self:
        """Return it without the points that `interpolated` added."""
        if not self.unpadded:
            return self
        step = self.spectrum.fft_size // self.unpadded.fft_size
        mean_power = None if self.mean_power is None else self.mean_power[::step]
        return replace(self, spectrum=self.unpadded, mean_power=mean_power, unpadded=None)

    @property
    def origin(self) -> str:
        """The source, and its channel if it has several and one is drawn."""
        is_one_of_several = self.channel and not self.channels
        return f"{self.source}, channel {self.channel}" if is_one_of_several else self.source

    @property
    def caption(self) -> str:
        channel = [f"channel {self.channel}"] if self.channel and not self.channels else []
        return " · ".join((self.when, *channel, self.settings_words, *self.scaling.remarks))

    @property
    def settings_words(self) -> str:
        spectrum = self.unpadded or self.spectrum
        size = f"FFT size {spectrum.fft_size}"
        if len(spectrum.samples) != spectrum.fft_size:
            size += f" ({len(spectrum.samples)} samples, zero-padded)"
        window = f"{window_title(spectrum.window)} window"
        return " · ".join((f"{spectrum.rate_hz:.0f} Hz sample rate", size, window))
