"""Measure every open string in one spectrum of a strum.

Each string in turn takes the series that best fits the peaks which the other strings do not
explain, and later rounds correct the earlier choices. A string whose first partial lies on an
overtone of another, as a guitar's B does on its low E's third, is measured by its upper partials,
where the two series differ. If they do not differ, it is unsure.

A series far from its target may be a fretted note, or another string. So it is reported only when
the strum is complete: every string has a series, and no loud peak is left over.

The constants were tuned on strums mixed from recorded plucks of four guitars.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.music.cents import CENTS_PER_NEPER, cents_to_hz
from dspcore.music.notes import cents_between
from dspcore.sinusoids.comb import CombScores, comb_search
from dspcore.sinusoids.fit import fit_series
from dspcore.sinusoids.picker import Sinusoids
from dspcore.sinusoids.series import PartialModel, agreement


@dataclass(frozen=True)
class Separation:
    """How the strings share the peaks."""

    flattest_cents: float = -280.0  # the range that is searched around each string's target
    sharpest_cents: float = 180.0
    near_cents: float = 65.0  # further from its target, a string is far
    far_vote: float = 0.75  # the share of its votes that a far series keeps
    merged_bins: float = 0.5  # two partials in one peak move it by about this much
    explained_vote: float = 0.1  # what is left of the vote of a peak that another string explains
    # A partial this near to a multiple of a higher string may be that string's, and votes less.
    coincident_cents: float = 20.0
    coincident_vote: float = 0.3
    last_partial: float = 25.0  # a string is as likely as not to have a partial this high
    rounds: int = 3


@dataclass(frozen=True)
class Certainty:
    """What it takes to report a string, and a strum."""

    error_cents: float = 1.5  # the largest standard error of a reading
    # A series needs `lowest_found` of its first `lowest_partials`, which others may share.
    lowest_partials: int = 5
    lowest_found: float = 3.0
    lone_error_cents: float = 0.5  # of a loud first partial that has no series
    own_partials: float = 1.5  # a series needs so many that no other string explains
    far_own_partials: float = 3.5  # the same for a far series, which has more chances to fit
    # No series further than `rival_cents` from the best may have `rival_share` of its votes.
    rival_cents: float = 5.0
    rival_share: float = 0.85
    faint: float = 0.03  # under this share of the strongest peak, a string only rings in sympathy
    loud: float = 0.2  # from this share of the strongest peak on, a peak is part of a played note
    unexplained: float = 0.05  # a peak with less chance than this of being a partial is left over
    most_strings: float = 0.75  # if a loud peak is left over, this share of strings must be read


SEPARATION, CERTAINTY = Separation(), Certainty()
_PARTIALS = PartialModel(count=16, stray_cents=0.5)


class _String(NamedTuple):
    hz: float  # of its first partial
    explained: FloatArray  # for each peak, the chance that it holds a partial of this string
    is_sure: bool


def measure_strings(
    peaks: Sinusoids, bin_hz: float, targets_hz: Sequence[float]
) -> tuple[float | None, ...] | None:
    """Return each string's cents from its target, or None for one that is unsure.

    The result is None unless the sound is most of these strings.
    """
    if not (len(peaks.hz) and targets_hz):
        return None
    distinct_hz = sorted(set(targets_hz))
    strings = _separate(peaks, bin_hz, distinct_hz)
    is_left_over = _explained(strings, peaks) < CERTAINTY.unexplained
    is_left_over &= (_levels(peaks) > CERTAINTY.loud) & (peaks.hz < 2 * distinct_hz[-1])
    is_complete = len(strings) == len(distinct_hz) and not is_left_over.any()

    readings = {}
    for target_hz, string in _assign(strings, distinct_hz).items():
        if string.is_sure and (is_complete or _is_near(string.hz, target_hz)):
            readings[target_hz] = cents_between(string.hz, target_hz)
    count = len(distinct_hz)
    needed = CERTAINTY.most_strings * count if is_left_over.any() else count // 2 + 1
    if len(readings) < max(2, needed):
        return None
    # Two strings in unison cannot be told apart, so only the first of them is given the reading.
    return tuple(readings.pop(hz, None) for hz in targets_hz)


def _separate(peaks: Sinusoids, bin_hz: float, targets_hz: list[float]) -> list[_String]:
    """Return the series that are found near the rising `targets_hz`, one for each at most.

    The first round runs downwards, or a low string could take the partials of one an octave up.
    """
    strings: dict[float, _String] = {}
    for target_hz in [*reversed(targets_hz), *targets_hz * (SEPARATION.rounds - 1)]:
        strings.pop(target_hz, None)
        others = _explained(strings.values(), peaks)
        scores = _search(peaks, target_hz, targets_hz, others)
        if string := _fit_string(peaks, bin_hz, target_hz, scores, others):
            strings[target_hz] = string
    return list(strings.values())


def _assign(strings: Collection[_String], targets_hz: Sequence[float]) -> dict[float, _String]:
    """Give the series to the nearest of the rising `targets_hz` that keep their order of pitch."""
    rising = sorted(strings, key=lambda string: string.hz)
    return min(
        (dict(zip(some, rising, strict=True)) for some in combinations(targets_hz, len(rising))),
        key=lambda given: sum(abs(cents_between(string.hz, hz)) for hz, string in given.items()),
    )


def _is_near(hz: float, target_hz: float) -> bool:
    return abs(cents_between(hz, target_hz)) < SEPARATION.near_cents


def _levels(peaks: Sinusoids) -> FloatArray:
    return np.asarray(peaks.amplitude / peaks.amplitude.max())


def _explained(strings: Collection[_String], peaks: Sinusoids) -> FloatArray:
    return np.asarray(np.max([0 * peaks.hz, *(s.explained for s in strings)], axis=0))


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
    low, high = SEPARATION.flattest_cents, SEPARATION.sharpest_cents
    scores = comb_search(
        peaks,
        target_hz * cents_to_hz((low + high) / 2),
        (high - low) / 2,
        _PARTIALS,
        peak_weights=1 - (1 - SEPARATION.explained_vote) * others,
        partial_weights=votes,
    )
    is_near = _cents_from(scores, target_hz) < SEPARATION.near_cents
    return scores._replace(votes=scores.votes * np.where(is_near, 1, SEPARATION.far_vote))


def _cents_from(scores: CombScores, hz: float) -> FloatArray:
    return np.asarray(CENTS_PER_NEPER * np.abs(np.log(scores.hz / hz)))


def _fit_string(
    peaks: Sinusoids, bin_hz: float, target_hz: float, scores: CombScores, others: FloatArray
) -> _String | None:
    """Refine the best of a string's series, and judge it. None if the string is not there."""
    merged_hz = SEPARATION.merged_bins * bin_hz
    shared = peaks._replace(error_hz=np.hypot(peaks.error_hz, others * merged_hz))
    fit = fit_series(shared, scores.best(), _PARTIALS)
    series = fit or scores.best()

    numbers, cents = series.match(peaks.hz)
    variances = _PARTIALS.variances(peaks._replace(error_hz=np.hypot(peaks.error_hz, merged_hz)))
    variances += (series.b_error * series.cents_per_b(numbers)) ** 2
    explained = agreement(cents, variances) / (1 + (numbers / SEPARATION.last_partial) ** 4)
    own = explained * (1 - others) * peaks.confidence

    lowest = range(1, CERTAINTY.lowest_partials + 1)
    found = sum(explained[numbers == number].max(initial=0) for number in lowest)
    if not fit or found < CERTAINTY.lowest_found:
        return _lone_partial(peaks, own * _levels(peaks) * (numbers == 1))

    own_partials = own[numbers <= _PARTIALS.count].sum()
    if (explained * _levels(peaks)).max() < CERTAINTY.faint:
        return None
    if own_partials < CERTAINTY.far_own_partials and not _is_near(fit.hz, target_hz):
        return None
    rival_votes = scores.votes[_cents_from(scores, fit.hz) > CERTAINTY.rival_cents].max()
    is_sure = (
        fit.error_cents < CERTAINTY.error_cents
        and own_partials > CERTAINTY.own_partials
        and rival_votes < CERTAINTY.rival_share * scores.votes.max()
    )
    return _String(fit.hz, explained, bool(is_sure))


def _lone_partial(peaks: Sinusoids, levels: FloatArray) -> _String | None:
    """With no series, a string is its first partial. `levels` are 0 for every other peak."""
    first = int(levels.argmax())
    if levels[first] < CERTAINTY.loud:
        return None
    hz, error_hz = peaks.hz.item(first), peaks.error_hz.item(first)
    is_sure = CENTS_PER_NEPER * error_hz / hz < CERTAINTY.lone_error_cents
    return _String(hz, 1.0 * (peaks.hz == hz), is_sure)
