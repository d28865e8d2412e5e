"""The instruments that the cases synthesize."""

import numpy as np

from tests.scorecard.signals import RATE_HZ, clock, midi_to_hz, phase_of, smoothed, times_of

STRUCK_AT_S = 0.3
VOWEL_AH = ((730, 90), (1090, 110), (2440, 160))  # each formant's centre and width, in Hz
TUNE_RMS = 0.07
_MIXTURE = ((1, 0), (2, -2), (4, -4), (6, -5), (8, -5), (12, -7))  # each rank's multiple and dB
_PIPE_FALL_DB = (0, 7, 12, 20)  # of a pipe's first four partials


def struck(modes, seconds=2.0):
    """Return decaying sines, each (Hz, amplitude, time constant in s), after a silence."""
    time_s = clock(seconds)
    sound = sum(
        amplitude * np.exp(-time_s / decay_s) * np.sin(2 * np.pi * hz * time_s + index)
        for index, (hz, amplitude, decay_s) in enumerate(modes)
    )
    sound = 0.25 * sound / np.abs(sound).max() * np.minimum(1, time_s / 0.003)
    return np.pad(sound, (round(STRUCK_AT_S * RATE_HZ), 0))


def plucked(hz):
    orders = np.arange(1, 15)
    partials_hz = hz * orders * np.sqrt(1 + 3e-5 * orders**2)
    return struck(zip(partials_hz, 1 / orders, 1.2 / (0.85 + 0.15 * orders), strict=True))


def strummed(*midis):
    return sum(plucked(midi_to_hz(midi)) for midi in midis) / 2


def held(hz, partials=10, seconds=3.0):
    """Return a steady, bright tone. Its frequency may be given sample by sample."""
    phase = phase_of(np.broadcast_to(hz, round(seconds * RATE_HZ)))
    return 0.1 * sum(np.sin(k * phase + k * k) / k for k in range(1, partials + 1))


def organ(hz):
    """Return a mixture stop, whose pipes are each a cent or two off."""
    random = np.random.default_rng(0)
    pipes = [(hz * rank * 2 ** (random.normal(0, 1.5) / 1200), db) for rank, db in _MIXTURE]
    sound = sum(
        10 ** ((db - fall_db) / 20) * np.sin(2 * np.pi * (k * pipe_hz * clock(3) + random.random()))
        for pipe_hz, db in pipes
        for k, fall_db in enumerate(_PIPE_FALL_DB, 1)
        if k * pipe_hz < 20000
    )
    return np.pad(0.2 * sound / np.abs(sound).max(), (RATE_HZ // 2, 0))


def _formant_gain(hz, vowel):
    gains = [centre**2 / np.hypot(centre**2 - hz**2, width * hz) for centre, width in vowel]
    return np.prod(gains, axis=0)


def tune(midis, each_s, *, rest_s=0.0, glide_s=0.04, vibrato_cents=0, vowel=VOWEL_AH):
    """Return a sung line that wavers a little, between half seconds of silence.

    With no vowel it is a plain bright tone. A vibrato swings to either side, at 5.5 Hz.
    """
    pitch = smoothed(np.repeat(np.array(midis, float), round(each_s * RATE_HZ)), glide_s)
    time_s = times_of(pitch)
    waver = smoothed(np.random.default_rng(0).standard_normal(len(pitch)), 0.08)
    vibrato = vibrato_cents / 100 * np.sin(2 * np.pi * 5.5 * time_s)
    hz = midi_to_hz(pitch + 0.04 * waver / waver.std() + vibrato)
    phase = phase_of(hz)
    orders = range(1, 1 + (min(40, int(8000 / hz.min())) if vowel else 10))
    sound = sum(_formant_gain(k * hz, vowel) * np.sin(k * phase + k) / k for k in orders)
    if rest_s:
        from_edge_s = np.minimum(time_s % each_s, each_s - rest_s - time_s % each_s)
    else:
        from_edge_s = np.minimum(time_s, time_s[-1] - time_s)
    even = TUNE_RMS * sound / np.sqrt(smoothed(sound * sound, 0.15))
    return np.pad(even * np.clip(from_edge_s / 0.02, 0, 1), RATE_HZ // 2)
