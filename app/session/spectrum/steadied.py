"""The spectrum as it is drawn while it moves: interpolated, and with its noise averaged."""

from dataclasses import replace

import numpy as np

from app.formats.spectrum import Snapshot
from app.session.settings.values import Settings
from dspcore.arrays import Float32Array, FloatArray
from dspcore.fourier.spectrum import single_precision_power
from dspcore.measure.curve_reader import MOVING_FFT_SIZE, STILL_FFT_SIZE
from dspcore.measure.noise_smoothing import TIME_CONSTANT_S, WINDOWS, NoiseSmoother

_LARGEST_STEADIED = 32768  # a larger transform costs too much for it, and its noise moves slowly
_SINGLE_PRECISION_DBFS = -130  # an axis that reaches lower might show its rounding


class SteadiedSpectrum:
    """Turns each frame's snapshot into the one that is drawn, and so is pinned and saved."""

    def __init__(self) -> None:
        self._smoothers: list[NoiseSmoother] = []  # one for each curve

    def reset(self) -> None:
        self._smoothers = []

    def process(
        self, snapshot: Snapshot, time_s: float, settings: Settings, *, frozen: bool
    ) -> Snapshot:
        if settings.interpolate:
            snapshot = snapshot.interpolated(STILL_FFT_SIZE if frozen else MOVING_FFT_SIZE)
        spectrum, channels = snapshot.spectrum, snapshot.channels
        is_wanted = settings.steady_noise and not frozen and snapshot.mean_power is None
        if not is_wanted or spectrum.fft_size > _LARGEST_STEADIED:
            self.reset()
            return snapshot
        raw: list[FloatArray | Float32Array]
        if channels:
            raw = list(channels.power)
        elif settings.level_top_dbfs - settings.level_span_db < _SINGLE_PRECISION_DBFS:
            raw = [spectrum.power]
        else:
            raw = [single_precision_power(spectrum)]
        if len(raw) != len(self._smoothers):
            self._smoothers = [NoiseSmoother() for _ in raw]
        padding = spectrum.fft_size // len(spectrum.samples)
        powers = [
            smoother.process(power, time_s, padding)
            for smoother, power in zip(self._smoothers, raw, strict=True)
        ]
        return replace(
            snapshot,
            when=f"{snapshot.when}, noise averaged over {TIME_CONSTANT_S} s",
            mean_power=None if channels else powers[0],
            windows=WINDOWS,
            channels=channels and replace(channels, power=np.array(powers)),
        )
