"""Everything that is measured of a stretch of sound, in one pass and constant memory."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from dspcore.arrays import FloatArray, power_to_dbfs
from dspcore.fourier.sizes import fast_size
from dspcore.fourier.spectrum import bin_frequencies
from dspcore.fourier.windows import make_window
from dspcore.measure.bands import EnergySpectrum, Stretches, bands
from dspcore.measure.levels import LevelMeter, Levels
from dspcore.measure.tones import Tone, ToneMeter, Tones
from dspcore.measure.weighting import UNCALIBRATED, Calibration

# A window is half the sound, within these: the longest parts tones 2 Hz apart.
_WINDOW_RANGE_S = (1.0, 2.75)
_FADE_S, _FADE_SHARE = 0.1, 0.1
_LEAST_BAND_CYCLES = 4.0  # a band's width times the sound's length: with less, a tone spills out
_FLAT_TOP_FROM = 0.999  # three equal samples this high were cut off


@dataclass(frozen=True)
class Summary:
    levels: Levels
    tones: Tones
    bands: tuple[Tone, ...]  # the third octaves that the sound is long enough to resolve
    unresolved_bands: int  # how many lie below those
    peak: float
    dc: float
    clipped: bool


def is_clipped(samples: FloatArray, *, converter: bool = False) -> bool:
    """Height is proof only from a `converter`: a made sine may touch full scale, or pass it."""
    if converter:
        return bool(np.abs(samples).max() >= _FLAT_TOP_FROM)
    high = 1 + np.flatnonzero(np.abs(samples[1:-1]) >= _FLAT_TOP_FROM)
    return bool(np.any((samples[high - 1] == samples[high]) & (samples[high + 1] == samples[high])))


def summarise(
    blocks: Iterable[FloatArray], rate_hz: float, calibration: Calibration = UNCALIBRATED
) -> Summary:
    """Measure one channel of finite samples. Raises ValueError if there are none."""
    shortest, longest = (round(seconds * rate_hz) for seconds in _WINDOW_RANGE_S)
    rest, first, known = iter(blocks), [], 0
    for block in rest:
        first.append(block)
        if (known := known + len(block)) >= 2 * longest:
            break
    if not known:
        raise ValueError("expected one sample or more")
    head = np.concatenate(first)
    size = fast_size(min(max(known // 2, shortest), longest, known))
    fade = max(round(min(_FADE_S * rate_hz, _FADE_SHARE * known)), 1)
    offset = float(np.average(head[:size], weights=make_window("hann", size)))
    energy_size = 3 * fast_size(longest // 3)
    levels, tones = LevelMeter(rate_hz, calibration), ToneMeter(rate_hz, size, calibration)
    energy = EnergySpectrum(energy_size, fade, offset)
    count, total, peak, clipped = 0, 0.0, 0.0, False
    for block in itertools.chain([head], rest):
        for meter in (levels, tones, energy):
            meter.add(block)
        count, total = count + len(block), total + float(block.sum())
        peak = max(peak, float(np.abs(block).max(initial=0)))
        clipped = clipped or is_clipped(block)
    hz, thirds = bin_frequencies(energy_size, rate_hz), bands(3, rate_hz / 2)
    power = Stretches(hz, thirds.low_hz, thirds.high_hz).sums(
        energy.finish() * calibration.gain(hz)
    )
    resolved = (thirds.high_hz - thirds.low_hz) * count / rate_hz >= _LEAST_BAND_CYCLES
    rows = np.column_stack([thirds.nominal_hz, power_to_dbfs(power)])[resolved].tolist()
    in_bands, unresolved = tuple(Tone(*row) for row in rows), len(resolved) - len(rows)
    return Summary(
        levels.finish(), tones.read(), in_bands, unresolved, peak, total / count, clipped
    )
