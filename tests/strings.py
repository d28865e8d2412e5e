"""Stiff strings, pairs of them, and a whole piano, whose true values are known."""

import numpy as np

from dspcore import midi_to_hz


def piano_b(midi):
    """The inharmonicity of a small upright."""
    return np.exp(-6.6 - 0.07 * midi) + np.exp(-13.3 + 0.09 * midi)


def string(first_hz, b=0.0, seconds=2.0, rate=48000, *, first=1.0, decay=0.8, seed=0, count=24):
    """A struck string; `first` scales its first partial, and higher partials die sooner."""
    rng, time_s = np.random.default_rng(seed), np.arange(round(seconds * rate)) / rate
    sound = np.zeros(len(time_s))
    for order in range(1, count + 1):
        hz = order * first_hz * np.sqrt((1 + b * order**2) / (1 + b))
        if hz < 0.45 * rate:
            level = (first if order == 1 else rng.uniform(0.5, 1)) / order
            envelope = level * np.exp(-decay * (1 + hz / 3000) * time_s)
            sound += envelope * np.sin(2 * np.pi * (hz * time_s + rng.random()))
    return 0.15 * sound * np.minimum(time_s / 0.003, 1)


def pair(low_hz, beat_hz, share=0.8, seed=0, **options):
    """Two sources on one note, the higher with `share` of the lower's amplitude."""
    low, high = (string(low_hz + n * beat_hz, seed=2 * seed + n, **options) for n in (0, 1))
    return low + share * high


def key(midi, cents=0.0, **options):
    """A key of the upright, `cents` from equal temperament."""
    return string(midi_to_hz(midi + cents / 100), piano_b(midi), seed=midi, **options)


def in_noise(sound, below_db=30, seed=0):
    hiss = np.random.default_rng(seed).standard_normal(len(sound))
    return sound + hiss * sound.std() * 10 ** (-below_db / 20)
