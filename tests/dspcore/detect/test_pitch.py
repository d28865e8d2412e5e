"""The right note, to a fraction of a cent, whatever its timbre."""

import numpy as np
import pytest

from tests.dspcore.detect.sounds import (
    SAW,
    SINE,
    SQUARE,
    STRING,
    hz,
    midis,
    noise,
    read,
    silence,
    times,
    tone,
)


def test_a_440_hz_sine_at_8000_hz_reads_zero_cents() -> None:
    readings = read(np.sin(2 * np.pi * 440 * times(1, 8000)), 8000).during(0.15)
    assert readings.worst_cents(440) < 0.005
    assert readings.note_sets() == {(69,)}
    note = readings.detections[-1].notes[0]
    assert note.hz == readings.detections[-1].pitch_hz
    assert abs(20 * np.log10(note.amplitude)) < 0.01


@pytest.mark.parametrize("levels", [SINE, STRING], ids=["sine", "string"])
@pytest.mark.parametrize("name", ["A0", "B0", "E1", "E2", "G3", "A4", "E6", "C8"])
def test_a_steady_note_in_noise_is_within_a_tenth_of_a_cent(
    name: str, levels: tuple[float, ...]
) -> None:
    sound = tone(hz(name, -17), 1.5, levels)
    readings = read(sound + noise(len(sound), -70)).during(1)
    assert readings.worst_cents(hz(name, -17)) < 0.1
    assert readings.note_sets() == {midis(name)}


@pytest.mark.parametrize("levels", [SAW, SQUARE], ids=["saw", "square"])
@pytest.mark.parametrize("name", ["A0", "E1", "A1", "A2", "C4", "A5", "C7"])
def test_rich_overtones_without_noise_are_one_note(name: str, levels: tuple[float, ...]) -> None:
    readings = read(tone(hz(name), 1, levels)).during(0.6)
    assert readings.worst_cents(hz(name)) < 0.2
    assert readings.note_sets() == {midis(name)}
    assert readings.chords() == {None}


@pytest.mark.parametrize(
    ("name", "levels"),
    [
        pytest.param("E2", (0.1, 0.2, 0.15, 1, 0.1, 0.1), id="dominant fourth partial"),
        pytest.param("E2", (0.1, 0.1, 0.1, 1), id="dominant fourth of four partials"),
        pytest.param("G3", (0.1, 1, 0.1, 0.2), id="dominant second partial"),
        pytest.param("D2", (0.1, 0.2, 0.3, 0.4, 1, 0.4, 0.3, 0.3, 0.3, 0.9, 0.3), id="not F#"),
        pytest.param("D2", (0.3,) * 40, id="flat spectrum"),
        pytest.param("A2", (0, *STRING[1:]), id="no fundamental"),
        pytest.param("E1", (0, 0, *STRING[2:]), id="no first or second partial"),
    ],
)
def test_a_weak_or_missing_fundamental_is_found(name: str, levels: tuple[float, ...]) -> None:
    sound = np.concatenate((silence(0.3), tone(hz(name), 1, levels)))
    readings = read(sound + noise(len(sound), -70)).during(0.55)
    assert readings.worst_cents(hz(name)) < 1
    assert readings.note_sets() == {midis(name)}
    assert readings.detections[-1].notes[0].amplitude == pytest.approx(0.1 * levels[0], rel=0.05)


def test_partials_2_to_4_alone_settle_as_one_note_and_not_as_a_power_chord() -> None:
    sound = np.concatenate((silence(0.3), tone(hz("A2"), 1, (0, 1, 1, 1))))
    readings = read(sound + noise(len(sound), -70))
    assert readings.during(0.55).worst_cents(hz("A2")) < 1
    assert readings.during(0.8).note_sets() == {midis("A2")}
    assert readings.detections[-1].notes[0].amplitude == 0


