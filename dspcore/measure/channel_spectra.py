"""A spectrum and a level for each channel, and the correlation of a stereo pair."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from dspcore.arrays import FloatArray, power_to_dbfs, without_damage
from dspcore.fourier.spectrum import SpectrumSettings
from dspcore.fourier.windows import make_window

MOST_CHANNELS = 8  # more curves could not be told apart


@dataclass(frozen=True, eq=False)
class ChannelSpectra:
    power: FloatArray  # a row for each channel
    covariance: FloatArray  # of the channels' samples

    @property
    def levels_dbfs(self) -> list[float]:
        return list(power_to_dbfs(2 * self.covariance.diagonal()).tolist())

    @property
    def correlation(self) -> float | None:
        """It is 1 for mono, -1 for opposite phases, and None unless two channels both sound."""
        if len(self.power) != 2:
            return None
        scale = math.sqrt(self.covariance[0, 0] * self.covariance[1, 1])
        return float(self.covariance[0, 1] / scale) if scale else None


def window_spectra(block: FloatArray, settings: SpectrumSettings, rate_hz: float) -> ChannelSpectra:
    """Measure the window at the end of `block`, which is shaped (count, channels)."""
    rows = _rows(block[-settings.size :])
    power = np.array([settings.newest(row, rate_hz).power for row in rows])
    # Without a taper, the odd part of a low tone's cycle would make its level waver.
    taper = make_window("hann", rows.shape[1]) if rows.shape[1] > 2 else None
    return ChannelSpectra(power, np.atleast_2d(np.cov(rows, bias=True, aweights=taper)))


def mean_spectra(
    blocks: Iterable[FloatArray], settings: SpectrumSettings, rate_hz: float
) -> ChannelSpectra | None:
    """Average the whole windows of a stream, in constant memory. An empty stream gives None."""
    power = covariance = np.zeros(1)
    count, pending = 0, None
    for block in blocks:
        pending = block if pending is None else np.concatenate([pending, block])
        while len(pending) >= settings.size:
            one = window_spectra(pending[: settings.size], settings, rate_hz)
            power = power + one.power
            covariance = covariance + one.covariance
            count += 1
            pending = pending[settings.step :]
    if not count:
        return None if pending is None else window_spectra(pending, settings, rate_hz)
    return ChannelSpectra(power / count, covariance / count)


def _rows(block: FloatArray) -> FloatArray:
    return without_damage(np.asarray(block[:, :MOST_CHANNELS].T, np.float64))
