"""The sound that the talk is about when it has no other: a whistle, and then a plucked chord."""

from functools import cache

import numpy as np

from app.formats.moments import Moment
from dspcore import Note, midi_to_hz
from dspcore.synth import pluck

_RATE_HZ = 48000
_LENGTH_S = 1.5
_WHISTLE_S = 0.8
_WHISTLE_HZ = 1000.0  # at its start and end; in between it rises by an octave
_STRUM_AT_S = 0.9
_STRING_GAP_S = 0.015
_AMPLITUDE = 0.15
_KEYS = (55, 59, 62)  # G major, whose first overtones lie well apart from each other


@cache
def built_in_moment() -> Moment:
    time_s = np.arange(round(_LENGTH_S * _RATE_HZ)) / _RATE_HZ
    arch = np.sin(np.pi * np.minimum(time_s / _WHISTLE_S, 1))
    cycles = np.cumsum(_WHISTLE_HZ * 2**arch) / _RATE_HZ
    samples = arch * np.sin(2 * np.pi * cycles)
    notes = tuple(Note(midi, midi_to_hz(midi), 0.0, _AMPLITUDE) for midi in _KEYS)
    for string, note in enumerate(notes):
        age_s = time_s - _STRUM_AT_S - string * _STRING_GAP_S
        samples += pluck(note.hz, age_s, length_s=_LENGTH_S, rate_hz=_RATE_HZ)
    return Moment(_AMPLITUDE * samples, _RATE_HZ, notes, "G")
