"""Measure a strum of a few strings whose partials lie on no exact series, as a ukulele's do.

Such a string has three or four partials, each up to 10 cents from its place. With few strings the
lowest loud peaks are their first partials. A string's pitch is the mean of what its first three
partials imply, weighted by amplitude. The constants were tuned on recorded plucks of one ukulele.
"""

from collections.abc import Sequence

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.music.cents import CENTS_PER_NEPER, cents_to_hz
from dspcore.music.notes import cents_between
from dspcore.sinusoids.picker import Sinusoids
from dspcore.tuner.open_strings import CERTAINTY, SEPARATION

ROUGH_CENTS = 8.0  # how far such a reading may lie from the needle's
_MOST_STRINGS = 4  # with more, first partials hide among the overtones of the lower strings
_NUMBERS = np.arange(1, 4)
_STRAY_CENTS = 25.0  # the furthest that an overtone lies from a multiple of the first partial


def measure_uneven_strings(
    peaks: Sinusoids, targets_hz: Sequence[float]
) -> tuple[float, ...] | None:
    """Return each string's cents from its target, or None unless just these strings sound."""
    rising_hz = sorted(set(targets_hz))
    if not (len(peaks.hz) and 1 < len(rising_hz) == len(targets_hz) <= _MOST_STRINGS):
        return None
    peaks = peaks.select(peaks.amplitude > CERTAINTY.faint * peaks.amplitude.max())
    firsts_hz = _first_partials(peaks, rising_hz[0], rising_hz[-1])
    if len(firsts_hz) != len(rising_hz):
        return None
    # The cents of every peak from every partial, shaped (strings, partials, peaks).
    cents = _cents(peaks.hz, np.outer(firsts_hz, _NUMBERS)[..., np.newaxis])
    is_partial = np.abs(cents) < _STRAY_CENTS
    weights = peaks.amplitude * is_partial * (is_partial.sum(axis=(0, 1)) == 1)
    if not weights.any(axis=(1, 2)).all():
        return None
    shifts_cents = np.average(cents, axis=(1, 2), weights=weights)
    readings = {
        target_hz: cents_between(first_hz, target_hz) + float(shift_cents)
        for target_hz, first_hz, shift_cents in zip(rising_hz, firsts_hz, shifts_cents, strict=True)
    }
    if all(SEPARATION.flattest_cents < c < SEPARATION.sharpest_cents for c in readings.values()):
        return tuple(readings[hz] for hz in targets_hz)
    return None


def _first_partials(peaks: Sinusoids, lowest_hz: float, highest_hz: float) -> list[float]:
    """Return the peaks in the strings' range that are no overtone of a lower one."""
    low_hz = lowest_hz * cents_to_hz(SEPARATION.flattest_cents)
    high_hz = highest_hz * cents_to_hz(SEPARATION.sharpest_cents)
    firsts_hz: list[float] = []
    for hz in peaks.hz[(peaks.hz > low_hz) & (peaks.hz < high_hz)].tolist():
        if not (np.abs(_cents(hz, np.outer(firsts_hz, _NUMBERS))) < _STRAY_CENTS).any():
            firsts_hz.append(hz)
    return firsts_hz


def _cents(hz: FloatArray | float, from_hz: FloatArray) -> FloatArray:
    return np.asarray(CENTS_PER_NEPER * np.log(hz / from_hz))
