"""A tune as people really practise it: with breaths, a metronome, a drone, a room or drift."""

import numpy as np

from tests.scorecard.cases.sounds import TUNE_RMS, tune
from tests.scorecard.program import report, saved
from tests.scorecard.signals import (
    RATE_HZ,
    clock,
    convolved,
    midi_to_hz,
    note_name,
    smoothed,
    times_of,
)

_TRIAD = (60, 64, 67)


def clicks(time_s, every_s):
    """Return a wooden metronome, whose peaks are 1."""
    since_s = time_s % every_s
    return np.sin(2 * np.pi * 1800 * since_s) * np.exp(-since_s / 0.008)


def drone(time_s, midi):
    """Return a bright tone of unit RMS."""
    hz = midi_to_hz(midi)
    sound = sum(np.sin(2 * np.pi * k * hz * time_s + k * k) / k for k in range(1, 11))
    return sound / sound.std()


def _breath(count):
    """Return noise of unit RMS, from 500 Hz to 5 kHz."""
    hz = np.maximum(np.fft.rfftfreq(count, 1 / RATE_HZ), 1)
    white = np.fft.rfft(np.random.default_rng(4).standard_normal(count))
    noise = np.fft.irfft(white / np.sqrt((1 + (500 / hz) ** 4) * (1 + (hz / 5000) ** 8)), count)
    return noise / noise.std()


def _intonation(sound):
    return report("intonation", saved(sound))


def _has_notes(found, *choices):
    """The events must be one of these lists of MIDI numbers."""
    events = found["events"]
    got = " ".join(f"{event['name']}{event['cents']:+.0f}" for event in events) or "none"
    holds = [event["midi"] for event in events] in [list(midis) for midis in choices]
    return holds, f"the notes should be {' '.join(map(note_name, choices[0]))}; got {got}"


def breath_between_notes():
    """A breath has no pitch. It is 22 dB below the voice."""
    midis = [60, 62, 64, 65, 67, 64]
    sound = tune(midis, 1.2, rest_s=0.6)
    in_note_s = (times_of(sound) - 0.5) % 1.2
    is_breathing = smoothed(1.0 * (in_note_s > 0.66) * (in_note_s < 0.96), 0.1)
    return _has_notes(_intonation(sound + 0.0056 * _breath(len(sound)) * is_breathing), midis)


def long_notes_with_a_metronome():
    """The clicks come at 120 a minute, and their peaks are about those of the voice."""
    sound = tune(_TRIAD, 2.0)
    return _has_notes(_intonation(sound + 0.2 * clicks(times_of(sound), 0.5)), _TRIAD)


def tune_over_a_quiet_drone():
    """The drone begins and ends with the tune, 20 dB below it."""
    midis = [60, 62, 64, 65, 67, 64, 69, 67]
    sound = tune(midis, 0.5, vibrato_cents=15)
    beneath = np.pad(drone(times_of(sound), 48)[:-RATE_HZ], RATE_HZ // 2)
    return _has_notes(_intonation(sound + 0.1 * TUNE_RMS * beneath), midis)


def vibrato_in_a_living_room():
    """The echoes begin after 10 ms, are 3 dB weaker in all, and fall 60 dB in half a second."""
    sound = tune(_TRIAD, 2.0, vibrato_cents=40)
    time_s = clock(0.5)
    tail = np.random.default_rng(0).standard_normal(len(time_s))
    tail *= 10 ** (-3 * time_s / 0.5) * (time_s > 0.01)
    echoes = convolved(sound, tail / np.linalg.norm(tail))[: len(sound)]
    return _has_notes(_intonation(sound + echoes * 10 ** (-3 / 20)), _TRIAD)


def singer_who_is_flat_throughout():
    """Each note is within 9 cents of a scale that lies 45 cents low. Either nearest key will do."""
    midis = np.array([60, 62, 64, 65, 67, 64, 69, 67] * 2)
    cents = np.array([8, -9, 7, -8, 9, -7, 8, -9, -8, 9, -7, 8, -9, 7, -8, 9]) - 45
    return _has_notes(_intonation(tune(midis + cents / 100, 0.5, rest_s=0.06)), midis, midis - 1)


def first_note_of_a_run():
    """Slurred semiquavers at 150 crotchets a minute."""
    midis = [67, 69, 71, 72, 74, 76, 78, 79, 78, 76, 74, 72, 71, 69, 67]
    return _has_notes(_intonation(tune(midis, 0.1, glide_s=0.02, vowel=())), midis)


def slow_slides():
    midis = [57, 64, 60, 69, 62]
    return _has_notes(_intonation(tune(midis, 0.9, glide_s=0.5, vibrato_cents=20)), midis)


def headset_that_drops_packets():
    """15 ms are lost every 0.61 s."""
    sound = tune(_TRIAD, 1.5)
    return _has_notes(_intonation(sound * (times_of(sound) % 0.61 >= 0.015)), _TRIAD)


def singer_who_sinks():
    midis = [60, 60, 67, 67, 69, 69, 67, 65, 65, 64, 64, 62, 62, 60] * 3
    found = _intonation(tune(midis + np.linspace(0, -0.8, len(midis)), 0.5, rest_s=0.06))
    is_named, notes_words = _has_notes(found, midis)
    got = found["drift_cents"]
    holds = is_named and got is not None and abs(got + 80) < 10
    return holds, f"the drift should be -80 cents; got {got}" if is_named else notes_words


def tune_in_a_flat_key():
    midis = [65, 67, 69, 70, 72, 69, 65, 70, 74, 72, 70, 69, 67, 64, 67, 65, 65]
    got = _intonation(tune(midis, 0.4, rest_s=0.05))["key"]
    return got == "F major", f"the key should be F major; got {got}"


CASES = (
    breath_between_notes,
    long_notes_with_a_metronome,
    tune_over_a_quiet_drone,
    vibrato_in_a_living_room,
    singer_who_is_flat_throughout,
    first_note_of_a_run,
    slow_slides,
    headset_that_drops_packets,
    singer_who_sinks,
    tune_in_a_flat_key,
)
