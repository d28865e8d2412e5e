"""The level meter behind the Measure panel."""

from dataclasses import dataclass

from dspcore.arrays import FloatArray
from dspcore.measure.clipping import is_clipped
from dspcore.measure.levels import LevelMeter, Levels
from dspcore.measure.loudness import Loudness, LoudnessMeter
from dspcore.measure.weighting import Calibration

_SETTLING_S = 2.0  # after clipping, until the slow level is mostly of later sound


@dataclass(frozen=True)
class MeterConfig:
    calibration: Calibration
    converter: bool  # the sound comes from an A/D converter, so reaching full scale is clipping


@dataclass(frozen=True)
class MeterReading:
    levels: Levels
    clipping: bool  # within the last `_SETTLING_S`
    clipped: bool  # since the reset
    loudness: Loudness


class Metering:
    def __init__(self, config: MeterConfig, rate_hz: float, channels: int, resets: int) -> None:
        self.reading: MeterReading | None = None
        self._config = config
        self._rate_hz = rate_hz
        self._resets = resets
        self._levels = LevelMeter(rate_hz, config.calibration)
        self._loudness = LoudnessMeter(rate_hz, channels)
        self._unsettled_s = 0.0
        self._clipped = False

    def process(self, samples: FloatArray, channels: FloatArray, resets: int) -> None:
        """The levels are of the analysed channel's `samples`, and the loudness of `channels`."""
        if resets != self._resets:
            self._resets = resets
            self._clipped = False
            self._levels.reset()
            self._loudness.reset()
        self._unsettled_s -= len(samples) / self._rate_hz
        if is_clipped(samples, converter=self._config.converter):
            self._unsettled_s = _SETTLING_S
            self._clipped = True
        self._loudness.add(channels)
        if self._levels.add(samples) and (levels := self._levels.levels):
            clipping = self._unsettled_s > 0
            self.reading = MeterReading(levels, clipping, self._clipped, self._loudness.loudness)
