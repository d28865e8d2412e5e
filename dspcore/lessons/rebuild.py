"""Resynthesis by the inverse DFT, from only the bins around some partials."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray
from dspcore.lessons.excerpt import POINTS, WaveformExcerpt
from dspcore.lessons.partials import Partial
from dspcore.lessons.sinusoidal_model import explained_energy
from dspcore.lessons.sound import STEADY_S

_REACH_HZ = 9.0  # to each side of a partial: over three bins, which hold 94% of a steady tone
_LEAD_S = 0.04  # before the excerpt, which so avoids the ringing at the ends


class Resynthesis:
    """A segment long enough to listen to, and its copy from the partials up to an order."""

    def __init__(self, excerpt: WaveformExcerpt, partials: Sequence[Partial], order: int) -> None:
        waveform, rate_hz = excerpt.waveform, excerpt.waveform.sound.rate_hz
        time_s = (np.arange(round(STEADY_S * rate_hz)) - round(_LEAD_S * rate_hz)) / rate_hz
        self.excerpt = excerpt
        self.original = waveform.at(time_s)
        self._kept_hz = [partial.hz for partial in partials if partial.order <= order]
        hz = np.fft.rfftfreq(len(time_s), 1 / rate_hz).astype(np.float64)
        kept = np.flatnonzero(self.keeps(hz))
        bins = np.zeros(len(hz), complex)
        bins[kept] = np.fft.rfft(self.original)[kept]
        self.rebuilt = np.fft.irfft(bins, len(time_s))

        # The same sum, at the points that are drawn.
        drawn_s = np.linspace(0, excerpt.span_s, POINTS) - time_s[0]
        self.curve = np.zeros(POINTS)
        for index in kept.tolist():
            weight = (2 if 2 * index % len(time_s) else 1) / len(time_s)
            self.curve += weight * (bins[index] * np.exp(2j * np.pi * hz[index] * drawn_s)).real

    def keeps(self, hz: FloatArray) -> NDArray[np.bool_]:
        kept = np.zeros(len(hz), bool)
        for kept_hz in self._kept_hz:
            kept |= np.abs(hz - kept_hz) <= _REACH_HZ
        return kept

    @property
    def percent_alike(self) -> int:
        """The share of the drawn wave's energy that the copy accounts for."""
        return round(100 * explained_energy(self.excerpt.curve, self.curve))
