"""The exact pitch of one note that the detector has named.

The reading is the fundamental of the series that the partials agree on. With no such series, as
for a bar, a tine or a sine, it is the first partial. A short and a long window each measure it, and
`PitchFilter` joins their measurements.
"""

import math
from dataclasses import dataclass

from dspcore.music.cents import CENTS_PER_NEPER, cents_to_hz, hz_to_cents
from dspcore.sinusoids.fit import Consensus, fit_pitch
from dspcore.sinusoids.hum import SortedPeaks
from dspcore.sinusoids.lazy_peaks import PeakSource
from dspcore.sinusoids.series import PartialModel, Series, greatest_b
from dspcore.tuner.pitch_filter import Measurement, Motion, PitchFilter
from dspcore.tuner.stiffness import StiffnessTracker


@dataclass(frozen=True)
class Windows:
    short_s: float = 0.09  # follows a singer
    long_s: float = 0.28  # resolves A0 and the notes of a low chord, yet forgets within 300 ms
    resolved_hz: float = 45.0  # the partials of a lower note merge in the short window
    crowded_hz: float = 110.0  # and so do the notes of a triad below this
    filled_s: float = 0.2  # by this age a note's attack has left the middle of the long window
    turn_s: float = 0.09  # a vibrato seems still for less than this as it turns
    rest: float = 0.9  # with this chance that the pitch rests, fewer measurements will do...
    drift_cents_per_s: float = 4.0  # ...unless it drifts so fast that the needle would jump
    drift_s: float = 0.2  # the time constant of that speed's average

    @property
    def lag_s(self) -> float:
        """How much older the long window's measurement is than the short one's."""
        return (self.long_s - self.short_s) / 2


@dataclass(frozen=True)
class Errors:
    """The standard errors of what the estimator is told."""

    rough_cents: float = 70.0  # of the network's pitch, which trails a slide...
    rough_hz: float = 2.5  # ...and cannot place a low note better than this
    least_cents: float = 0.2  # of any measurement
    # Damping bends a note. A measurement is off by this much when the level is half of what it...
    damped_cents: float = 2.0
    release_s: float = 0.2  # ...would be, had it decayed with this time constant


WINDOWS, ERRORS, PARTIALS, MOTION = Windows(), Errors(), PartialModel(), Motion()


