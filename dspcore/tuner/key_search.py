"""Seek a note near a known pitch, as for a piano key that the user has locked."""

from dataclasses import dataclass

import numpy as np

from dspcore.sinusoids.comb import comb_search
from dspcore.sinusoids.picker import Sinusoids
from dspcore.sinusoids.series import PartialModel, agreement


@dataclass(frozen=True)
class KeySearch:
    reach_cents: float = 130.0  # a neglected piano is a semitone flat
    # Peaks count from this ratio to the key's pitch on. That includes the key an octave lower,
    # which must not pass for this one, and leaves out the hammer's knock.
    lowest_ratio: float = 0.45
    least_share: float = 0.6  # this share of those peaks' power must lie on the series
    # This share of the series' power must lie on partials that the keys an octave and a twelfth
    # higher do not have.
    least_own_share: float = 0.1
    least_confidence: float = 0.9  # that the series' clearest partial is a sinusoid


KEY_SEARCH = KeySearch()
_PARTIALS = PartialModel(stray_cents=3.0)  # the strings of a key that needs tuning disagree


def seek_key(peaks: Sinusoids, key_hz: float) -> float | None:
    """Return roughly the pitch of the series near `key_hz`, if it is most of the sound."""
    peaks = peaks.select(peaks.hz > KEY_SEARCH.lowest_ratio * key_hz)
    if peaks.confidence.max(initial=0) < KEY_SEARCH.least_confidence:
        return None
    series = comb_search(peaks, key_hz, KEY_SEARCH.reach_cents, _PARTIALS).best()
    peaks = series.covered(peaks, 2 * _PARTIALS.count)
    numbers, cents = series.match(peaks.hz)
    agreements = agreement(cents, _PARTIALS.variances(peaks))
    power = peaks.confidence * peaks.amplitude**2
    on_series = agreements * power
    own = min(on_series[numbers % multiple > 0].sum() for multiple in (2, 3))
    is_found = (
        on_series.sum() > KEY_SEARCH.least_share * power.sum()
        and own > KEY_SEARCH.least_own_share * on_series.sum()
        and np.max(agreements * peaks.confidence) > KEY_SEARCH.least_confidence
    )
    return series.hz if is_found else None
