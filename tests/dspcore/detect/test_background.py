"""Noise and hum show nothing, and hide nothing that is played."""

import numpy as np
import pytest

from tests.dspcore.detect.sounds import (
    SAW,
    SINE,
    STRING,
    hz,
    midis,
    noise,
    read,
    silence,
    struck,
    times,
    tone,
)

HUM = (1, 0.5, 0.33, 0, 0.2)


@pytest.mark.parametrize("offset", [0, 0.5])
def test_silence_shows_nothing(offset: float) -> None:
    assert read(silence(1) + offset).is_blank()


@pytest.mark.parametrize("slope", [0, 0.5, 1, 1.5], ids=["hiss", "pink", "brown", "rumble"])
def test_noise_shows_nothing(slope: float) -> None:
    assert read(noise(80000, -25, slope)).is_blank()


@pytest.mark.parametrize("gain", [0.03, 0.5])
@pytest.mark.parametrize("levels", [SINE, HUM, (0.3, 0, 1, 0, 0.5, 0, 0.4), STRING])
@pytest.mark.parametrize("mains_hz", [49.95, 60.03])
def test_hum_shows_nothing(mains_hz: float, levels: tuple[float, ...], gain: float) -> None:
    sound = gain * tone(mains_hz, 1.5, levels)
    assert read(sound + noise(len(sound), -70, 0.5)).is_blank()


@pytest.mark.parametrize("buzz_hz", [100, 120])
def test_a_faint_rectifier_buzz_shows_nothing(buzz_hz: float) -> None:
    assert read(0.03 * tone(buzz_hz, 1)).is_blank()


@pytest.mark.parametrize("mains_hz", [50, 60])
@pytest.mark.parametrize("name", ["G1", "B1", "G2", "F4"])
def test_notes_beside_the_mains_are_read_over_hum(name: str, mains_hz: float) -> None:
    sound = np.concatenate((silence(0.5), tone(hz(name), 1))) + 0.03 * tone(mains_hz, 1.5, HUM)
    readings = read(sound + noise(len(sound), -70, 0.5))
    assert readings.during(0, 0.5).is_blank()
    assert readings.during(0.9).worst_cents(hz(name)) < 2
    assert readings.during(0.9).note_sets() == {midis(name)}


@pytest.mark.parametrize("name", ["G1", "B1", "G2", "A4"])
def test_a_clean_tone_at_minus_60_dbfs_is_read(name: str) -> None:
    sound = np.round(0.01 * tone(hz(name), 1, SINE) * 2**15) / 2**15
    readings = read(sound).during(0.6)
    assert readings.worst_cents(hz(name)) < 0.2
    assert 20 * np.log10(readings.detections[-1].notes[0].amplitude) == pytest.approx(-60, abs=0.1)


def test_a_note_that_sounds_from_the_start_for_30_s_is_not_learnt_as_noise() -> None:
    sound = tone(hz("A2"), 30, STRING[:3])
    assert read(sound + noise(len(sound), -50)).during(0.15).worst_cents(hz("A2")) < 1


def test_an_offset_and_a_level_beyond_full_scale_change_nothing() -> None:
    readings = read(1e5 * tone(hz("E2"), 1) + 3e5).during(0.5)
    assert readings.worst_cents(hz("E2")) < 0.05
    assert readings.detections[-1].notes[0].amplitude == pytest.approx(1e4, rel=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_faint_machines_are_no_notes_when_the_playing_has_stopped(seed: int) -> None:
    rng = np.random.default_rng(seed)
    sound = noise(len(times(4)), -85, 0.5, seed)
    for whine_hz in 100 * 2 ** rng.uniform(0, 4, 4):
        sound += tone(whine_hz, 4, SINE) * 10 ** (rng.uniform(-62, -52) / 20)
    played = struck([(hz("G4"), 1, 0.15), (hz("G5"), 0.4, 0.1)], 1.5)
    sound[: len(played)] += played
    readings = read(sound)
    assert readings.during(0.45, 0.8).pitches() == set(midis("G4"))
    assert readings.during(2.5).is_blank()


@pytest.mark.parametrize("low_hz", [12.3, 17.3, 20.6])
def test_a_note_below_the_range_is_no_chord(low_hz: float) -> None:
    assert read(tone(low_hz, 2, SAW[:24])).during(0.6).chords() == {None}


@pytest.mark.parametrize("seed", range(4))
def test_clatter_over_a_fan_seldom_shows_a_note_and_never_a_chord(seed: int) -> None:
    rng = np.random.default_rng(seed)
    sound = noise(len(times(3)), -45, 0.7, seed)
    for start in rng.integers(len(times(2.4)), size=8):
        modes = [(f, rng.random(), rng.uniform(0.01, 0.04)) for f in rng.uniform(700, 4500, 6)]
        sound[start : start + len(times(0.6))] += struck(modes, 0.3)
    readings = read(sound)  # a clink with one strong mode is a struck bar until it has died
    assert np.mean([bool(found.notes) for found in readings.detections]) < 0.12
    assert readings.chords() == {None}


@pytest.mark.parametrize("loud_s", [0.05, 0.15, 0.3])
def test_a_soft_sine_after_a_loud_one_stays_a_note(loud_s: float) -> None:
    sound = np.concatenate((silence(0.2), 5 * tone(440, loud_s, SINE), 0.5 * tone(330, 5, SINE)))
    assert read(sound).during(1).pitches() == set(midis("E4"))
