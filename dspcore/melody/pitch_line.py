"""The pitch of a long performance, kept for drawing."""

import math
from array import array
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray, amplitude_to_dbfs
from dspcore.frame import Frame
from dspcore.melody.events import NoteEvent
from dspcore.melody.partials import PITCH_LAG_S

KEPT_S = 4 * 3600.0  # which takes 3 MB
_STEP_S = 0.02  # the detector's
_ENDED_DB = 6.0
_SCOOP_S = 0.04  # of the line, kept on each side of a note

Pitch = tuple[float, float]  # a time in seconds and a frequency in Hz


def dated_pitches(frames: Iterable[Frame]) -> list[Pitch]:
    """Return the frames' pitches at the times when they sounded."""
    return [
        (frame.time_s - PITCH_LAG_S, frame.pitch_hz)
        for frame in frames
        if frame.pitch_hz and not _has_ended(frame)
    ]


def _has_ended(frame: Frame) -> bool:
    """A reading outlasts its sound a little, and is then louder than the sound as a whole."""
    amplitude = max((note.amplitude for note in frame.notes), default=0.0)
    return amplitude_to_dbfs(amplitude) > frame.level_dbfs + _ENDED_DB


def near_notes(times_s: FloatArray, events: Sequence[NoteEvent]) -> NDArray[np.bool_]:
    """Return which times lie within these notes, and so hold no drone, beep or breath."""
    starts_s = np.array([event.start_s - _SCOOP_S for event in events])
    ends_s = np.array([-math.inf, *(event.end_s + _SCOOP_S for event in events)])
    return np.asarray(times_s <= ends_s[np.searchsorted(starts_s, times_s)])


class PitchLine:
    """Holds the last `KEPT_S` of pitches on an even grid."""

    def __init__(self) -> None:
        self._hz = array("f")
        self._first = 0  # the grid's index of the oldest value

    def extend(self, pitches: Iterable[Pitch]) -> None:
        for time_s, hz in pitches:
            missing = round(time_s / _STEP_S) - self._first - len(self._hz)
            if missing >= 0:
                self._hz.extend(array("f", [math.nan]) * missing)
                self._hz.append(hz)
        excess = max(len(self._hz) - round(KEPT_S / _STEP_S), 0)
        del self._hz[:excess]
        self._first += excess

    def between(self, start_s: float, end_s: float) -> tuple[FloatArray, FloatArray]:
        """Return times and frequencies, with NaN where there was no pitch."""
        start = max(math.ceil(start_s / _STEP_S) - self._first, 0)
        end = max(math.floor(end_s / _STEP_S) + 1 - self._first, 0)
        hz = np.array(self._hz[start:end], dtype=np.float64)
        return _STEP_S * (self._first + start + np.arange(len(hz), dtype=np.float64)), hz
