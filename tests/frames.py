"""Frames made from numbers, for the parts that come after the analyzer."""

import numpy as np

from dspcore import Frame, Tuning, midi_to_hz
from dspcore.frame import Note


def frames(start_s, end_s, midi, *, onset_s=0.0, level_dbfs=-20.0, fall_db_per_s=5.0, beside=()):
    """One every 10 ms. `midi` is fractional, a function of time, or None for no pitch."""
    for step in range(round(100 * start_s), round(100 * end_s)):
        time_s = step / 100
        level = level_dbfs - fall_db_per_s * (time_s - start_s)
        now = midi(time_s) if callable(midi) else midi
        hz = now and midi_to_hz(now)
        notes = (*beside, Note(round(now), hz, 0.0, 10 ** (level / 20))) if now else ()
        yield Frame(
            time_s=time_s,
            rate_hz=48000,
            channel=1,
            level_dbfs=level,
            peak=0.0,
            pitch_hz=hz,
            target=hz and Tuning().target(hz),
            notes=notes,
            chord=None,
            samples=np.zeros(0),
            spectrum=None,
            new_spectra=(),
            onset_s=onset_s,
        )
