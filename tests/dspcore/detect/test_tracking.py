"""Notes that start, stop, move and follow one another."""

import numpy as np
import pytest

from tests.dspcore.detect.sounds import (
    SAW,
    SINE,
    STRING,
    chord,
    hz,
    midis,
    noise,
    read,
    silence,
    times,
    tone,
)


@pytest.mark.parametrize("name", ["E2", "G3", "A4", "E6"])
def test_a_note_is_named_within_80_ms_and_never_wrongly(name: str) -> None:
    sound = np.concatenate((silence(0.5), tone(hz(name), 0.5)))
    readings = read(sound + noise(len(sound), -70))
    assert readings.during(0.58).pitches() == set(midis(name))
    assert readings.pitches() == {None, *midis(name)}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("names", ["B0", "E2", "E4", "C3 E3 G3"])
def test_damped_strings_clear_within_300_ms(names: str, seed: int) -> None:
    held_s = 1 + seed / 100
    sound = np.concatenate((chord(names, held_s), silence(0.7)))
    readings = read(sound + noise(len(sound), -60, 0.5, seed))
    assert readings.during(0.8, held_s).note_sets() == {midis(names)}
    assert readings.during(held_s + 0.3).is_blank()


@pytest.mark.parametrize("name", ["E2", "A2", "E4"])
def test_damping_does_not_bend_the_last_reading(name: str) -> None:
    sound = tone(hz(name), 1.5) * np.clip((1 - times(1.5)) / 0.05, 0, 1)
    errors = read(sound + noise(len(sound), -70)).during(0.9).cents_from(hz(name))
    assert np.nanmax(np.abs(errors)) < 1


def test_a_peg_is_still_followed_after_the_fundamental_has_died() -> None:
    pitch_hz = hz("G3") * 2 ** (np.clip(times(3) - 1.5, 0, 1) * 20 / 1200)
    first = np.clip((1 - times(3)) / 0.05, 0, 1)
    sound = tone(pitch_hz, 3, (first, 0.8, 0.5, 0.4, 0.3))
    assert read(sound + noise(len(sound), -70)).during(2.8).worst_cents(hz("G3", 20)) < 1


@pytest.mark.parametrize("names", ["F3 A3 C4 E4", "A3 C4 E4", "C4 E4 G4"])
def test_a_damped_chord_leaves_no_phantom_root(names: str) -> None:
    sound = chord(names, 2) * np.clip((1.5 - times(2)) / 0.05, 0, 1)
    assert read(sound + noise(len(sound), -70)).during(1).pitches() <= {None, *midis(names)}


@pytest.mark.parametrize("ringing", [0.25, 0.5, 1])
@pytest.mark.parametrize(
    ("old", "new"),
    [("E2", "A2"), ("A2", "E2"), ("G3", "B3"), ("E4", "B3"), ("A2", "E3"), ("D3", "G4")],
)
def test_a_new_note_takes_over_from_a_ringing_one(old: str, new: str, ringing: float) -> None:
    sound = ringing * tone(hz(old), 2) + np.concatenate((silence(1), tone(hz(new), 1)))
    readings = read(sound * np.exp(-times(2) / 2) + noise(len(sound), -70))
    assert readings.during(0.2, 1).pitches() == set(midis(old))
    assert readings.during(1.3).pitches() == set(midis(new))
    assert readings.during(1.5).worst_cents(hz(new)) < 2


@pytest.mark.parametrize(
    ("old", "new"),
    [("E2", "E4"), ("A2", "E4"), ("E2", "B3"), ("A2", "A3"), ("D2", "D3"), ("G3", "G4")],
)
def test_a_new_note_on_an_overtone_of_a_ringing_one_takes_over(old: str, new: str) -> None:
    sound = tone(hz(old), 2) * np.exp(-1.2 * times(2))
    sound += np.concatenate((silence(1), tone(hz(new), 1) * np.exp(-1.2 * times(1))))
    assert read(sound + noise(len(sound), -70)).during(1.3).pitches() == set(midis(new))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", ["E2", "G3", "E4"])
