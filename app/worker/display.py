"""What passes between the window and the worker."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from dspcore import Frame, Spectrum, SpectrumSettings, Tuning
from dspcore.analyzer import reread
from dspcore.arrays import FloatArray
from dspcore.measure.strum import STRUM_WINDOW_S, StringCheck, check_strum


@dataclass(frozen=True)
class Config:
    """What the window asks of the worker."""

    channel: int | None
    tuning: Tuning
    spectrum: SpectrumSettings
    average_s: float = 0.0
    peak_hold: bool = False
    strum: bool = False


def read_strum(frame: Frame, config: Config) -> tuple[StringCheck, ...] | None:
    if not config.strum:
        return None
    recent = frame.samples[-round(STRUM_WINDOW_S * frame.rate_hz) :]
    return check_strum(recent, frame.rate_hz, [t.hz for t in config.tuning.string_targets])


@dataclass(frozen=True, eq=False)
class Display:
    """Everything that one picture of the screen shows. A snapshot is made from one of these."""

    config: Config
    frame: Frame
    time_s: float  # in the file, for a file; otherwise since the input opened
    arrival_s: float  # monotonic time at which the newest sample reached the ring
    spectrum: Spectrum
    power: FloatArray  # the spectrum's, or its running average
    average_s: float  # 0 where `power` is one window's
    held_power: FloatArray | None
    strum: tuple[StringCheck, ...] | None

    def under(self, config: Config) -> "Display":
        """Return the same moment under other settings, for a frozen or paused screen."""
        frame = reread(self.frame, config.tuning, config.spectrum)
        assert frame.spectrum
        same = replace(self, config=config, frame=frame, strum=read_strum(frame, config))
        if config.spectrum == self.config.spectrum:
            held = self.held_power if config.peak_hold else None
            return replace(same, held_power=held)
        return replace(
            same,
            spectrum=frame.spectrum,
            power=frame.spectrum.power,
            average_s=0.0,
            held_power=None,
        )


@dataclass(frozen=True, eq=False)
class Column:
    """One frame's share of the views of history."""

    duration_s: float
    cents: float | None
    shades: NDArray[np.uint8]  # the spectrogram's rows, low to high
    top_hz: float
