"""The level meter behind the Measure panel."""

from dataclasses import dataclass

from dspcore.arrays import FloatArray
from dspcore.measure.clipping import is_clipped
from dspcore.measure.levels import LevelMeter, Levels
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


class Metering:
    def __init__(self, config: MeterConfig, rate_hz: float, resets: int) -> None:
        self.reading: MeterReading | None = None
        self._config, self._rate_hz, self._resets = config, rate_hz, resets
        self._meter = LevelMeter(rate_hz, config.calibration)
        self._unsettled_s, self._clipped = 0.0, False

    def process(self, samples: FloatArray, resets: int) -> None:
        if resets != self._resets:
            self._resets, self._clipped = resets, False
            self._meter.reset()
        self._unsettled_s -= len(samples) / self._rate_hz
        if is_clipped(samples, converter=self._config.converter):
            self._unsettled_s, self._clipped = _SETTLING_S, True
        if self._meter.add(samples) and (levels := self._meter.levels):
            self.reading = MeterReading(levels, self._unsettled_s > 0, self._clipped)
