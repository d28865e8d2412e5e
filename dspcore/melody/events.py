"""A note event, and its measurement from the points of its span."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean, median, median_low

from dspcore.melody.contour import STEP_S, Point
from dspcore.melody.partials import FLOOR_POWER
from dspcore.music.cents import cents_to_hz
from dspcore.music.notes import cents_between, note_name
from dspcore.music.tuning import Target, Tuning

_SCOOP_S = 0.08  # left out of a note's pitch at its start
_RELEASE_S = 0.04  # left out at its end
_MOST_LEFT_OUT = 0.2  # of a short note, at either end
_DIED_SHARE = 0.2  # of its power, which is left of a note that has died away
_LOUD_QUANTILE = 0.8  # of a note's powers; the greatest may be another sound's
_EARLY_S = 0.01  # the window shows a rise this long before it begins
_HIDDEN_S = 0.06  # a note that begins under a click is heard within this time
_LOCK_S = 0.3  # after its onset, by when even a low note has a pitch
_VIBRATO_SHARE, _VIBRATO_S = 0.4, 0.3  # for less of a note, a waver is no vibrato
_LEAST_VIBRATO_CENTS = 6.0  # a straight tone wavers as much
_RATE_SPREAD = 0.15  # a cycle that is further from the usual rate was mistimed by an echo


@dataclass(frozen=True)
class NoteEvent:
    """One note as it was played. `hz` is the centre of its settled part.

    >>> event = NoteEvent(start_s=0.5, end_s=1.0, hz=442.0, target=Target(69, 440.0))
    >>> event.name, round(event.cents, 1), round(event.under(Tuning(a4_hz=444)).cents, 1)
    ('A4', 7.9, -7.8)
    """

    start_s: float
    end_s: float
    hz: float
    target: Target
    vibrato_hz: float | None = None
    vibrato_cents: float | None = None  # the swing to either side
    in_chord: bool = False  # other notes were played with it
    # At its loudest, with a full-scale sine at 0. A `NoteSegmenter` gives the whole note's. In a
    # chord partials are shared, so a `NoteTranscriber` gives the fundamental's.
    level_dbfs: float | None = None
    is_detached: bool = False  # it had its own attack, and died away before the next note

    @property
    def midi(self) -> int:
        return self.target.midi

    @property
    def name(self) -> str:
        return note_name(self.midi)

    @property
    def cents(self) -> float:
        return cents_between(self.hz, self.target.hz)

    @property
    def seconds(self) -> float:
        return self.end_s - self.start_s

    def under(self, tuning: Tuning) -> "NoteEvent":
        """Return the same note as it reads in another tuning."""
        return replace(self, target=tuning.target(self.hz))


def settled_cents(points: Sequence[Point]) -> float:
    """Return the weighted median of the pitch, without the scoop and the release."""
    sounding = [point for point in points if point.is_sounding]
    first_s, last_s = sounding[0].time_s, sounding[-1].time_s
    most_s = _MOST_LEFT_OUT * (last_s - first_s)
    from_s, to_s = first_s + min(_SCOOP_S, most_s), last_s - min(_RELEASE_S, most_s)
    held = [point for point in sounding if point.weight]
    middle = [point for point in held if from_s <= point.time_s <= to_s] or held
    middle.sort(key=lambda point: point.centre_cents)
    left = sum(point.weight for point in middle) / 2
    return next(point for point in middle if (left := left - point.weight) <= 0).centre_cents


def _level_dbfs(points: Sequence[Point]) -> float:
    """Return the greatest power that repeats at the pitch, where nothing hides the note."""
    clear = [point for point in points if not point.is_masked] or points
    powers = sorted(point.power * min(point.periodicity, 1) for point in clear)
    return 10 * math.log10(max(powers[int(_LOUD_QUANTILE * len(powers))], FLOOR_POWER))


def _onset_s(points: Sequence[Point]) -> float:
    """Return when the first point's rise began, unless a click or a beep made that rise."""
    rise_s = points[0].time_s - points[0].attack_s + _EARLY_S
    heard_s = next(point.time_s for point in points if point.weight)
    masked_s = [point.time_s for point in points if point.is_masked and point.time_s < heard_s]
    return max(rise_s, min(masked_s[-1], heard_s - _HIDDEN_S)) if masked_s else rise_s


def measure_note(points: Sequence[Point], tuning: Tuning) -> NoteEvent:
    """Take the points from one boundary to the next, of which some must be sounding."""
    sounding = [point for point in points if point.is_sounding]
    start_s, end_s = sounding[0].time_s, sounding[-1].time_s + STEP_S
    if points[0].onset >= 1 and start_s - points[0].time_s < _LOCK_S:
        start_s = _onset_s(points)
    hz = cents_to_hz(settled_cents(sounding))
    level_dbfs = _level_dbfs(sounding)
    has_died = points[-1].power < _DIED_SHARE * 10 ** (level_dbfs / 10)
    event = NoteEvent(
        max(start_s, 0.0),
        end_s,
        hz,
        tuning.target(hz),
        level_dbfs=level_dbfs,
        is_detached=points[0].onset >= 1 and has_died,
    )
    cycles = [point.vibrato for point in sounding if point.vibrato]
    share = len(cycles) / len(sounding)
    if share < _VIBRATO_SHARE or share * event.seconds < _VIBRATO_S:
        return event
    rates_hz, extents_cents = zip(*cycles, strict=True)
    if (extent_cents := median(extents_cents)) < _LEAST_VIBRATO_CENTS:
        return event
    usual_hz = median_low(rates_hz)
    rate_hz = fmean(hz for hz in rates_hz if abs(hz / usual_hz - 1) < _RATE_SPREAD)
    return replace(event, vibrato_hz=rate_hz, vibrato_cents=extent_cents)