@pytest.mark.parametrize("third", [0, 0.1])
def test_g3_stays_g3_while_its_fundamental_dies(third: float) -> None:
    sound = tone(hz("G3"), 3, (np.exp(-4 * times(3)), 1, third, 0.2))
    readings = read(sound + noise(len(sound), -70)).during(0.2)
    assert readings.worst_cents(hz("G3")) < 1
    assert readings.note_sets() == {midis("G3")}


@pytest.mark.parametrize(
    ("name", "stiffness", "levels"),
    [("A0", 3e-4, (0.05, 0.3, *[0.5] * 28)), ("B0", 1e-4, SAW), ("E2", 5e-4, SAW[:20]),
     ("C4", 1e-3, STRING), ("C8", 0.015, (1, 0.2))],
)  # fmt: skip
def test_a_stiff_string_reads_as_its_first_partial(
    name: str, stiffness: float, levels: tuple[float, ...]
) -> None:
    sound = tone(hz(name, 9), 1.5, levels, stiffness=stiffness, rate_hz=44100)
    readings = read(sound + noise(len(sound), -70), 44100).during(0.8)
    assert readings.worst_cents(hz(name, 9)) < 0.5
    assert readings.note_sets() == {midis(name)}


def test_stretch_does_not_pull_a_missing_fundamental_sharp() -> None:
    sound = tone(hz("A1"), 1, (0, 0, *STRING[2:]), stiffness=4e-4)
    assert read(sound).during(0.6).worst_cents(hz("A1")) < 1  # the third partial is 2.8 sharp


@pytest.mark.parametrize("name", ["E2", "A2", "G3"])
@pytest.mark.parametrize("apart_hz", [-2.5, 0.8, 5])
def test_a_resonance_beside_the_first_partial_does_not_move_the_reading(
    name: str, apart_hz: float
) -> None:
    sound = tone(hz(name), 2, stiffness=8e-5) + 0.6 * tone(hz(name) + apart_hz, 2, SINE)
    sound = np.concatenate((silence(0.3), sound * np.exp(-times(2))))
    assert read(sound + noise(len(sound), -65)).during(0.6).worst_cents(hz(name)) < 0.3


@pytest.mark.parametrize("name", ["C3", "C4", "G4", "C5"])
def test_an_organ_mixture_is_the_note_of_its_key(name: str) -> None:
    rng = np.random.default_rng(0)
    ranks = {1: 1, 2: 0.8, 3: 0.4, 4: 0.6, 6: 0.55, 8: 0.5}
    pipes = [
        level * tone(rank * hz(name, rng.normal(0, 1.5)), 1.2, (1, 0.4, 0.2))
        for rank, level in ranks.items()
    ]
    sound = np.concatenate((silence(0.3), np.sum(pipes, axis=0)))
    assert read(sound + noise(len(sound), -65)).during(0.6).pitches() == set(midis(name))


@pytest.mark.parametrize(("name", "cents"), [("D7", 15), ("F#7", 30), ("A7", 45), ("C8", 60)])
def test_a_short_top_note_of_a_piano_is_heard_over_its_knock(name: str, cents: float) -> None:
    t = times(1)
    string = tone(hz(name, cents), 1, SINE) * (np.exp(-16 * t) + 0.08 * np.exp(-4 * t))
    sound = np.concatenate((silence(0.3), string + noise(len(t), -28, 0.6) * np.exp(-12 * t)))
    readings = read(sound + noise(len(sound), -85, 0.5, 1))
    assert readings.during(0.5, 0.7).worst_cents(hz(name, cents)) < 1


@pytest.mark.parametrize("stiffness", [1e-4, 3e-4, 6e-4])
def test_a_pianos_lowest_key_needs_none_of_its_first_three_partials(stiffness: float) -> None:
    levels = np.random.default_rng(0).lognormal(0, 0.5, 40) / np.hypot(1, np.arange(40) / 10)
    levels[:3] *= (0, 0.01, 0.1)
    sound = tone(hz("A0", -30), 1.5, 0.3 * levels, stiffness=stiffness)
    sound = np.concatenate((silence(0.3), sound))
    assert read(sound + noise(len(sound), -70)).during(0.8).worst_cents(hz("A0", -30)) < 1
