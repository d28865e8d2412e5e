"""Measure every open string from one strum.

The strings are taken from the lowest up. Each is the stiff-string series that best fits the
partials that no lower string accounts for, so an overtone is never read as a string. A string
that hides on an overtone, as a guitar's B does on its low E's third, is measured by its upper
partials, where the two part; if they do not, it is unsure.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from dspcore.arrays import FloatArray
from dspcore.detect.decimator import Decimator
from dspcore.detect.partials import Partial, PartialFinder
from dspcore.detect.series import CENTS_PER_NEPER, Series, error_cents, first_partial, to_cents

STRUM_WINDOW_S = 1.5
LEAST_S = 0.5  # of ringing, to measure a low string to a cent
BLOCK_S = 0.05  # an attack is a rise in level over two blocks of this length...
RISE = 1.5  # ...by this factor...
STROKE_BLOCKS = 3  # ...and the hand has crossed the strings this many blocks later
FIT_IN = 0.91  # a fast FFT size near this share of the sound is no longer than the sound
PARTIALS = 160
RANGE_CENTS = 80.0  # further from its target, a string might be a fretted note
MATCH_CENTS = 2.0  # a partial lies this near to where its series puts it, plus its noise
MERGED_BINS = 2.0  # two partials this close are one peak, which measures neither
CLEAR = 8.0  # a fundamental stands this many noise floors high
SURE_CENTS = 1.0  # the greatest standard error that is reported
UPPER_PARTIALS = 3  # what it takes to measure a string whose fundamental is hidden
SHARED = 0.01  # a partial this near, as a fraction, to a higher string's may be that string's
LONGEST_GAP = 2  # a series has ended when more partials than this are missing in a row
FAINT = 0.03  # below this share of the strongest partial, a string only rings in sympathy
STRAY = 3.0  # a low partial of this many times that, on no string, is some other note...
MOST_STRINGS = 0.75  # ...and the sound a fretted chord, unless this share of the strings is read

_OFFSETS_CENTS = np.arange(-RANGE_CENTS, RANGE_CENTS, MATCH_CENTS / 4)
_STIFFNESSES = np.linspace(0, 0.025, 40) ** 2  # B: partial n lies at n * sqrt(1 + B * n * n)
_NUMBERS = np.arange(1, 13)  # the partials that a string is sought by
_CLAIMED = np.arange(1, 41)  # and those that it accounts for


@dataclass(frozen=True)
class StringCheck:
    """How far a string is above its target. None if it is not heard or cannot be told apart."""

    cents: float | None


def check_strum(
    samples: FloatArray, rate_hz: float, targets_hz: Sequence[float]
) -> tuple[StringCheck, ...] | None:
    """Check each target in the newest STRUM_WINDOW_S of sound, which may include the attack.

    Returns None unless the sound is half or more of these strings ringing, and no fretted chord.
    """
    decimator = Decimator(rate_hz)
    sound = decimator.process(samples[len(samples) % decimator.factor :])
    ringing = _after_attack(sound, decimator.rate_hz)
    if len(ringing) < LEAST_S * decimator.rate_hz:
        return None
    finder = PartialFinder(decimator.rate_hz, FIT_IN * len(ringing) / decimator.rate_hz, PARTIALS)
    partials = finder.find(finder.spectra(ringing[None, -finder.size :])).rows()[0]
    faint = FAINT * max((partial.amplitude for partial in partials), default=0.0)
    free = partials
    cents: list[float | None] = [None] * len(targets_hz)
    for index in sorted(range(len(targets_hz)), key=lambda index: targets_hz[index]):
        target_hz = targets_hz[index]
        if not free:
            break
        places_hz = _best_series(free, target_hz, finder.bin_hz)
        series = _matched(free, places_hz[: len(_NUMBERS)], finder.bin_hz)
        places_hz = _sounding(places_hz, partials, finder.bin_hz)
        higher_ratios = [hz / target_hz for hz in targets_hz if hz > target_hz]
        if not len(places_hz):
            continue
        is_string = _is_string(series, higher_ratios, faint)
        if is_string and (fit := first_partial(series, finder.bin_hz)).error_cents < SURE_CENTS:
            cents[index] = fit.cents - to_cents(target_hz)
        if is_string or len(series) >= UPPER_PARTIALS:  # what may be this string is no other
            free = [p for p in free if not _is_merged(p.hz, places_hz, finder.bin_hz)]
    read = len(cents) - cents.count(None)
    if read < max(2, len(cents) // 2):
        return None
    has_stray = any(p.amplitude > STRAY * faint and p.hz < 2 * max(targets_hz) for p in free)
    if has_stray and read < MOST_STRINGS * len(cents):
        return None
    return tuple(map(StringCheck, cents))


def _after_attack(sound: FloatArray, rate_hz: float) -> FloatArray:
    """The sound since the last stroke ended."""
    block = round(BLOCK_S * rate_hz)
    sound = sound[len(sound) % block :]
    levels = sound.reshape(-1, block).std(axis=1)
    attacks = np.flatnonzero(levels[2:] > RISE * levels[:-2])
    return sound[(attacks[-1] + STROKE_BLOCKS) * block :] if len(attacks) else sound


def _ratios(numbers: NDArray[np.intp], stiffness: FloatArray | float) -> FloatArray:
    """Where a stiff string's partials lie, as multiples of its first."""
    ratios: FloatArray = numbers * np.sqrt((1 + stiffness * numbers**2) / (1 + stiffness))
    return ratios


