"""Known signals."""

import numpy as np

from dspcore import Analyzer, midi_to_hz
from dspcore.synth import pluck


def sine(hz, seconds=1.0, rate=48000, amplitude=0.5, phase=0.0):
    return amplitude * np.sin(2 * np.pi * hz * np.arange(round(seconds * rate)) / rate + phase)


def rich(hz, seconds=1.0, rate=48000, partials=(0.3, 0.2, 0.12, 0.08, 0.05)):
    return sum(sine(n * hz, seconds, rate, a, n) for n, a in enumerate(partials, 1))


def plucked(midis, each_s=1.0, rate=48000):
    """One note after another, over a faint hiss."""
    time_s = np.arange(round(each_s * rate)) / rate
    notes = [pluck(midi_to_hz(m), time_s, length_s=0.85 * each_s, rate_hz=rate) for m in midis]
    return 0.3 * np.concatenate(notes) + noise(len(midis) * each_s, rate, 3e-4)


def noise(seconds=1.0, rate=48000, deviation=0.1, seed=0):
    return deviation * np.random.default_rng(seed).standard_normal(round(seconds * rate))


def last_frame(samples, rate=48000, **options):
    return Analyzer(rate, **options).process(samples)[-1]
