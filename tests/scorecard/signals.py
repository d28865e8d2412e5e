"""The arithmetic of notes and sound that the scorers share."""

import numpy as np

RATE_HZ = 48000  # of all synthesized sound, unless it says otherwise
PITCH_CLASSES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
CHORD_STEPS = {"": (0, 4, 7), "m": (0, 3, 7), "7": (0, 4, 7, 10), "maj7": (0, 4, 7, 11)}


def midi_to_hz(midi):
    return 440 * 2 ** ((midi - 69) / 12)


def hz_to_midi(hz):
    return 69 + 12 * np.log2(hz / 440)


def note_name(midi):
    return PITCH_CLASSES[midi % 12] + str(midi // 12 - 1)


def cents_between(hz, other_hz):
    return np.abs(1200 * np.log2(hz / other_hz))


def chords_among(midis):
    """Return the root and kind of each close chord that these keys can play."""
    return [
        (root, kind)
        for root in midis
        for kind, steps in CHORD_STEPS.items()
        if all(root + step in midis for step in steps)
    ]


def clock(seconds):
    return np.arange(round(seconds * RATE_HZ)) / RATE_HZ


def times_of(sound, rate_hz=RATE_HZ):
    return np.arange(len(sound)) / rate_hz


def phase_of(hz):
    """Return the phase in radians of a frequency that is given sample by sample."""
    return 2 * np.pi * np.cumsum(hz) / RATE_HZ


def sine(hz, seconds=3.0):
    return np.sin(2 * np.pi * hz * clock(seconds))


def with_hiss(sound, deviation):
    return sound + deviation * np.random.default_rng(1).standard_normal(len(sound))


def shaped_noise(random, count, rate_hz, slope=0.5):
    """Return noise of unit RMS whose amplitude falls as frequency ** -slope. 0.5 is pink."""
    hz = np.maximum(np.fft.rfftfreq(count, 1 / rate_hz), 20)
    noise = np.fft.irfft(np.fft.rfft(random.standard_normal(count)) / hz**slope, count)
    return (noise - noise.mean()) / noise.std()


def resampled(sound, from_hz, to_hz):
    count = round(len(sound) * to_hz / from_hz)
    spectrum = np.fft.rfft(sound, 2 * len(sound))
    return np.fft.irfft(spectrum, 2 * count)[:count] * count / len(sound)


def convolved(sound, response):
    """Return the convolution, with its whole tail."""
    count = len(sound) + len(response)
    size = 1 << count.bit_length()
    return np.fft.irfft(np.fft.rfft(sound, size) * np.fft.rfft(response, size))[:count]


def smoothed(values, seconds):
    size = round(seconds * RATE_HZ)
    window = np.hanning(size)
    padded = convolved(np.pad(values, size, "edge"), window / window.sum())
    return padded[size + size // 2 :][: len(values)]


def in_measured_room(sound, response):
    """Return the sound at arm's length: the room's echoes are 3 dB weaker than it."""
    echoes = convolved(sound, response)[: len(sound)]
    return sound + 0.7 * echoes * sound.std() / echoes.std()