def _best_series(partials: list[Partial], target_hz: float, bin_hz: float) -> FloatArray:
    """The places of the series near `target_hz` that most partials fit, low ones above all."""
    step_cents = _OFFSETS_CENTS[1] - _OFFSETS_CENTS[0]
    shifts = np.log(_ratios(_NUMBERS, _STIFFNESSES[:, None])) * CENTS_PER_NEPER / step_cents
    axis = _OFFSETS_CENTS[0] + step_cents * np.arange(shifts.max() + len(_OFFSETS_CENTS) + 1)
    fit = np.zeros(len(axis))
    for partial in partials:
        centre, width = to_cents(partial.hz / target_hz), _tolerance_cents(partial, bin_hz)
        near = slice(*axis.searchsorted((centre - width, centre + width)))
        bump = partial.weight * (1 - ((axis[near] - centre) / width) ** 2)
        fit[near] = np.maximum(fit[near], bump)
    rows = sliding_window_view(fit, len(_OFFSETS_CENTS))
    scores = (rows[np.rint(shifts).astype(np.intp)] / np.sqrt(_NUMBERS)[:, None]).sum(axis=1)
    stiffness, offset = np.unravel_index(scores.argmax(), scores.shape)
    first_hz = target_hz * np.exp(_OFFSETS_CENTS[offset] / CENTS_PER_NEPER)
    places_hz: FloatArray = first_hz * _ratios(_CLAIMED, _STIFFNESSES[stiffness])
    return places_hz


def _tolerance_cents(partial: Partial, bin_hz: float) -> float:
    return MATCH_CENTS + 2 * error_cents(partial, bin_hz)


def _matched(partials: list[Partial], places_hz: FloatArray, bin_hz: float) -> Series:
    """The partials that lie at these places, by number."""
    series: Series = {}
    for number, hz in enumerate(places_hz.tolist(), 1):
        nearest = min(partials, key=lambda partial: abs(partial.hz - hz))
        if abs(to_cents(nearest.hz / hz)) < _tolerance_cents(nearest, bin_hz):
            series[number] = nearest
    return series


def _is_merged(hz: float, places_hz: FloatArray, bin_hz: float) -> bool:
    """Whether a peak at `hz` may hold a partial at one of these places."""
    reach_hz = MERGED_BINS * bin_hz + hz * MATCH_CENTS / CENTS_PER_NEPER
    return bool(np.abs(places_hz - hz).min() < reach_hz)


def _sounding(places_hz: FloatArray, partials: list[Partial], bin_hz: float) -> FloatArray:
    """The places up to where the series dies out."""
    peaks_hz = np.array([partial.hz for partial in partials])
    last = 0
    for number, hz in enumerate(places_hz.tolist(), 1):
        if number <= last + LONGEST_GAP + 1 and _is_merged(hz, peaks_hz, bin_hz):
            last = number
    return places_hz[:last]


def _is_string(series: Series, higher_ratios: list[float], faint: float) -> bool:
    """Whether a series shows a string, rather than noise or the strings at `higher_ratios`."""
    if all(partial.amplitude < faint for partial in series.values()):
        return False
    if 1 in series and series[1].amplitude > CLEAR * series[1].noise:
        return True
    own = [
        number
        for number in series
        if all(abs(number - round(number / r) * r) > SHARED * number for r in higher_ratios)
    ]
    return len(series) >= UPPER_PARTIALS and len(own) >= UPPER_PARTIALS - 1
