"""Measure every open string in one spectrum of a strum.

Each string in turn takes the series that best fits the peaks which the other strings do not
explain, and a second round lets the lower strings know of the higher. A string that hides on an
overtone, as a guitar's B does on its low E's third, is so measured by its upper partials, where
the two part. If they do not, it is unsure.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.music.cents import CENTS_PER_NEPER
from dspcore.music.notes import cents_between
from dspcore.sinusoids.comb import CombScores, comb_search
from dspcore.sinusoids.fit import fit_series
from dspcore.sinusoids.picker import Sinusoids
from dspcore.sinusoids.series import PartialModel, Series, agreement


@dataclass(frozen=True)
class Separation:
    """How the strings share the peaks."""

    reach_cents: float = 65.0  # further from its target, a string might be a fretted note
    merged_bins: float = 0.5  # two partials in one peak move it by about this much
    explained_vote: float = 0.1  # what is left of the vote of a peak that another string explains
    # A partial this near to a multiple of a higher string may be that string's, and votes less.
    coincident_cents: float = 20.0
    coincident_vote: float = 0.3
    last_partial: float = 25.0  # a string is as likely as not to have a partial this high
    rounds: int = 2


@dataclass(frozen=True)
class Certainty:
    """What it takes to report a string, and a strum."""

    error_cents: float = 1.5
    lowest_partials: int = 5  # of this many, shared or not...
    lowest_found: float = 2.5  # ...this many must be there
    lone_error_cents: float = 0.5  # of a loud first partial that has no series
    own_partials: float = 1.5  # that no other string explains
    rival_cents: float = 5.0  # a series at least this far from the best...
    rival_share: float = 0.9  # ...has less than this share of its votes
    faint: float = 0.03  # under this share of the strongest peak, a string only rings in sympathy
    stray: float = 0.2  # a low peak with this share of it, on no string, is some other note...
    most_strings: float = 0.75  # ...and the sound a fretted chord, unless this many are read


SEPARATION, CERTAINTY = Separation(), Certainty()
_PARTIALS = PartialModel(count=16, stray_cents=0.5)


class _String(NamedTuple):
    series: Series
    explained: FloatArray  # for each peak, the chance that it holds a partial of this string
    is_present: bool
    is_sure: bool


def measure_strings(
    peaks: Sinusoids, bin_hz: float, targets_hz: Sequence[float]
) -> tuple[float | None, ...] | None:
    """Return each string's cents from its target, or None for one that is unsure.

    The whole is None unless the sound is most of these strings, and no fretted chord.
    """
    if not len(peaks.hz):
        return None
    strings: dict[float, _String] = {}
    for target_hz in sorted(set(targets_hz)) * SEPARATION.rounds:
        strings.pop(target_hz, None)
        others = _explained(strings, peaks)
        scores = _search(peaks, target_hz, targets_hz, others)
        if (string := _fit_string(peaks, bin_hz, scores, others)).is_present:
            strings[target_hz] = string

    # Two strings in unison cannot be told apart, so only the first of them is given the reading.
    sure = {hz: cents_between(s.series.hz, hz) for hz, s in strings.items() if s.is_sure}
    cents = tuple(sure.pop(hz, None) for hz in targets_hz)
    unexplained = (1 - _explained(strings, peaks)) * peaks.amplitude / peaks.amplitude.max()
    has_stray = unexplained[peaks.hz < 2 * max(targets_hz)].max(initial=0) > CERTAINTY.stray
    needed = CERTAINTY.most_strings * len(cents) if has_stray else len(cents) // 2 + 1
    return cents if sum(each is not None for each in cents) >= max(2, needed) else None


def _explained(strings: dict[float, _String], peaks: Sinusoids) -> FloatArray:
    return np.asarray(np.max([0 * peaks.hz, *(s.explained for s in strings.values())], axis=0))


def _search(
    peaks: Sinusoids, target_hz: float, targets_hz: Sequence[float], others: FloatArray
) -> CombScores:
    """`others` is the chance that each peak holds a partial of some other string."""
    numbers, votes = np.arange(1, _PARTIALS.count + 1), np.ones(_PARTIALS.count)
    for higher_hz in targets_hz:
        multiple = round(higher_hz / target_hz)
        apart_cents = abs(cents_between(higher_hz, max(multiple, 1) * target_hz))
        if multiple > 1 and apart_cents < SEPARATION.coincident_cents:
            votes[numbers % multiple == 0] = SEPARATION.coincident_vote
    return comb_search(
        peaks,
        target_hz,
        SEPARATION.reach_cents,
        _PARTIALS,
        peak_weights=1 - (1 - SEPARATION.explained_vote) * others,
        partial_weights=votes,
    )


def _fit_string(peaks: Sinusoids, bin_hz: float, scores: CombScores, others: FloatArray) -> _String:
    """Refine the best of a string's series, and judge whether to believe it."""
    merged_hz = SEPARATION.merged_bins * bin_hz
    shared = peaks._replace(error_hz=np.hypot(peaks.error_hz, others * merged_hz))
    fit = fit_series(shared, scores.best(), _PARTIALS)
    series = fit or scores.best()

    numbers, cents = series.match(peaks.hz)
    variances = _PARTIALS.variances(peaks._replace(error_hz=np.hypot(peaks.error_hz, merged_hz)))
    variances += (series.b_error * series.cents_per_b(numbers)) ** 2
    explained = agreement(cents, variances) / (1 + (numbers / SEPARATION.last_partial) ** 4)
    own = explained * (1 - others) * peaks.confidence
    levels = peaks.amplitude / peaks.amplitude.max()

    lowest = range(1, CERTAINTY.lowest_partials + 1)
    found = sum(explained[numbers == number].max(initial=0) for number in lowest)
    if not fit or found < CERTAINTY.lowest_found:
        return _lone_partial(peaks, own * levels * (numbers == 1))

    is_present = (explained * levels).max() > CERTAINTY.faint
    is_far = CENTS_PER_NEPER * np.abs(np.log(scores.hz / fit.hz)) > CERTAINTY.rival_cents
    is_sure = (
        fit.error_cents < CERTAINTY.error_cents
        and own[numbers <= _PARTIALS.count].sum() > CERTAINTY.own_partials
        and scores.votes[is_far].max() < CERTAINTY.rival_share * scores.votes.max()
    )
    return _String(fit, explained, bool(is_present), bool(is_sure))


def _lone_partial(peaks: Sinusoids, levels: FloatArray) -> _String:
    """With no series, a string is its first partial. `levels` are 0 for every other peak."""
    first = int(levels.argmax())
    hz, error_hz = peaks.hz.item(first), peaks.error_hz.item(first)
    return _String(
        Series(hz, 0.0),
        explained=1.0 * (peaks.hz == hz),
        is_present=levels.item(first) > CERTAINTY.stray,
        is_sure=CENTS_PER_NEPER * error_hz / hz < CERTAINTY.lone_error_cents,
    )
