"""Sounds whose note or chord is easily misnamed."""

import json
from collections import Counter

import numpy as np

from tests.scorecard.cases.sounds import held, organ, struck, strummed
from tests.scorecard.program import saved, tonescope
from tests.scorecard.signals import RATE_HZ, clock, midi_to_hz, sine, smoothed


def frames_of(path, start_s=0.6, end_s=1.5):
    lines = tonescope("analyze", "--format", "jsonl", path).stdout.splitlines()
    return [frame for frame in map(json.loads, lines) if start_s <= frame["time_s"] <= end_s]


def mostly(frames, key, right):
    """Nine frames in ten must have the right value."""
    counts = Counter(frame[key] for frame in frames)
    holds = frames and counts[right] >= 0.9 * len(frames)
    return holds, f"{key} should be {right}; got {counts.most_common(3) or 'nothing'}"


def _is_named(midis, chord):
    return mostly(frames_of(saved(strummed(*midis)), 0.9, 2), "chord", chord)


def metal_bar():
    hz = midi_to_hz(84)
    return mostly(frames_of(saved(struck([(hz, 1, 0.8), (2.756 * hz, 0.1, 0.3)]))), "note", "C6")


def tine_beside_a_ringing_one():
    sound = struck([(260.8, 1, 0.8), (1712.5, 0.2, 0.5), (1317.8, 0.15, 0.5)])
    return mostly(frames_of(saved(sound)), "note", "C4")


def one_tine_is_no_chord():
    sound = struck([(260.8, 1, 0.8), (6.3 * 260.8, 0.2, 0.5)])
    return mostly(frames_of(saved(sound)), "chord", None)


def faint_whine_after_playing():
    tones = (147.7, -78), (246.9, -78), (368.5, -86), (1104.6, -82)
    sound = sum(10 ** (dbfs / 20) * sine(hz, 6) for hz, dbfs in tones)
    note = struck([(588.5, 1, 0.15)], 1)
    sound[RATE_HZ : RATE_HZ + len(note)] += note
    return mostly(frames_of(saved(sound), 3.5, 6), "chord", None)


def wide_vibrato():
    hz = 220 * 2 ** (70 / 1200 * sine(5.5))
    return mostly(frames_of(saved(held(hz)), 0.6, 3), "note", "A3")


def melody_over_drones():
    sound = 0.5 * (held(110, 24) + held(220, 16)) + held(midi_to_hz(74))
    return mostly(frames_of(saved(sound), 1.4, 3), "note", "D5")


def below_the_range():
    return mostly(frames_of(saved(held(16.35, 20)), 0.6, 3), "chord", None)


def offset_is_no_sound():
    frames = frames_of(saved(np.full(2 * RATE_HZ, 0.05)), 1, 2)
    level_dbfs = np.median([frame["level_dbfs"] for frame in frames])
    return level_dbfs < -60, f"the level should be under -60 dBFS; got {level_dbfs:.1f}"


def organ_mixture():
    return mostly(frames_of(saved(organ(midi_to_hz(60)), 4e-4), 0.75, 3.5), "note", "C4")


def sixth_chord():
    return _is_named((60, 63, 67, 69), "Cm6")


def seventh_without_its_fifth():
    return _is_named((48, 52, 59), "Cmaj7")


def ninth_chord():
    return _is_named((48, 52, 58, 62, 67), "C9")


def chord_of_a_sharp_instrument():
    return _is_named((57.44, 60.56, 64.40), "Am")


def vibrato_that_comes_to_rest():
    """A vibrato stops at the top of a swing and rests there, before the tune moves on."""
    time_s, stop_s = clock(4), 1.05
    resting = 30 - 3 * np.minimum((time_s - stop_s) / 0.05, 1)
    cents = np.where(time_s < stop_s, 30 * sine(5, 4), resting)
    cents = np.where(time_s > stop_s + 0.6, -200, cents)
    hz = midi_to_hz(64 + smoothed(cents, 0.02) / 100)
    path = saved(np.pad(held(hz, seconds=4), RATE_HZ // 2))
    runs = [tonescope(command, path) for command in ("analyze", "intonation")]
    failures = [done.stderr.strip()[-70:] for done in runs if done.returncode]
    return not failures, f"both commands should succeed; got {failures or 'that'}"


CASES = (
    metal_bar,
    tine_beside_a_ringing_one,
    one_tine_is_no_chord,
    faint_whine_after_playing,
    wide_vibrato,
    melody_over_drones,
    below_the_range,
    offset_is_no_sound,
    organ_mixture,
    sixth_chord,
    seventh_without_its_fifth,
    ninth_chord,
    chord_of_a_sharp_instrument,
    vibrato_that_comes_to_rest,
)
