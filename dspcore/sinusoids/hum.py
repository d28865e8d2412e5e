"""Mains hum, known by its exact frequency, which the network's grid is too coarse to see."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dspcore.sinusoids.picker import Sinusoids

_MAINS_HZ = (50.0, 60.0)  # 35 and 49 cents from the nearest notes, G1 and B1
_DRIFT = 0.002  # a power grid keeps its frequency within this fraction
_NOISE_BINS = 2.2  # noise moves a peak by up to this over its SNR: three standard errors...
_MOST_BINS = 0.3  # ...but not beyond this
# The loudest first, second and third harmonic that are taken for hum. Instruments are often tuned
# through 100 to 180 Hz, so a buzz without a fundamental has to be faint, and steady.
_CEILINGS = np.array([0.1, 0.005, 0.005])
_STEADY_BINS = 0.02  # the error of a steady peak, beyond that of its noise
_LOUDER = 4.0  # a peak this much louder than those is music, wherever it lies


class SortedPeaks(NamedTuple):
    """The peaks of one window, parted into hum and everything else."""

    sound: Sinusoids
    hum: Sinusoids | None = None


def split_hum(windows: list[Sinusoids], bin_hz: float) -> list[SortedPeaks]:
    """Take the mains' harmonics out of each window that has one of the first three of them."""
    if not windows:
        return []
    counts = [len(peaks.hz) for peaks in windows]
    joined = Sinusoids(*map(np.concatenate, zip(*windows, strict=True)))
    rows = np.arange(len(windows)).repeat(counts)
    is_hum = np.logical_or(*(_is_hum(joined, rows, hz, bin_hz) for hz in _MAINS_HZ))
    humming = set(rows[is_hum].tolist())
    sorted_peaks, start = [], 0
    for row, (peaks, count) in enumerate(zip(windows, counts, strict=True)):
        if row in humming:
            own = is_hum[start : start + count]
            sorted_peaks.append(SortedPeaks(peaks.select(~own), peaks.select(own)))
        else:
            sorted_peaks.append(SortedPeaks(peaks))
        start += count
    return sorted_peaks


def _is_hum(
    peaks: Sinusoids, rows: NDArray[np.intp], mains_hz: float, bin_hz: float
) -> NDArray[np.bool_]:
    """Mark the harmonics of one mains frequency. `rows` tells which window each peak is from."""
    numbers = np.rint(peaks.hz / mains_hz).astype(np.intp)
    slack_hz = bin_hz * np.minimum(_NOISE_BINS / peaks.snr, _MOST_BINS) + _DRIFT * peaks.hz
    is_harmonic = np.abs(peaks.hz - numbers * mains_hz) < slack_hz
    is_steady = peaks.error_hz < bin_hz * (_NOISE_BINS / peaks.snr + _STEADY_BINS)
    is_proof = is_harmonic & ((numbers == 1) | (is_steady & (numbers <= len(_CEILINGS))))
    (low,) = is_proof.nonzero()
    low = low[peaks.amplitude[low] < _CEILINGS[numbers[low] - 1]]
    loudest = np.zeros(rows.max(initial=0) + 1)
    np.maximum.at(loudest, rows[low], peaks.amplitude[low])
    return np.asarray(is_harmonic & (peaks.amplitude < _LOUDER * loudest[rows]))
