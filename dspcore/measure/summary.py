"""Everything that is measured of a span of sound, in one pass and constant memory."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dspcore.arrays import (
    MAX_SAMPLE,
    FloatArray,
    as_samples,
    check_rate,
    power_to_dbfs,
    without_damage,
)
from dspcore.channels import loudest_channel
from dspcore.fourier.sizes import fast_size
from dspcore.fourier.spectrum import bin_frequencies
from dspcore.fourier.windows import make_window
from dspcore.measure.bands import BandSums, EnergySpectrum, bands
from dspcore.measure.clipping import clipped_channels
from dspcore.measure.levels import LevelMeter, Levels
from dspcore.measure.loudness import Loudness, LoudnessMeter
from dspcore.measure.tones import Tone, ToneMeter, Tones
from dspcore.measure.weighting import UNCALIBRATED, Calibration

# A window is half as long as the sound, within this range. The longest resolves tones 2 Hz apart.
_WINDOW_RANGE_S = (1.0, 2.75)
_FADE_S, _FADE_SHARE = 0.1, 0.1  # for the bands, each end fades for the shorter of these
_LEAST_BAND_CYCLES = 4.0  # a band's width times the sound's length: with less, a tone spills out
_MOST_OVERSIZED_SHARE = 0.01  # of the samples; more are a wrong scale, and no stray damage
_BLOCK = 2**16  # samples that are processed at once


@dataclass(frozen=True)
class Summary:
    """What `measure_sound` returns.

    >>> import numpy as np
    >>> summary = measure_sound(0.25 + np.sin(np.arange(48000)) / 2, 48000)
    >>> round(summary.peak, 2), round(summary.dc, 2), summary.clipped
    (0.75, 0.25, False)
    """

    levels: Levels
    tones: Tones
    bands: tuple[Tone, ...]  # the third octaves that the sound is long enough to resolve
    unresolved_bands: int  # how many lie below those
    peak: float  # the largest magnitude of a sample
    dc: float
    clipped: bool  # in any channel
    loudness: Loudness  # of all channels together
    channel: int  # that the other figures are of, counting from 1
    clipped_channels: tuple[int, ...]


def measure_sound(samples: ArrayLike, rate_hz: float) -> Summary:
    """Return the levels, loudness, tones, THD and bands that `tonescope measure` gives.

    `samples` is shaped (count,) or (count, channels), as floats with full scale at 1.0, or as PCM.
    Loudness and clipping are of all channels, and the other figures of the loudest. NaN and
    infinity count as silence.

    >>> import numpy as np
    >>> phase = 2 * np.pi * 1000 * np.arange(96000) / 48000
    >>> summary = measure_sound(0.5 * np.sin(phase) + 0.005 * np.sin(2 * phase), 48000)
    >>> round(summary.levels.equivalent["A"], 1), round(summary.tones.thd_percent, 2)
    (-6.0, 1.0)
    >>> max(summary.bands, key=lambda band: band.level_dbfs).hz
    1000.0
    """
    check_rate(rate_hz, for_analysis=True)
    array = as_samples(samples)
    if array.ndim not in (1, 2) or not array.size or array.size > len(array) ** 2:
        raise ValueError(f"expected the shape (count,) or (count, channels), not {array.shape}")
    if np.mean(np.isfinite(array) & (np.abs(array) > MAX_SAMPLE)) > _MOST_OVERSIZED_SHARE:
        raise ValueError(f"the samples exceed {MAX_SAMPLE:g}; scale them so that full scale is 1.0")
    channels = without_damage(array.reshape(len(array), -1))
    return summarise([channels], rate_hz, channel=loudest_channel([channels]))


def summarise(
    blocks: Iterable[FloatArray],
    rate_hz: float,
    calibration: Calibration = UNCALIBRATED,
    *,
    channel: int = 1,
) -> Summary:
    """Measure finite samples, shaped (count,) or (count, channels). Raises ValueError if none.

    Loudness and clipping are of all channels, and the other figures of `channel`.
    """
    shortest, longest = (round(seconds * rate_hz) for seconds in _WINDOW_RANGE_S)
    rest = (block if block.ndim == 2 else block[:, np.newaxis] for block in blocks)
    first, known = [], 0
    for block in rest:
        first.append(block)
        if (known := known + len(block)) >= 2 * longest:
            break
    if not known:
        raise ValueError("expected one sample or more")
    head = np.concatenate(first)
    size = fast_size(min(max(known // 2, shortest), longest, known))
    fade = max(round(min(_FADE_S * rate_hz, _FADE_SHARE * known)), 1)
    offset = float(np.average(head[:size, channel - 1], weights=make_window("hann", size)))
    energy_size = 3 * fast_size(longest // 3)
    levels = LevelMeter(rate_hz, calibration)
    tones = ToneMeter(rate_hz, size, calibration)
    energy = EnergySpectrum(energy_size, fade, offset)
    loudness = LoudnessMeter(rate_hz, head.shape[1])
    count, total, peak = 0, 0.0, 0.0
    clipped: set[int] = set()
    for channels in _short_blocks(itertools.chain([head], rest)):
        loudness.add(channels)
        clipped |= clipped_channels(channels)
        block = channels[:, channel - 1]
        for meter in (levels, tones, energy):
            meter.add(block)
        count, total = count + len(block), total + float(block.sum())
        peak = max(peak, float(np.abs(block).max(initial=0)))
    hz, thirds = bin_frequencies(energy_size, rate_hz), bands(3, rate_hz / 2)
    power = BandSums(hz, thirds.low_hz, thirds.high_hz).sums(energy.finish() * calibration.gain(hz))
    resolved = (thirds.high_hz - thirds.low_hz) * count / rate_hz >= _LEAST_BAND_CYCLES
    rows = np.column_stack([thirds.nominal_hz, power_to_dbfs(power)])[resolved].tolist()
    return Summary(
        levels=levels.finish(),
        tones=tones.read(),
        bands=tuple(Tone(*row) for row in rows),
        unresolved_bands=len(resolved) - len(rows),
        peak=peak,
        dc=total / count,
        clipped=bool(clipped),
        loudness=loudness.loudness,
        channel=channel,
        clipped_channels=tuple(sorted(clipped)),
    )


def _short_blocks(blocks: Iterable[FloatArray]) -> Iterator[FloatArray]:
    for block in blocks:
        yield from np.array_split(block, block.size // _BLOCK + 1)
