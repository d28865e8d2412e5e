"""The settled pitch of a note that was played, which alone may tick a string or mark a key.

The tuner also reads what nobody played: an overtone of a dying string, or a string that rings in
sympathy. A played note begins with an onset or, if it is bowed or blown, does not decay.
"""

import math
from collections import deque
from statistics import fmean, median
from typing import NamedTuple

from dspcore import Frame
from dspcore.arrays import amplitude_to_dbfs
from dspcore.music.notes import cents_between

# A larger jump between frames is another note. A turning peg moves the pitch less.
_SAME_NOTE_CENTS = 70.0
_GAP_S = 0.15  # a note that is lost for longer begins anew
# Even the lowest note has been detected this long after its onset.
_DETECTION_S = 0.5
_ASSIGN_S = 0.2  # the first new note to last so long is assigned to the onset
# A pitch must hold for this long, since a briefer one may be passing through.
_SETTLE_S = 0.5
_TREBLE_HZ, _TREBLE_SETTLE_S = 1000.0, 0.24  # a piano's top keys ring for little longer
# The two halves of that time may differ by this much. Speech and a turning pin move more.
_STEADY_CENTS = 3.0
_SUSTAIN_S = 1.0
_SUSTAIN_FALL_DB = 0.3  # between the halves of that time; a free string loses more


class _Point(NamedTuple):
    time_s: float
    hz: float
    level_dbfs: float  # of the whole sound
    own_dbfs: float  # of the note's fundamental


class SettledNote:
    """Takes every frame of one stream."""

    def __init__(self) -> None:
        self._points: deque[_Point] = deque()  # of the present note, since the latest onset
        self._start_s = 0.0  # of the present note
        self._onset_s: float | None = None
        self._onset_note_hz: float | None = None  # the latest pitch of the note that it began
        self._is_played = False
        self._is_clear = False  # played, masked by no other note, and old enough to have settled

    def update(self, frame: Frame, delay_s: float = 0.0) -> None:
        """Take a frame. A note may be read `delay_s` later than usual."""
        self._is_clear = False
        now_s, hz, points = frame.time_s, frame.centre_hz, self._points
        if hz is None:
            return
        if not (points and now_s - points[-1].time_s < _GAP_S and _is_same(hz, points[-1].hz)):
            points.clear()
            self._start_s, self._is_played = now_s, False
        if frame.onset_s != self._onset_s:
            points.clear()
            self._onset_s, self._onset_note_hz, self._is_played = frame.onset_s, None, False
        own = min(frame.notes, key=lambda note: abs(cents_between(note.hz, hz)), default=None)
        amplitude = own.amplitude if own else 0.0
        points.append(_Point(now_s, hz, frame.level_dbfs, amplitude_to_dbfs(amplitude)))
        age_s = now_s - points[0].time_s
        if age_s > _SUSTAIN_S:
            points.popleft()
        self._assign_onset(hz, now_s, delay_s)
        self._is_played = self._is_played or (age_s >= _SUSTAIN_S and self._is_sustained())
        # A lower, louder note masks this one: its overtones pull the reading, or are what is read.
        is_masked = any(note.hz < hz and note.amplitude > amplitude for note in frame.notes)
        self._is_clear = self._is_played and not is_masked and age_s >= _settle_s(hz)

    @property
    def hz(self) -> float | None:
        """The settled pitch at the last frame, if any."""
        if not self._is_clear:
            return None
        since_s = self._points[-1].time_s - _settle_s(self._points[-1].hz)
        pitches_hz = [point.hz for point in self._points if point.time_s >= since_s]
        earlier_hz, later_hz = map(median, _halves(pitches_hz))
        return later_hz if abs(cents_between(later_hz, earlier_hz)) <= _STEADY_CENTS else None

    def _assign_onset(self, hz: float, now_s: float, delay_s: float) -> None:
        """A note that rings on through an onset counts as played, but is not assigned to it."""
        onset_s = -math.inf if self._onset_s is None else self._onset_s
        if self._onset_note_hz is None:
            if self._start_s - onset_s <= _DETECTION_S + delay_s:
                self._is_played = True
                if self._start_s >= onset_s and now_s - self._start_s >= _ASSIGN_S:
                    self._onset_note_hz = hz
        elif _is_same(hz, self._onset_note_hz):
            self._onset_note_hz, self._is_played = hz, True

    def _is_sustained(self) -> bool:
        """Test that neither the whole level nor the fundamental decays.

        Noise can sustain the first, and sympathetic resonance the second.
        """
        _, _, levels_dbfs, own_dbfs = zip(*self._points, strict=True)
        halves = (_halves(list(levels)) for levels in (levels_dbfs, own_dbfs))
        return all(fmean(earlier) - fmean(later) < _SUSTAIN_FALL_DB for earlier, later in halves)


def _settle_s(hz: float) -> float:
    return _TREBLE_SETTLE_S if hz > _TREBLE_HZ else _SETTLE_S


def _is_same(hz: float, other_hz: float) -> bool:
    return abs(cents_between(hz, other_hz)) < _SAME_NOTE_CENTS


def _halves(values: list[float]) -> tuple[list[float], list[float]]:
    return values[: len(values) // 2], values[len(values) // 2 :]
