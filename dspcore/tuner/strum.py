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

from dspcore.arrays import FloatArray
from dspcore.detect.series import (
    CENTS_PER_NEPER,
    Partial,
    Series,
    error_cents,
    first_partial,
    to_cents,
)
from dspcore.fourier.resample import Decimator
from dspcore.measure.sinusoids import PartialFinder, weight
from dspcore.music.tuning import Target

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
_NUMBERS = np.arange(1.0, 13.0)  # the partials that a string is sought by
_VOTES = np.where(_NUMBERS == 1, 5, _NUMBERS**-0.5)  # the first outvotes chance matches above
_CLAIMED = np.arange(1.0, 41.0)  # the partials that a string accounts for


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
    if not targets_hz or len(ringing) < LEAST_S * decimator.rate_hz:
        return None
    finder = PartialFinder(decimator.rate_hz, FIT_IN * len(ringing) / decimator.rate_hz, PARTIALS)
    partials = finder.find(finder.spectra(ringing[None, -finder.size :]))[0]
    if not partials:
        return None
    faint = FAINT * max(partial.amplitude for partial in partials)
    cents, free = _read_strings(partials, targets_hz, faint, finder.bin_hz)
    checks = tuple(StringCheck(cents.pop(hz, None)) for hz in targets_hz)
    read = sum(check.cents is not None for check in checks)
    has_stray = any(p.amplitude > STRAY * faint and p.hz < 2 * max(targets_hz) for p in free)
    needed = MOST_STRINGS * len(checks) if has_stray else len(checks) // 2
    return checks if read >= max(2, needed) else None


def _read_strings(
    partials: list[Partial], targets_hz: Sequence[float], faint: float, bin_hz: float
) -> tuple[dict[float, float], list[Partial]]:
    """Return the cents of each target that is sure, and the partials left over."""
    cents: dict[float, float] = {}
    hidden_hz: list[float] = []
    free = partials
    for target_hz in sorted(set(targets_hz)):
        if not free:
            break
        places_hz = _best_series(free, target_hz, bin_hz)
        series = _matched(free, places_hz[: len(_NUMBERS)], bin_hz)
        places_hz = _sounding(places_hz, partials, bin_hz)
        higher_hz = [hz for hz in targets_hz if hz > target_hz]
        if len(places_hz) and _is_string(series, target_hz, higher_hz, faint):
            free = [p for p in free if not _is_merged(p.hz, places_hz, bin_hz)]
            fit = first_partial(series, bin_hz)
            # The overtones of a hidden string are not accounted for, and might be what was read.
            if fit.error_cents < SURE_CENTS and not _is_harmonic(target_hz, hidden_hz):
                cents[target_hz] = fit.cents - to_cents(target_hz)
        elif any(abs(to_cents(p.hz / target_hz)) < RANGE_CENTS for p in partials):
            hidden_hz.append(target_hz)
    return cents, free


def _after_attack(sound: FloatArray, rate_hz: float) -> FloatArray:
    """The sound since the last stroke ended."""
    block = round(BLOCK_S * rate_hz)
    sound = sound[len(sound) % block :]
    levels = sound.reshape(-1, block).std(axis=1)
    attacks = np.flatnonzero(levels[2:] > RISE * levels[:-2])
    return sound[(attacks[-1] + STROKE_BLOCKS) * block :] if len(attacks) else sound


def _ratios(numbers: FloatArray, stiffness: FloatArray | float) -> FloatArray:
    """Where a stiff string's partials lie, as multiples of its first."""
    ratios: FloatArray = numbers * np.sqrt((1 + stiffness * numbers**2) / (1 + stiffness))
    return ratios


def _best_series(partials: list[Partial], target_hz: float, bin_hz: float) -> FloatArray:
    """The places of the series near `target_hz` that most partials fit, low ones above all."""
    step_cents = _OFFSETS_CENTS[1] - _OFFSETS_CENTS[0]
    shifts_cents = CENTS_PER_NEPER * np.log(_ratios(_NUMBERS, _STIFFNESSES[:, None]))
    shifts = np.rint(shifts_cents / step_cents).astype(np.intp)
    axis = _OFFSETS_CENTS[0] + step_cents * np.arange(shifts.max() + len(_OFFSETS_CENTS) + 1)
    fit = np.zeros(len(axis))
    for partial in partials:
        centre, width = to_cents(partial.hz / target_hz), _tolerance_cents(partial, bin_hz)
        near = slice(*axis.searchsorted((centre - width, centre + width)))
        bump = weight(partial) * (1 - ((axis[near] - centre) / width) ** 2)
        fit[near] = np.maximum(fit[near], bump)
    rows = sliding_window_view(fit, len(_OFFSETS_CENTS))
    scores = (rows[shifts] * _VOTES[:, None]).sum(axis=1)
    stiffness, offset = divmod(int(scores.argmax()), len(_OFFSETS_CENTS))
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


def _is_harmonic(hz: float, strings_hz: Sequence[float]) -> bool:
    return any(abs(hz - round(hz / string) * string) < SHARED * hz for string in strings_hz)


def _is_string(series: Series, target_hz: float, higher_hz: list[float], faint: float) -> bool:
    """Whether a series shows its string, rather than noise or the strings above it."""
    if all(partial.amplitude < faint for partial in series.values()):
        return False
    if 1 in series and series[1].amplitude > CLEAR * series[1].noise:
        return True
    own = sum(not _is_harmonic(number * target_hz, higher_hz) for number in series)
    return len(series) >= UPPER_PARTIALS and own >= UPPER_PARTIALS - 1


@dataclass(frozen=True)
class Strum:
    """The one answer to a strum: each string's cents from its target, or None where unsure."""

    time_s: float  # when it was strummed
    targets: tuple[Target, ...]
    cents: tuple[float | None, ...]


class StrumMeter:
    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._strum: Strum | None = None
        self._done_s: float | None = None

    def update(
        self, targets: tuple[Target, ...], onset_s: float | None, samples: FloatArray, time_s: float
    ) -> Strum | None:
        if self._strum and self._strum.targets != targets:
            self._strum = None
        if targets and onset_s is not None and onset_s != self._done_s and time_s > onset_s + 1.2:
            self._done_s = onset_s
            recent = samples[-round(STRUM_WINDOW_S * self._rate_hz) :]
            if found := check_strum(recent, self._rate_hz, [t.hz for t in targets]):
                self._strum = Strum(onset_s, targets, tuple(each.cents for each in found))
        return self._strum
