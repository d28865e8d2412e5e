"""Split the partials of one window into notes, from the bass up. Overtones are not notes."""

from collections.abc import Sequence
from typing import NamedTuple

from dspcore.detect.partials import Partial
from dspcore.detect.series import (
    FITTED,
    HIGHEST,
    STRETCH_CENTS,
    Series,
    error_cents,
    first_partial,
    harmonics,
    to_cents,
    to_hz,
)

MOST_NOTES = 6
HIGHEST_NOTE_HZ = 2200.0  # C7; what is left over above it is stretched overtones
SAME = 0.03  # partials within this fraction (51 cents) are one, split by vibrato or mistuning
STRETCH = 2e-4  # and stiffness may move partial n by this fraction times n * n
FAINTEST = 0.15  # a note's strongest partial is at least this share of the window's strongest
CLEAR = 7.5  # its fundamental is this many noise floors high...
ROOTED = 0.15  # ...and this share of its strongest partial
EASED = 0.3  # the bars fall to this for a note already shown, and for a complete series
IN_CHORD = 0.7  # and to this within a chord, where one string may be the only third
# Partials are one note if most of the sound is in a series, and most of that is in tune with it.
MOST_OF = 0.8
IN_TUNE_CENTS = 5.0  # a tempered third is 14 cents from the fifth harmonic
LONG_SERIES = 7  # a series of this many is no accident, so partial n may stray further...
STRAY_CENTS = 0.1  # ...by this times n * n
BEYOND_TRIADS = (7, 11, 13)  # harmonics that no note of a major chord on the series supplies


class Heard(NamedTuple):
    """A note in one window. `strength` is its whole series against the strongest partial."""

    hz: float
    amplitude: float
    strength: float


def _is_overtone(hz: float, fundamental_hz: float) -> bool:
    """Whether `hz` lies on the harmonic series of `fundamental_hz`, unison included."""
    ratio = hz / fundamental_hz
    return abs(ratio - round(ratio)) < (SAME + STRETCH * ratio**2) * ratio


def is_one_note(partials: list[Partial], hz: float, bin_hz: float) -> bool:
    """Tell a note whose fundamental may be missing from a chord that shares its series."""
    series = harmonics(partials, hz)
    in_reach = sum(partial.weight for partial in partials if partial.hz < HIGHEST * hz)
    if len(series) < 3 or sum(p.weight for p in series.values()) < MOST_OF * in_reach:
        return False
    cents, _, stretch_cents = first_partial(series, bin_hz)
    if len(series) == 3 and stretch_cents > STRETCH_CENTS:
        return False  # a tempered triad, bent to fit
    stray_cents = STRAY_CENTS if len(series) >= LONG_SERIES else 0.0
    in_tune = [
        number
        for number, partial in series.items()
        if abs(to_cents(partial.hz / number) - cents - stretch_cents * (number**2 - 1))
        < IN_TUNE_CENTS + stray_cents * number**2 + 2 * error_cents(partial, bin_hz)
    ]
    if len(in_tune) < MOST_OF * len(series):
        return False
    unbroken = len(in_tune) > max(series) - min(series)
    return unbroken or any(number in in_tune for number in BEYOND_TRIADS)


def split(
    partials: list[Partial], bin_hz: float, shown_hz: Sequence[float], sure_hz: float | None
) -> list[Heard]:
    """Return the notes, low to high. `sure_hz` is known to be one, and the lowest."""
    strongest = max((partial.amplitude for partial in partials), default=0.0)
    notes: list[Heard] = []

    def take(series: Series, hz: float, free: list[Partial]) -> list[Partial]:
        strength = sum(partial.amplitude**2 for partial in series.values()) ** 0.5 / strongest
        amplitude = series[1].amplitude if 1 in series else 0.0
        notes.append(Heard(to_hz(first_partial(series, bin_hz).cents), amplitude, strength))
        return [p for p in free if p.hz > hz and not _is_overtone(p.hz, hz)]

    new_bar = IN_CHORD if len(shown_hz) > 1 else 1.0
    free = partials
    if sure_hz and (series := harmonics(free, sure_hz, FITTED)):
        free = take(series, sure_hz, free)
    while free and free[0].hz < HIGHEST_NOTE_HZ and len(notes) < MOST_NOTES:
        lowest = free[0]
        series = harmonics(free, lowest.hz, FITTED)
        shown = any(abs(lowest.hz / hz - 1) < SAME for hz in shown_hz)
        if _is_fundamental(free, series, strongest, EASED if shown else new_bar):
            free = take(series, lowest.hz, free)
        else:
            free = free[1:]
    return notes


def _is_fundamental(free: list[Partial], series: Series, strongest: float, bar: float) -> bool:
    """Whether the lowest free partial, which starts `series`, is a note rather than a stray."""
    lowest = free[0]
    if any(p.hz < lowest.hz * (1 + SAME) and p.amplitude > lowest.amplitude for p in free[1:3]):
        return False
    loudest = max(partial.amplitude for partial in series.values())
    if loudest < FAINTEST * bar * strongest:
        return False
    if 2 in series and 3 in series:
        bar *= EASED
    return lowest.amplitude > bar * max(CLEAR * lowest.noise, ROOTED * loudest)
