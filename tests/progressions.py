"""Strummed chords, synthesised."""

import numpy as np

from dspcore import midi_to_hz
from dspcore.synth import pluck
from tests.signals import noise

RATE = 16000
GUITAR = {
    "C": (48, 52, 55, 60, 64),
    "G": (43, 47, 50, 55, 59, 67),
    "Am": (45, 52, 57, 60, 64),
    "F": (41, 48, 53, 57, 60, 65),
    "Em": (40, 47, 52, 55, 59, 64),
    "D": (50, 57, 62, 66),
    "Dm": (50, 57, 62, 65),
    "A#": (46, 53, 58, 62, 65),
}


def strum(midis, seconds=1.0, gap_s=0.015, rate=RATE):
    time_s = np.arange(round(seconds * rate)) / rate
    return 0.1 * sum(
        pluck(midi_to_hz(midi), time_s - n * gap_s, length_s=seconds - n * gap_s, rate_hz=rate)
        for n, midi in enumerate(midis)
    )


def piece(*sounds, rate=RATE):
    """The sounds in turn, between two half seconds of faint hiss."""
    sound = np.pad(np.concatenate(sounds), rate // 2)
    return sound + noise(len(sound) / rate, rate, 1e-4)


def progression(names, seconds=1.0, rate=RATE):
    strums = (strum(GUITAR[name], seconds, rate=rate) for name in names.split())
    return piece(*strums, rate=rate)
