"""A sound's tones, the distortion of the one that dominates, and the noise between them."""

from dataclasses import dataclass, field, replace

import numpy as np

from dspcore.arrays import FloatArray, power_to_dbfs
from dspcore.fourier.spectrum import bin_frequencies
from dspcore.fourier.windows import KAISER_LOBE_BINS
from dspcore.measure.distortion import Distortion, measure_distortion
from dspcore.measure.steady import SteadyPartFinder
from dspcore.measure.tone_list import list_tones, noise_power
from dspcore.measure.weighting import AUDIBLE_HZ, UNCALIBRATED, Calibration
from dspcore.measure.welch import WelchAverage

TOO_SHORT = "the sound is too short"
_NO_TONE = "no tone dominates"
_UNSTEADY = "the tone is too brief or unsteady"
_INAUDIBLE = "the tone is outside 20 Hz to 20 kHz"

_FEWEST_SAMPLES = 8 * KAISER_LOBE_BINS
_FADE_S = 0.02  # a beep this short still shows at a faded end, and leakage falls off past 50 Hz
_LISTED_RANGE, _MOST_LISTED = 1e-9, 32  # 90 dB: further down lie the overtones of 16-bit rounding
_RANGE_TOLERANCE = 0.005  # a tone that is set to an end of the audible range may read this far out
# An audible tone is taken for a by-product of stronger inaudible sound if it is low enough to be
# one of its first harmonics, or 20 dB weaker. A record's test tone over its rumble is neither.
_INFRASOUND_HARMONICS_HZ, _BY_PRODUCT_RATIO = 100.0, 100.0


@dataclass(frozen=True)
class Tone:
    """A frequency and a level: of a peak, or of a band.

    >>> Tone(hz=1000.0, level_dbfs=-6.0).level_dbfs
    -6.0
    """

    hz: float
    level_dbfs: float
    # The standard error of a peak's frequency.
    error_hz: float = field(default=0.0, compare=False, repr=False)


@dataclass(frozen=True)
class Tones:
    """The peaks of a sound, and its distortion and noise from 20 Hz to `top_hz`.

    >>> import numpy as np
    >>> from dspcore import measure_sound
    >>> tone = 0.5 * np.sin(2 * np.pi * 1000 * np.arange(96000) / 48000)
    >>> tones = measure_sound(np.pad(tone, 48000), 48000).tones
    >>> round(tones.fundamental_hz), [round(time_s) for time_s in tones.steady_s]
    (1000, [1, 3])
    >>> measure_sound(np.zeros(48000), 48000).tones.no_thd_reason
    'no tone dominates'
    """

    peaks: tuple[Tone, ...] = ()  # loudest first
    fundamental_hz: float | None = None  # of the steady tone that dominates, if one does
    thd_percent: float | None = None
    thd_n_percent: float | None = None
    noise_dbfs_per_hz: float | None = None  # None for a sound too short to have a spectrum
    top_hz: float = AUDIBLE_HZ[1]
    steady_s: tuple[float, float] | None = None  # the part that gave THD, THD+N and the noise
    no_thd_reason: str | None = None


class ToneMeter:
    """Reads peaks from windows of `size` samples. It must be given that many."""

    def __init__(self, rate_hz: float, size: int, calibration: Calibration = UNCALIBRATED) -> None:
        self._rate_hz = rate_hz
        self._calibration = calibration
        self._average = WelchAverage(size, max(min(round(_FADE_S * rate_hz), size // 10), 1))
        self._steady = SteadyPartFinder(rate_hz, size)

    @property
    def dc(self) -> float:
        return self._average.dc

    def add(self, samples: FloatArray) -> None:
        self._average.add(samples)
        self._steady.add(samples)

    def read(self) -> Tones:
        top_hz = min(AUDIBLE_HZ[1], self._rate_hz / 2)
        if self._average.size < _FEWEST_SAMPLES:
            return Tones(top_hz=top_hz, no_thd_reason=TOO_SHORT)
        tones = Tones(self._peaks(), top_hz=top_hz)
        part, found = self._steady.part, None
        if part:
            samples = np.concatenate(part.pieces)
            found = measure_distortion(samples, self._rate_hz, part.hz, self._calibration)
        reason = self._why_no_thd(tones.peaks, found)
        if reason or not (part and found):
            return replace(tones, noise_dbfs_per_hz=_dbfs(self._noise()), no_thd_reason=reason)
        start, stop = part.start + found.span.start, part.start + found.span.stop
        return replace(
            tones,
            fundamental_hz=found.fundamental_hz,
            thd_percent=found.thd_percent,
            thd_n_percent=found.thd_n_percent,
            noise_dbfs_per_hz=_dbfs(found.noise_per_hz or self._noise()),
            steady_s=(start / self._rate_hz, stop / self._rate_hz),
        )

    def _peaks(self) -> tuple[Tone, ...]:
        places, errors, powers = list_tones(self._average)
        hz = places * self._rate_hz / self._average.size
        errors_hz = errors * self._rate_hz / self._average.size
        powers = powers * self._calibration.gain(hz)
        return tuple(
            Tone(float(hz[index]), float(power_to_dbfs(powers[index])), float(errors_hz[index]))
            for index in np.argsort(-powers)[:_MOST_LISTED]
            if powers[index] > _LISTED_RANGE * powers.max()
        )

    def _noise(self) -> float | None:
        """Return the noise's power in one hertz, over the whole sound."""
        average = self._average
        hz = bin_frequencies(average.size, self._rate_hz)
        power = average.inner_power * self._calibration.gain(hz)
        noise = noise_power(power, average.averages, (hz >= AUDIBLE_HZ[0]) & (hz <= AUDIBLE_HZ[1]))
        return None if noise is None else noise * average.size / self._rate_hz

    def _why_no_thd(self, peaks: tuple[Tone, ...], found: Distortion | None) -> str | None:
        if found and found.dominates:
            is_low = found.fundamental_hz < _INFRASOUND_HARMONICS_HZ
            is_by_product = found.inaudible_ratio > (1 if is_low else _BY_PRODUCT_RATIO)
            return _INAUDIBLE if is_by_product or not _is_audible(found.fundamental_hz) else None
        if peaks and not _is_audible(peaks[0].hz):
            return _INAUDIBLE
        return _UNSTEADY if peaks and not found and self._steady.has_dominant_tone else _NO_TONE


def _is_audible(hz: float) -> bool:
    return AUDIBLE_HZ[0] * (1 - _RANGE_TOLERANCE) <= hz <= AUDIBLE_HZ[1] * (1 + _RANGE_TOLERANCE)


def _dbfs(power: float | None) -> float | None:
    return None if power is None else float(power_to_dbfs(power))
