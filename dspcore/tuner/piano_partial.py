"""Read a piano string by a partial that can be heard, as a technician does.

A bass string's first partial is faint, and octaves are judged by higher ones. The reading is still
given as a first partial: the one that the string would have, by the piano's curve, so that it meets
its target exactly when the followed partial meets its own.
"""

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.measure.partials import Partials, window_s
from dspcore.music.stretch import Stretch, tuned_partial
from dspcore.sinusoids.series import partial_ratio

_ORDERS = np.arange(1.0, 9)
_EVERY_S = 0.03
_GAP_S = 0.1  # a longer silence ends the note
_HEARD, _LOST = 0.1, 0.02  # of the strongest partial: to be chosen, and to be given up
_CALM = 0.4  # the share of each step that the reading takes


class PartialFollower:
    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._midi: int | None = None
        self._heard_s = self._due_s = 0.0
        self._reading: tuple[float, int] | None = None

    def follow(
        self, pitch_hz: float, midi: int, stretch: Stretch, samples: FloatArray, time_s: float
    ) -> tuple[float, int]:
        """Return the pitch of key `midi`, and the order of the partial that it is read from."""
        if midi != self._midi or time_s - self._heard_s > _GAP_S:
            self._midi, self._reading = midi, None
            self._due_s = time_s + window_s(pitch_hz) / 2
        self._heard_s = time_s
        if tuned_partial(midi) > 1 and time_s >= self._due_s:
            self._due_s = time_s + _EVERY_S
            self._reading = self._read(pitch_hz, midi, stretch, samples)
        return self._reading or (pitch_hz, 1)

    def _read(
        self, pitch_hz: float, midi: int, stretch: Stretch, samples: FloatArray
    ) -> tuple[float, int] | None:
        ratios = partial_ratio(_ORDERS, stretch.b(midi))
        partials = Partials(samples, self._rate_hz, window_s(pitch_hz), ratios[-1] * pitch_hz)
        hz, heights = partials.strongest(ratios * pitch_hz, pitch_hz / 4)
        if not heights.any():
            return None
        pitches_hz, shares = hz / ratios, heights / heights.max()
        if self._reading:
            old_hz, order = self._reading
            if shares[order - 1] >= _LOST:
                return old_hz + _CALM * (float(pitches_hz[order - 1]) - old_hz), order
        distance = np.where(shares >= _HEARD, np.abs(_ORDERS - tuned_partial(midi)), np.inf)
        index = int(distance.argmin())
        return float(pitches_hz[index]), index + 1
