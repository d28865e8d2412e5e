"""The exact pitch of one note that the detector has named.

The reading is the fundamental of the series that the partials agree on. With no such series, as
for a bar, a tine or a sine, it is the first partial. A short and a long window each measure it, and
`PitchFilter` joins their measurements.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from dspcore.music.cents import CENTS_PER_NEPER, cents_to_hz, hz_to_cents
from dspcore.sinusoids.fit import Consensus, fit_pitch
from dspcore.sinusoids.hum import SortedPeaks
from dspcore.sinusoids.lazy_peaks import PeakSource
from dspcore.sinusoids.series import PartialModel, Series, greatest_b
from dspcore.tuner.pitch_filter import Measurement, Motion, PitchFilter
from dspcore.tuner.stiffness import StiffnessTracker


@dataclass(frozen=True)
class Windows:
    """Tuned on a recorded singer and on four guitars, which docs/accuracy.md names."""

    short_s: float = 0.09  # follows a singer
    long_s: float = 0.28  # resolves A0 and the notes of a low chord, yet forgets within 300 ms
    resolved_hz: float = 45.0  # the partials of a lower note merge in the short window
    crowded_hz: float = 110.0  # the notes of a triad below this merge there too
    filled_s: float = 0.2  # by this age a note's attack has left the middle of the long window
    turn_s: float = 0.09  # a vibrato seems still for less than this as it turns
    rest: float = 0.9  # with this chance that the pitch rests, it is measured less often
    drift_cents_per_s: float = 4.0  # a pitch that drifts faster is measured at every step
    drift_s: float = 0.2  # the time constant of that speed's average

    @property
    def lag_s(self) -> float:
        """How much older the long window's measurement is than the short one's."""
        return (self.long_s - self.short_s) / 2


@dataclass(frozen=True)
class Errors:
    """The standard errors of what the estimator is told."""

    rough_cents: float = 70.0  # of the network's pitch, which trails a slide
    rough_hz: float = 2.5  # the network cannot place a low note better than this
    least_cents: float = 0.2  # of any measurement
    # Damping bends a note. A measurement is off by `damped_cents` when the level is half of what
    # it would be, had it decayed with the time constant `release_s`.
    damped_cents: float = 2.0
    release_s: float = 0.2


WINDOWS, ERRORS, PARTIALS, MOTION = Windows(), Errors(), PartialModel(), Motion()


class _Fits(NamedTuple):
    """What each window says of the pitch. None if it was not asked, or shows no such note."""

    short: Consensus | None
    long: Consensus | None


class PitchEstimator:
    """Is told of every `step_s` for which its note is heard, by `update` or by `skip`."""

    def __init__(self, step_s: float) -> None:
        self.cents: float | None = None  # above 1 Hz, once a partial has been found
        self.amplitude = 0.0  # of the first partial
        self.is_hum = False
        self._step_s = step_s
        self._age_s = 0.0
        self._skipped_steps = 0  # since the last update
        self._filter: PitchFilter | None = None
        self._stiffness = StiffnessTracker(WINDOWS.long_s, PARTIALS)
        self._envelope = 0.0  # the note's recent peak amplitude
        self._still_s = 0.0  # for how long the pitch has not moved quickly
        self._drift_cents_per_s = 0.0
        self._had_long = False  # the last update took a long window
        self._is_hum_settled = False  # the long window has judged it, and that is the surer one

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
        steps = self._advance()
        rough_hz = cents_to_hz(rough_cents)
        short_serves = self._short_window_serves(rough_hz, alone=alone)
        if short_serves and self._had_long:  # Beside the short window, every second one will do.
            long = None
        self._had_long = long is not None
        if long:
            self._learn_stiffness(long, rough_cents)
        prior = self._prior(rough_hz)
        rough = Measurement(rough_cents, prior.error_cents)
        if short_serves:
            self._update_by_both(rough, prior, short, long, steps)
        else:
            self._update_by_long(rough, prior, long, steps)

    def _advance(self) -> int:
        """Age the note by the steps since the last update, and return their number."""
        steps = self._skipped_steps + 1
        self._skipped_steps = 0
        elapsed_s = steps * self._step_s
        self._age_s += elapsed_s
        self._still_s = self._still_s + elapsed_s if self._is_still else 0.0
        self._envelope *= math.exp(-elapsed_s / ERRORS.release_s)
        return steps

    def _learn_stiffness(self, long: PeakSource, rough_cents: float) -> None:
        """A moving pitch smears the long window, so only a still one shows the stiffness."""
        if self._still_s > WINDOWS.turn_s and self._stiffness.is_due(self._age_s):
            pitch_hz = cents_to_hz(self.cents or rough_cents)
            self._stiffness.update(long().sound, pitch_hz, self._age_s)

    def _update_by_long(
        self, rough: Measurement, prior: Series, long: PeakSource | None, steps: int
    ) -> None:
        """Measure a note whose partials merge in the short window."""
        measurements = []
        if long:
            fit = fit_pitch(long().sound, prior, PARTIALS)
            self._judge_hum(long(), fit, prior)
            measurements = self._measurements(_Fits(None, fit), rough, lag_s=0.0)
        if self._filter:
            before_cents = self._filter.cents
            self.cents = self._step_filter(self._filter, measurements, steps)
            if self._is_filled:  # The window moves at every second step. Spread that over both.
                self.cents = (before_cents + self.cents) / 2

    def _update_by_both(
        self,
        rough: Measurement,
        prior: Series,
        short: PeakSource,
        long: PeakSource | None,
        steps: int,
    ) -> None:
        """Measure a note that the short window can follow."""
        fits = self._fit_both(prior, short, long, steps)
        # The long window need not be picked if the short one has found the note and no hum.
        if long and (fits.long or not fits.short or self.is_hum or short().hum):
            self._judge_hum(long(), fits.long, prior)
        elif not self._is_hum_settled:
            self.is_hum = _is_mostly_hum(short(), fits.short, prior)
        measurements = self._measurements(fits, rough, WINDOWS.lag_s)
        if self._filter:
            self.cents = self._step_filter(self._filter, measurements or [rough], steps)

    def _fit_both(
        self, prior: Series, short: PeakSource, long: PeakSource | None, steps: int
    ) -> _Fits:
        """Fit the windows that help. The long one smears a note that is new or that moves."""

        def fit(window: PeakSource | None) -> Consensus | None:
            return fit_pitch(window().sound, prior, PARTIALS) if window else None

        if not (self._is_filled and self._is_still):
            found = fit(short)
            return _Fits(found, None if found else fit(long))
        found = fit(long)
        if found and self._seems_at_rest and steps == 1:  # the next step fits the short window
            return _Fits(None, found)
        return _Fits(fit(short), found)

    def _judge_hum(self, long_peaks: SortedPeaks, fit: Consensus | None, prior: Series) -> None:
        self.is_hum = _is_mostly_hum(long_peaks, fit, prior)
        self._is_hum_settled = True

    @property
    def _seems_at_rest(self) -> bool:
        return self._filter is not None and self._is_filled and self._filter.rest > WINDOWS.rest

    @property
    def _is_still(self) -> bool:
        """Whether the pitch is not known to move faster than a peg turns it."""
        return not self._filter or self._filter.stillness > 1 / 2

    @property
    def _is_filled(self) -> bool:
        """Whether the note is old enough to fill the long window."""
        return self._age_s > WINDOWS.filled_s

    def _short_window_serves(self, hz: float, *, alone: bool) -> bool:
        """Among other notes, it serves only one that is new or has moved."""
        if alone:
            return hz > WINDOWS.resolved_hz
        has_moved = not self.cents or abs(hz_to_cents(hz) - self.cents) > ERRORS.rough_cents / 2
        return hz > WINDOWS.crowded_hz and (has_moved or not self._is_filled)

    def _prior(self, rough_hz: float) -> Series:
        error_cents = max(ERRORS.rough_cents, CENTS_PER_NEPER * ERRORS.rough_hz / rough_hz)
        b_error = min(self._stiffness.error, greatest_b(rough_hz))
        return Series(rough_hz, self._stiffness.b, error_cents, b_error)

    def _measurements(self, fits: _Fits, rough: Measurement, lag_s: float) -> list[Measurement]:
        """Take the note's level from the fits, and return them with their errors.

        The first fit starts the filter, from the `rough` pitch. The long window's is `lag_s` old.
        """
        newest = fits.short or fits.long
        if not newest:
            return []
        self._filter = self._filter or PitchFilter(rough, self._step_s, MOTION)
        self.amplitude = newest.first_amplitude
        self._envelope = max(self._envelope, newest.amplitude)
        # A voice's level may collapse as it moves, and it is followed all the same.
        collapse = self._filter.stillness * (self._envelope / newest.amplitude - 1)
        aged = ((fits.short, 0.0), (fits.long, lag_s))
        return [_measurement(fit, collapse, age_s) for fit, age_s in aged if fit]

    def _step_filter(
        self, pitch_filter: PitchFilter, measurements: list[Measurement], steps: int
    ) -> float:
        """Update the filter and the average of its speed, and return its pitch."""
        before_cents = pitch_filter.cents
        pitch_filter.update(measurements, steps)
        if self._is_filled:
            elapsed_s = steps * self._step_s
            error = (pitch_filter.cents - before_cents) / elapsed_s - self._drift_cents_per_s
            self._drift_cents_per_s += error * elapsed_s / WINDOWS.drift_s
        return pitch_filter.cents


def _measurement(found: Consensus, collapse: float, age_s: float) -> Measurement:
    error_cents = math.hypot(found.error_cents, ERRORS.least_cents, collapse * ERRORS.damped_cents)
    return Measurement(hz_to_cents(found.hz), error_cents, age_s)


def _is_mostly_hum(peaks: SortedPeaks, found: Consensus | None, prior: Series) -> bool:
    """Whether the mains' harmonics on this series outweigh the note's own partials.

    The note's partials are fitted here unless they have been `found` already.
    """
    if not peaks.hum:
        return False
    found = found or fit_pitch(peaks.sound, prior, PARTIALS)
    own_amplitude = found.amplitude if found else 0.0
    if peaks.hum.amplitude @ peaks.hum.amplitude < own_amplitude**2:
        return False
    hum = fit_pitch(peaks.hum, prior._replace(b=0.0), PARTIALS)
    return hum is not None and hum.amplitude > own_amplitude
