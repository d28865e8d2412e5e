"""Read a piano string by a partial that can be heard, as a technician does.

A bass string's first partial is faint, and octaves are judged by higher ones. The reading is still
given as a first partial: the chosen partial's frequency is divided by its ratio on the piano's
curve of inharmonicity. So the reading is on target exactly when the chosen partial is.
"""

from dataclasses import dataclass

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.music.cents import CENTS_PER_NEPER, cents_to_hz, hz_to_cents
from dspcore.music.stretch import Stretch, tuned_partial
from dspcore.sinusoids.series import partial_ratio
from dspcore.tuner.inharmonicity import shortest_window_s, string_peaks
from dspcore.tuner.pitch_filter import Measurement, Motion, PitchFilter


@dataclass(frozen=True)
class PartialChoice:
    every_s: float = 0.04
    gap_s: float = 0.1  # a longer silence ends the note
    chosen_share: float = 0.1  # a partial needs this share of the strongest to be chosen
    lost_share: float = 0.02  # it is given up below this share
    least_error_cents: float = 0.2


CHOICE = PartialChoice()
_ORDERS = np.arange(1.0, 9)


class PartialFollower:
    """Chooses one partial of each key that is played, and keeps to it for as long as it lasts."""

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._midi: int | None = None
        self._heard_s = self._due_s = 0.0
        self._filter: PitchFilter | None = None
        self._order = 1

    def update(
        self, pitch_hz: float, midi: int, stretch: Stretch, samples: FloatArray, time_s: float
    ) -> tuple[float, int]:
        """Return the pitch of key `midi`, and the order of the partial that it is read from."""
        if midi != self._midi or time_s - self._heard_s > CHOICE.gap_s:
            self._midi = midi
            self._filter = None
            self._due_s = time_s + shortest_window_s(pitch_hz) / 2
        self._heard_s = time_s
        if tuned_partial(midi) > 1 and time_s >= self._due_s:
            self._due_s = time_s + CHOICE.every_s
            self._measure(pitch_hz, midi, stretch, samples)
        return (cents_to_hz(self._filter.cents), self._order) if self._filter else (pitch_hz, 1)

    def _measure(self, pitch_hz: float, midi: int, stretch: Stretch, samples: FloatArray) -> None:
        ratios = partial_ratio(_ORDERS, stretch.b(midi))
        peaks = string_peaks(samples, self._rate_hz, shortest_window_s(pitch_hz), pitch_hz)
        partials = peaks.strongest_near(ratios * pitch_hz, pitch_hz / 4)
        if not partials.amplitude.any():
            self._filter = None
            return
        shares = partials.amplitude / partials.amplitude.max()
        if not self._filter or shares[self._order - 1] < CHOICE.lost_share:
            distance = np.abs(_ORDERS - tuned_partial(midi))
            distance[shares < CHOICE.chosen_share] = np.inf
            self._order = int(distance.argmin()) + 1
            self._filter = None
        index = self._order - 1
        hz, error_hz = partials.hz.item(index), partials.error_hz.item(index)
        error_cents = max(CENTS_PER_NEPER * error_hz / hz, CHOICE.least_error_cents)
        measurement = Measurement(hz_to_cents(hz / ratios.item(index)), error_cents)
        if self._filter:
            self._filter.update([measurement])
        else:
            self._filter = PitchFilter(measurement, CHOICE.every_s, Motion())
