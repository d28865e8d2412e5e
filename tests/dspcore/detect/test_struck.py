"""Bars, tines and drums: their overtones are no harmonics, and no other notes either."""

import numpy as np
import pytest

from tests.dspcore.detect.sounds import hz, midis, noise, read, silence, struck, times

# Each mode's ratio to the note, its level, and its life in seconds.
BAR = ((1, 1, 0.9), (2.756, 0.3, 0.3), (5.404, 0.1, 0.1))
MARIMBA = ((1, 1, 0.6), (4.02, 0.4, 0.2), (9.9, 0.1, 0.05))
TINE = ((1, 1, 0.9), (6.1, 0.25, 0.4))
DRUM = ((1, 1, 0.5), (1.593, 0.4, 0.25), (2.136, 0.3, 0.2), (2.295, 0.2, 0.15))


@pytest.mark.parametrize(
    ("name", "modes"),
    [
        *[(name, BAR) for name in ("G4", "E5", "A5", "F6")],
        *[(name, MARIMBA) for name in ("F3", "D4", "B4")],
        *[(name, TINE) for name in ("A3", "E4", "C#5")],
        *[(name, DRUM) for name in ("A2", "E3")],
    ],
)
def test_a_struck_thing_is_its_lowest_mode_alone(name, modes):
    sound = struck([(hz(name, 7) * ratio, level, life_s) for ratio, level, life_s in modes], 1)
    readings = read(sound + noise(len(sound), -75)).during(0.6)
    assert readings.worst_cents(hz(name, 7)) < 1
    assert readings.note_sets() == {midis(name)}
    assert readings.chords() == {None}


@pytest.mark.parametrize("neighbour", ["G4", "A#5", "F6"])
def test_a_neighbour_that_rings_in_sympathy_does_not_take_the_needle(neighbour):
    sound = struck([(hz("D4"), 1, 0.9), (6.4 * hz("D4"), 0.2, 0.4), (hz(neighbour), 0.1, 0.6)], 1)
    readings = read(sound + noise(len(sound), -75)).during(0.5)
    assert readings.pitches() == set(midis("D4"))
    assert readings.chords() == {None}


@pytest.mark.parametrize("seed", range(12))
def test_a_tine_is_read_whatever_faint_tones_ring_beside_it(seed):
    rng = np.random.default_rng(seed)
    tine_hz = rng.uniform(200, 600)
    others = [(tine_hz * rng.uniform(4.2, 7), rng.uniform(0.1, 0.25), 0.5) for _ in range(2)]
    sound = struck([(tine_hz, 1, 0.8), *others], 1.2)
    assert read(sound + noise(len(sound), -80)).during(0.65).worst_cents(tine_hz) < 1


@pytest.mark.parametrize("name", ["A7", "A#7", "B7", "C8"])
def test_an_uprights_top_key_is_heard_under_its_knock(name):
    string = struck([(hz(name, 20), 0.1, 0.065)], 1)  # falls 20 dB in 0.15 s
    dull = np.convolve(noise(len(times(1)), 0), np.hanning(25), "same")  # mostly under 500 Hz
    thud = 0.028 * dull / dull.std() * np.exp(-times(1) / 0.07)  # 12 dB over the string
    knock = np.concatenate((silence(0.3), thud))
    readings = read(string + knock + noise(len(string), -85))
    assert np.sum(abs(readings.cents_from(hz(name, 20))) < 10) >= 15