class PitchEstimator:
    """Is told of every `step_s` for which its note is heard, by `update` or by `skip`."""

    def __init__(self, step_s: float) -> None:
        self.cents: float | None = None  # above 1 Hz, once a partial has been found
        self.amplitude = 0.0  # of the first partial
        self.is_hum = False
        self._step_s, self._age_s = step_s, 0.0
        self._skipped_steps = 0  # since the last update
        self._filter: PitchFilter | None = None
        self._stiffness = StiffnessTracker(WINDOWS.long_s, PARTIALS)
        self._envelope = 0.0  # the note's recent peak amplitude
        self._still_s = self._drift_cents_per_s = 0.0
        self._had_long = self._last_had_long = False

    @property
    def is_at_rest(self) -> bool:
        """Whether the pitch surely stands still, so that fewer measurements will do."""
        is_drifting = abs(self._drift_cents_per_s) > WINDOWS.drift_cents_per_s
        return self._seems_at_rest and not is_drifting

    def skip(self) -> None:
        """Let a step pass unmeasured."""
        self._skipped_steps += 1

    def update(
        self, rough_cents: float, short: PeakSource, long: PeakSource | None, *, alone: bool
    ) -> None:
        """Take the network's pitch, the short window's peaks, and the long one's if new."""
        steps, self._skipped_steps = self._skipped_steps + 1, 0
        self._age_s += steps * self._step_s
        self._envelope *= math.exp(-steps * self._step_s / ERRORS.release_s)
        rough_hz = cents_to_hz(rough_cents)
        uses_short = self._is_resolved(rough_hz, alone=alone)
        if uses_short and self._last_had_long:  # At any spacing, every second update will do.
            long = None
        self._last_had_long = long is not None
        # A moving pitch smears the long window, whose peaks then say nothing of the stiffness.
        self._still_s = self._still_s + steps * self._step_s if self._is_still else 0.0
        if long and self._still_s > WINDOWS.turn_s and self._stiffness.is_due(self._age_s):
            pitch_hz = cents_to_hz(self.cents or rough_cents)
            self._stiffness.update(long().sound, pitch_hz, self._age_s)

        prior = self._prior(rough_hz)
        # Beside the short window, the long one helps only with a still note that fills it.
        long_helps = self._is_filled and self._is_still
        slow = fit_pitch(long().sound, prior, PARTIALS) if long and long_helps else None
        is_enough = slow and self._seems_at_rest and steps == 1  # The next step has the short one.
        quick = fit_pitch(short().sound, prior, PARTIALS) if uses_short and not is_enough else None
        if long and not (long_helps or quick):
            slow = fit_pitch(long().sound, prior, PARTIALS)

        # A note that the short window has found, with no hum beside it, needs no second look.
        if long and (slow or self.is_hum or not quick or short().hum):
            self.is_hum, self._had_long = _is_mostly_hum(long(), slow, prior), True
        elif uses_short and not self._had_long:
            self.is_hum = _is_mostly_hum(short(), quick, prior)
        rough = Measurement(rough_cents, prior.error_cents)
        self._filter_fits(rough, quick, slow, steps, uses_short=uses_short)

    @property
    def _seems_at_rest(self) -> bool:
        return self._filter is not None and self._is_filled and self._filter.rest > WINDOWS.rest

    @property
    def _is_still(self) -> bool:
        """Whether the pitch is not known to move faster than a peg turns it."""
        return not self._filter or self._filter.stillness > 1 / 2

    @property
    def _is_filled(self) -> bool:
        return self._age_s > WINDOWS.filled_s

    def _is_resolved(self, hz: float, *, alone: bool) -> bool:
        """Whether to use the short window. Among other notes, it serves a new or a moving one."""
        if alone:
            return hz > WINDOWS.resolved_hz
        has_moved = not self.cents or abs(hz_to_cents(hz) - self.cents) > ERRORS.rough_cents / 2
        return hz > WINDOWS.crowded_hz and (has_moved or not self._is_filled)

    def _prior(self, rough_hz: float) -> Series:
        error_cents = max(ERRORS.rough_cents, CENTS_PER_NEPER * ERRORS.rough_hz / rough_hz)
        b_error = min(self._stiffness.error, greatest_b(rough_hz))
        return Series(rough_hz, self._stiffness.b, error_cents, b_error)

    def _filter_fits(
        self,
        rough: Measurement,
        quick: Consensus | None,
        slow: Consensus | None,
        steps: int,
        *,
        uses_short: bool,
    ) -> None:
        measurements = [rough] if uses_short else []
        if newest := quick or slow:
            self._filter = self._filter or PitchFilter(rough, self._step_s, MOTION)
            self.amplitude = newest.first_amplitude
            self._envelope = max(self._envelope, newest.amplitude)
            # A voice's level may collapse as it moves, and it is followed all the same.
            collapse = self._filter.stillness * (self._envelope / newest.amplitude - 1)
            measurements = [_measurement(quick, collapse, 0.0)] if quick else []
            if slow:
                measurements.append(_measurement(slow, collapse, WINDOWS.lag_s * uses_short))
        if self._filter:
            before = self._filter.cents
            self._filter.update(measurements, steps)
            if self._is_filled:
                self._update_drift(self._filter.cents - before, steps * self._step_s)
            # The long window moves on at every second step, so its moves are spread over both.
            is_spread = self._is_filled and not uses_short
            self.cents = (before + self._filter.cents) / 2 if is_spread else self._filter.cents

    def _update_drift(self, moved_cents: float, elapsed_s: float) -> None:
        error = moved_cents / elapsed_s - self._drift_cents_per_s
        self._drift_cents_per_s += error * elapsed_s / WINDOWS.drift_s


def _measurement(found: Consensus, collapse: float, age_s: float) -> Measurement:
    error_cents = math.hypot(found.error_cents, ERRORS.least_cents, collapse * ERRORS.damped_cents)
    return Measurement(hz_to_cents(found.hz), error_cents, age_s)


def _is_mostly_hum(peaks: SortedPeaks, found: Consensus | None, prior: Series) -> bool:
    """Whether the mains' harmonics on this series outweigh the note's own partials.

    Those are fitted here unless they have been `found` already.
    """
    if not peaks.hum:
        return False
    found = found or fit_pitch(peaks.sound, prior, PARTIALS)
    own_amplitude = found.amplitude if found else 0.0
    if peaks.hum.amplitude @ peaks.hum.amplitude < own_amplitude**2:
        return False
    hum = fit_pitch(peaks.hum, prior._replace(b=0.0), PARTIALS)
    return hum is not None and hum.amplitude > own_amplitude
