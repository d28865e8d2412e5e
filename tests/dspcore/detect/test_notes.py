"""Several notes at once, and their chord."""

import numpy as np
import pytest

from dspcore.music.notes import cents_between
from tests.dspcore.detect.sounds import (
    SAW,
    SINE,
    SQUARE,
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


def test_two_sines_are_two_notes_with_their_true_amplitudes() -> None:
    t = times(2, 8000)
    sound = 2 * np.sin(2 * np.pi * 261.5 * t) + np.sin(2 * np.pi * 329.5 * t)
    readings = read(sound, 8000)
    assert readings.pitches() <= {None, 60, 64}
    held = readings.during(0.4)
    assert held.note_sets() == {(60, 64)}
    assert held.chords() == {None}
    for found in held.detections:
        low, high = found.notes
        assert cents_between(low.hz, hz("C4")) == pytest.approx(-0.83, abs=0.015)
        assert cents_between(high.hz, hz("E4")) == pytest.approx(-0.67, abs=0.015)
        assert (low.amplitude, high.amplitude) == pytest.approx((2, 1), rel=1e-3)
        assert found.pitch_hz in (low.hz, high.hz)


@pytest.mark.parametrize("levels", [SINE, SAW, SQUARE], ids=["sine", "saw", "square"])
@pytest.mark.parametrize(
    ("names", "name"),
    [
        ("C4 E4 G4", "C"),
        ("E2 G#2 B2", "E"),
        ("G5 C6 E6", "C"),
        ("F#3 A3 C#4", "F#m"),
        ("G3 B3 D4 F4", "G7"),
        ("F3 A3 C4 E4", "Fmaj7"),
        ("A3 C4 E4 G4", "Am7"),
        ("B3 D4 F4", "Bdim"),
        ("C4 E4 G#4", "Caug"),
        ("D4 E4 A4", "Dsus2"),
        ("D4 G4 A4", "Dsus4"),
        ("C4 G4", None),
        ("A3 C4", None),
    ],
)
def test_a_chord_is_its_notes_and_its_name(
    names: str, name: str | None, levels: tuple[float, ...]
) -> None:
    readings = read(chord(names, 0.8, levels)).during(0.45)
    assert readings.note_sets() == {midis(names)}
    assert readings.chords() == {name}
    assert readings.pitches() <= {None, *midis(names)}


def test_six_notes_are_heard() -> None:
    names = "C4 D4 E4 F#4 G#4 A#4"
    readings = read(chord(names, 0.8)).during(0.45)
    assert readings.note_sets() == {midis(names)}
    assert readings.chords() == {None}


@pytest.mark.parametrize(
    ("names", "name"),
    [
        ("E2 B2 E3 G#3 B3 E4", "E"),
        ("E2 B2 E3 G3 B3 E4", "Em"),
        ("D3 A3 D4 F#4", "D"),
        ("F#2 D3 A3 D4 F#4", "D"),
        ("G2 C3 E3 G3 C4 E4", "C"),
        ("A2 E3 A3 C4 E4", "Am"),
        ("G2 B2 D3 G3 B3 F4", "G7"),
        ("C3 E3 A#3 C4 E4", "C7"),
    ],
)
def test_a_mistuned_strum_in_noise_is_named(names: str, name: str) -> None:
    rng = np.random.default_rng(0)
    sound = noise(len(times(1.5)), -45, 0.5)
    for order, note in enumerate(names.split()):
        string = tone(hz(note, rng.uniform(-10, 10)), 1.5, stiffness=1e-4) * np.exp(-times(1.5))
        start = len(times(0.3 + 0.02 * order))
        sound[start:] += rng.uniform(0.5, 1) * string[:-start]
    assert read(sound).during(0.75).chords() == {name}


def test_a_change_of_chord_is_followed() -> None:
    sound = np.concatenate((silence(0.3), chord("C3 E3 G3", 1), chord("A2 C3 E3", 1)))
    readings = read(sound)
    assert readings.during(0.7, 1.3).chords() == {"C"}
    assert readings.during(1.7).chords() == {"Am"}
    assert readings.during(1.7).note_sets() == {midis("A2 C3 E3")}


def test_a_note_that_joins_one_already_sounding_is_heard() -> None:
    sound = tone(hz("C4"), 2, STRING) + np.concatenate((silence(1), 0.5 * chord("E4 G4", 1)))
    assert read(sound).during(1.4).note_sets() == {midis("C4 E4 G4")}


def test_a4_places_the_notes_and_the_chord() -> None:
    readings = read(chord("C4 E4 G4", 0.8), a4_hz=415.3).during(0.5)
    assert readings.note_sets() == {midis("C#4 F4 G#4")}
    assert readings.chords() == {"C#"}


@pytest.mark.parametrize(
    ("names", "name"),
    [
        ("D3 F#3 A3 B3", "D6"),
        ("B2 D3 F#3 A3", "Bm7"),
        ("F3 G#3 C4 D4", "Fm6"),
        ("D3 F3 G#3 C4", "Dm7b5"),
        ("E3 G3 A#3 C#4", "Edim7"),
        ("G3 B3 D4 A4", "Gadd9"),
    ],
)
def test_the_bass_decides_the_root(names: str, name: str) -> None:
    sound = np.concatenate((silence(0.3), chord(names, 1) * np.exp(-times(1))))
    assert read(sound + noise(len(sound), -70)).during(0.7).chords() == {name}


@pytest.mark.parametrize("names", ["E2 E3", "A2 A3", "D3 D4", "G3 G4"])
def test_a_doubled_octave_is_listed(names: str) -> None:
    low, high = (tone(hz(name), 1.2) * np.exp(-times(1.2)) for name in names.split())
    sound = np.concatenate(
        (silence(0.3), low[:-800] + np.concatenate((silence(0.05), high))[:-1600])
    )
    readings = read(sound + noise(len(sound), -70)).during(0.6)
    assert readings.note_sets() == {midis(names)}
    assert readings.chords() == {None}
