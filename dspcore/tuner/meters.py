"""Inharmonicity and beats of the tuner's note, measured now and then for as long as it lasts.

Between measurements a frame costs a few comparisons. Each measurement falls on a sample count that
the frames before it decided, so the results do not depend on how the stream is cut.
"""

import math
from collections import deque
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

from dspcore.arrays import FloatArray
from dspcore.music.cents import cents_to_hz
from dspcore.sinusoids.series import Series
from dspcore.tuner.beat_meter import FAST_S, BeatMeter
from dspcore.tuner.beats import Beat
from dspcore.tuner.inharmonicity import fit_stiffness, shortest_window_s, string_peaks


@dataclass(frozen=True)
class Continuity:
    """What counts as one note."""

    reach_cents: float = 70.0  # two beating sources move the pitch less than this, a new note more
    stray_s: float = 0.15  # while two sources cancel, the pitch may be wrong for this long
    gap_s: float = 0.3  # while two sources cancel, the pitch may be missing for this long
    passing_s: float = 0.3  # a shorter note is not measured, to save time


@dataclass(frozen=True)
class Schedule:
    """When to measure again. The first three are standard errors of B, as shares of it."""

    precise: float = 0.035  # with a larger error, B is measured again in a window twice as long
    sure: float = 0.065  # with a larger error, B is not reported
    vague: float = 1.0  # with a larger error, the sound is probably harmonic and has no B
    retry_s: float = 2.0  # the wait before such a sound is measured again
    spurious_b: float = 1e-6  # a wavering harmonic sound shows this much, so it adds to the error
    beat_every_s: float = 0.5


CONTINUITY, SCHEDULE = Continuity(), Schedule()
_SAME_NOTE = cents_to_hz(CONTINUITY.reach_cents)
_RECENT_FRAMES = 50  # the note's pitch is the median of so many frames


class Measured(NamedTuple):
    inharmonicity: float | None = None
    beat: Beat | None = None


NOTHING = Measured()


class Meters:
    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._note: _Note | None = None
        self._heard = 0  # the sample count at which that note was last heard

    def update(self, pitch_hz: float | None, samples: FloatArray, count: int) -> Measured:
        """Take a frame's pitch, and the last 1.5 s or more of a stream of `count` samples."""
        if pitch_hz is None:
            return NOTHING
        note = self._note
        away_s = (count - self._heard) / self._rate_hz
        if note and note.low_hz < pitch_hz < note.high_hz and away_s < CONTINUITY.gap_s:
            self._heard = count
            note.pitches_hz.append(pitch_hz)
            if count >= note.due:
                note.measure(samples, count)
            return note.measured
        if not note or away_s >= CONTINUITY.stray_s:
            self._note = _Note(pitch_hz, count, self._rate_hz)
            self._heard = count
        return NOTHING


class _Note:
    """The measurements of one note, which began at sample `start`."""

    def __init__(self, pitch_hz: float, start: int, rate_hz: float) -> None:
        self.low_hz = pitch_hz / _SAME_NOTE
        self.high_hz = pitch_hz * _SAME_NOTE
        self.pitches_hz = deque([pitch_hz], maxlen=_RECENT_FRAMES)
        self.measured = NOTHING
        self._rate_hz = rate_hz
        self._window_s = shortest_window_s(pitch_hz)
        self._window_end = start + self._window_s * rate_hz
        self._beat_due = start + FAST_S * rate_hz
        self.due = max(self._window_end, start + CONTINUITY.passing_s * rate_hz)
        self._stiffness: Series | None = None
        self._beats: BeatMeter | None = None

    def measure(self, samples: FloatArray, count: int) -> None:
        pitch_hz = median(self.pitches_hz)
        rate_hz = self._rate_hz
        b, beat = self.measured
        if count >= self._window_end:
            sound = samples[: len(samples) - int(count - self._window_end)]
            peaks = string_peaks(sound, rate_hz, self._window_s, pitch_hz)
            self._window_end += self._refine(fit_stiffness(peaks, pitch_hz)) * rate_hz
            b = self._stiffness.b if self._stiffness else None
            self._beats = self._beats or BeatMeter(peaks, pitch_hz, b or 0.0, rate_hz)
        if self._beats and count >= self._beat_due:
            self._beat_due = count + SCHEDULE.beat_every_s * rate_hz
            beat = self._beats.measure(pitch_hz, b or 0.0, samples, count)
        self.measured = Measured(b, beat)
        low_hz, high_hz = (beat.low_hz, beat.high_hz) if beat else (pitch_hz, pitch_hz)
        self.low_hz, self.high_hz = low_hz / _SAME_NOTE, high_hz * _SAME_NOTE
        self.due = min(self._window_end, self._beat_due)

    def _refine(self, new: Series | None) -> float:
        """Keep the surest B so far, and return the time to the end of the next window."""
        old = self._stiffness
        doubt = (new.b_error + SCHEDULE.spurious_b) / new.b if new and new.b > 0 else math.inf
        if new and doubt <= SCHEDULE.sure and (not old or new.b_error < old.b_error):
            self._stiffness = new
        if doubt <= SCHEDULE.precise:
            return math.inf
        if self._window_s < FAST_S:
            self._window_s = min(2 * self._window_s, FAST_S)
            if doubt < SCHEDULE.vague:
                return self._window_s / 2
        return SCHEDULE.retry_s