def test_a_ringing_string_that_is_plucked_again_keeps_its_octave(name: str, seed: int) -> None:
    levels = STRING * np.random.default_rng(seed).uniform(0.4, 1.6, len(STRING))
    first = tone(hz(name), 1) * np.exp(-1.2 * times(1))
    sound = np.concatenate((first, tone(hz(name), 1, levels) * np.exp(-1.2 * times(1))))
    assert read(sound + noise(len(sound), -70)).during(0.2).pitches() == set(midis(name))


@pytest.mark.parametrize("levels", [SINE, STRING], ids=["sine", "string"])
def test_a_legato_melody_with_octave_leaps_is_followed(levels: tuple[float, ...]) -> None:
    names = ["G3", "G4", "G3", "G#3", "D5", "G3", "C4", "E4", "G4"]
    pitch_hz = np.repeat([hz(name) for name in names], len(times(0.4)))
    readings = read(tone(pitch_hz, 0.4 * len(names), levels))
    for index, name in enumerate(names):
        held = readings.during(0.4 * index + 0.18, 0.4 * index + 0.4)
        assert held.worst_cents(hz(name)) < 2
        assert held.during(0.4 * index + 0.25).note_sets() == {midis(name)}


@pytest.mark.parametrize("cents_per_s", [10, 40, -150])
@pytest.mark.parametrize("name", ["E1", "E2", "B3"])
def test_turning_a_peg_is_followed_smoothly(name: str, cents_per_s: float) -> None:
    sound = tone(hz(name) * 2 ** (cents_per_s * times(2) / 1200), 2)
    readings = read(sound + noise(len(sound), -60)).during(0.5)
    error = readings.cents_from(hz(name) * 2 ** (cents_per_s * readings.times_s / 1200))
    lag_s = 0.18 if name == "E1" else 0.1  # so low a note is read through the long window alone
    assert np.abs(error).max() < 1.5 + lag_s * abs(cents_per_s)
    assert np.abs(np.diff(error)).max() < 0.5 + lag_s / 7 * abs(cents_per_s)


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_a_peg_turned_through_the_mains_is_lost_only_near_it(mains_hz: float) -> None:
    readings = read(0.3 * tone(mains_hz * 2 ** (30 * (times(3) - 1.5) / 1200), 3)).during(0.5)
    from_mains_cents = 30 * (readings.times_s - 1.5)
    error = readings.cents_from(mains_hz * 2 ** (from_mains_cents / 1200))
    assert np.abs(error[np.abs(from_mains_cents) > 15]).max() < 10


@pytest.mark.parametrize("depth_cents", [20, 50])
def test_vibrato_is_one_note_and_is_followed(depth_cents: float) -> None:
    sound = tone(440 * 2 ** (depth_cents * np.sin(2 * np.pi * 5.5 * times(2)) / 1200), 2)
    readings = read(sound).during(0.4)
    assert readings.note_sets() == {(69,)}
    assert 0.7 * depth_cents < readings.worst_cents(440) < 1.1 * depth_cents


def test_a_pitch_on_a_border_does_not_flicker() -> None:
    sound = tone(hz("A3", 50) * 2 ** (4 * np.sin(2 * np.pi * 3 * times(2)) / 1200), 2)
    readings = read(sound + noise(len(sound), -50)).during(0.15)
    assert readings.pitches() == {57, 58}
    assert len(readings.note_sets()) == 1


@pytest.mark.parametrize("rest_s", [0, 0.5], ids=["together", "later"])
@pytest.mark.parametrize(
    ("drones", "tune"), [("D2 D3", "F#4 A4 B4"), ("G2 D3", "B4 C5 E5"), ("C3", "D#4 F4 A#4")]
)
def test_a_louder_tune_over_drones_takes_the_needle(drones: str, tune: str, rest_s: float) -> None:
    played = np.concatenate((silence(rest_s), *(tone(hz(name), 0.6) for name in tune.split())))
    readings = read(played + 0.45 * chord(drones, rest_s + 1.8, SAW[:20]))
    for index, name in enumerate(tune.split()):
        start_s = rest_s + 0.6 * index
        assert readings.during(start_s + 0.25, start_s + 0.6).pitches() == set(midis(name))
