"""Synthesized tunes whose notes are known."""

import numpy as np
from scipy.signal import fftconvolve

from dspcore import NoteEvent, Tuning, midi_to_hz
from tests.signals import noise

RATE = 16000


def seconds(length_s):
    return np.arange(round(length_s * RATE)) / RATE


def voice(midis):
    """A harmonic tone that follows a MIDI number for each sample."""
    phase = 2 * np.pi * np.cumsum(midi_to_hz(midis)) / RATE
    return 0.1 * sum(np.sin(order * phase) / order**1.5 for order in range(1, 6))


def blown(midi, length_s, *, scoop_cents=40, vibrato=(0, 0)):
    """A tongued note that is scooped into. `vibrato` is a rate in Hz and an extent in cents."""
    time_s, (rate_hz, extent_cents) = seconds(length_s), vibrato
    cents = extent_cents * np.sin(2 * np.pi * rate_hz * time_s)
    cents -= scoop_cents * np.exp(-time_s / 0.025)
    envelope = np.clip(np.minimum(time_s, length_s - 0.03 - time_s) / 0.015, 0.02, 1)
    return envelope * voice(midi + cents / 100)


def slurred(midis, each_s):
    """Notes with no dip in level between them."""
    return voice(np.repeat(np.array(midis, dtype=float), round(each_s * RATE)))


def rest(length_s):
    return np.zeros(round(length_s * RATE))


def tune(*parts):
    """The parts in turn over a faint hiss, from 0.3 s on."""
    sound = np.concatenate([rest(0.3), *parts, rest(0.4)])
    return sound + noise(len(sound) / RATE, RATE, 2e-4)


def sharp_tune():
    """Eight notes at A = 442.44 on average. The two C sharps are flat, and G4 repeats."""
    midis = (69.131, 71.131, 72.92, 74.131, 72.92, 69.131, 67.201, 67.201)
    return tune(*(blown(midi, 0.35) for midi in midis))


def played(*midis, each_s=0.5):
    """The events of these pitches in turn, each named as its nearest note."""
    pitches_hz = enumerate(midi_to_hz(midis).tolist())
    return [
        NoteEvent(n * each_s, (n + 1) * each_s, hz, Tuning().target(hz)) for n, hz in pitches_hz
    ]


def in_room(sound, decay_s, direct_db, seed):
    time_s = seconds(decay_s)
    tail = np.random.default_rng(seed).standard_normal(len(time_s)) * 10 ** (-3 * time_s / decay_s)
    tail *= (time_s > 0.01) * 10 ** (-direct_db / 20) / np.linalg.norm(tail)
    return sound + fftconvolve(sound, tail)[: len(sound)]
