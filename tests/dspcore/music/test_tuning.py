import numpy as np
import pytest

from app.cli.argument_types import instrument
from app.resource_tables import instruments, parse_tuning, temperaments, with_strings
from dspcore import Analyzer, Tuning, midi_to_hz
from dspcore.music.notes import Naming, cents_between, note_name, parse_note
from dspcore.music.temperaments import Scale

GUITAR = instruments()["guitar"][1]


def test_names_round_trip():
    assert all(parse_note(note_name(midi)) == midi for midi in range(12, 120))
    assert (parse_note("Bb1"), parse_note("e♭2"), parse_note("bb1")) == (34, 39, 34)


@pytest.mark.parametrize(
    ("naming", "b_flat", "b", "chord"),
    [
        (Naming(), "A♯3", "B3", "B♭m7"),
        (Naming(flats=True), "B♭3", "B3", "B♭m7"),
        (Naming("german", flats=True), "B3", "H3", "Bm7"),
        (Naming("solfege"), "La♯3", "Si3", "Si♭m7"),
        (Naming(transpose=2), "C4", "C♯4", "Cm7"),
    ],
)
def test_naming(naming, b_flat, b, chord):
    assert (naming.note(58), naming.note(59), naming.chord("A#m7")) == (b_flat, b, chord)


@pytest.mark.parametrize(
    ("name", "third", "fifth"),
    [
        ("equal", 400, 700),
        ("just", 386.314, 701.955),
        ("pythagorean", 407.820, 701.955),
        ("meantone", 386.314, 696.578),
        ("werckmeister-3", 390.225, 696.090),
        ("vallotti", 392.180, 698.045),
    ],
)
@pytest.mark.parametrize("root", [0, 2, 9, 11])
def test_temperaments_have_their_intervals_and_keep_a4(name, third, fifth, root):
    tuning = Tuning(a4_hz=415, scale=temperaments()[name], root=root)
    above = [
        cents_between(tuning.note_hz(48 + root + n), tuning.note_hz(48 + root)) for n in (4, 7)
    ]
    assert above == pytest.approx([third, fifth], abs=0.002)
    assert tuning.note_hz(69) == pytest.approx(415)
    assert all(tuning.target(tuning.note_hz(m) * 1.01).midi == m for m in range(21, 109))


@pytest.mark.parametrize(
    "cents", [(78.0,), (300.0, 100.0, 1901.955), tuple(np.arange(1, 32) * 1200 / 31)]
)
def test_any_scale_gives_its_nearest_degree(cents):
    tuning = Tuning(scale=Scale("", cents))
    degrees = np.add.outer(np.arange(-80, 80) * cents[-1], cents).ravel()
    for offset in np.random.default_rng(0).uniform(-3000, 3000, 100):
        found = cents_between(tuning.target(midi_to_hz(60 + offset / 100)).hz, midi_to_hz(60))
        assert found == pytest.approx(degrees[abs(degrees - offset).argmin()], abs=1e-6)


def test_a_string_is_picked_or_locked_however_far_off():
    assert Tuning(strings=GUITAR).target(midi_to_hz(37)).string == 0
    assert Tuning(strings=GUITAR).target(midi_to_hz(57)).string == 3
    assert Tuning(strings=GUITAR, locked_string=5).target(midi_to_hz(57)).midi == 64


def test_a_pitch_on_a_border_does_not_flicker():
    time_s = np.arange(3 * 16000) / 16000
    hz = midi_to_hz(69.5) * 2 ** (4 * np.sin(2 * np.pi * 2 * time_s) / 1200)
    frames = Analyzer(16000).process(0.3 * np.sin(2 * np.pi * np.cumsum(hz) / 16000))
    assert {frame.note for frame in frames[30:]} in ({"A4"}, {"A#4"})


def test_each_string_has_its_own_offset():
    tuning = with_strings(Tuning(), parse_tuning("E2−12, A2 Bb3 +3.5"))
    found = [cents_between(t.hz, midi_to_hz(t.midi)) for t in tuning.string_targets]
    assert (tuning.strings, found) == ((40, 45, 58), pytest.approx([-12, 0, 3.5]))
    assert instrument("E2-12 A2 Bb3+3.5") == tuning
    with pytest.raises(ValueError, match="each of the 2 strings"):
        Tuning(strings=(40, 45), string_offsets_cents=(1.0,))


@pytest.mark.parametrize("text", ["E2+51", "E2-", "E2+nan", "E2+1+2", "-5", "E-1", "E2+1e1"])
def test_an_unusable_offset_is_refused_with_an_example(text):
    with pytest.raises(ValueError, match="E2"):
        parse_tuning(text)
