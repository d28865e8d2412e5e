"""Mains hum, known by its exact frequency, which the network's grid is too coarse to see."""

import math
from bisect import bisect
from typing import NamedTuple

import numpy as np

from dspcore.sinusoids.picker import Sinusoids

_MAINS_HZ = (50.0, 60.0)  # 35 and 49 cents from the nearest notes, G1 and B1
_DRIFT = 0.002  # a power grid keeps its frequency within this fraction
_NOISE_BINS = 2.2  # noise moves a peak by up to this over its SNR: three standard errors
_MOST_BINS = 0.3  # however noisy it is, a peak further from a harmonic is not hum
# The loudest first, second and third harmonic that are taken for hum. Instruments are often tuned
# through 100 to 180 Hz, so a buzz without a fundamental has to be faint, and steady.
_CEILINGS = (0.1, 0.005, 0.005)
_HIGHEST_PROOF_HZ = (len(_CEILINGS) + 0.5) * max(_MAINS_HZ)
_STEADY_BINS = 0.02  # the error of a steady peak, beyond that of its noise
_LOUDER = 4.0  # a peak this much louder than those harmonics is music, wherever it lies


class SortedPeaks(NamedTuple):
    """The peaks of one window, parted into hum and everything else."""

    sound: Sinusoids
    hum: Sinusoids | None = None


def split_hum(peaks: Sinusoids, bin_hz: float) -> SortedPeaks:
    """Take the mains' harmonics out of a window that has one of the first three of them."""
    # Plain numbers are quicker than numpy for a dozen peaks.
    hz, error_hz, amplitude, snr = map(np.ndarray.tolist, peaks)
    is_hum = None
    for mains_hz in _MAINS_HZ:
        proofs = [
            amplitude[n]
            for n in range(bisect(hz, _HIGHEST_PROOF_HZ))
            if _is_harmonic(hz[n], snr[n], mains_hz, bin_hz)
            and _proves_hum(round(hz[n] / mains_hz), amplitude[n], error_hz[n] / bin_hz, snr[n])
        ]
        if proofs:
            is_harmonic = [
                _is_harmonic(*peak, mains_hz, bin_hz) for peak in zip(hz, snr, strict=True)
            ]
            own = is_harmonic & (peaks.amplitude < _LOUDER * max(proofs))
            is_hum = own if is_hum is None else is_hum | own
    if is_hum is None:
        return SortedPeaks(peaks)
    return SortedPeaks(peaks.select(~is_hum), peaks.select(is_hum))


def _is_harmonic(hz: float, snr: float, mains_hz: float, bin_hz: float) -> bool:
    slack_hz = bin_hz * min(_NOISE_BINS / snr, _MOST_BINS) + _DRIFT * hz
    return abs(math.remainder(hz, mains_hz)) < slack_hz


def _proves_hum(number: int, amplitude: float, error_bins: float, snr: float) -> bool:
    """Whether a peak on the mains' harmonic of this number is faint and steady enough for hum."""
    if not 1 <= number <= len(_CEILINGS) or amplitude >= _CEILINGS[number - 1]:
        return False
    return number == 1 or error_bins < _NOISE_BINS / snr + _STEADY_BINS
