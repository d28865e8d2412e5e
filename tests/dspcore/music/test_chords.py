"""Naming a chord from the chances of its pitch classes."""

import pytest

from dspcore.music.chords import name_chord
from dspcore.music.notes import SHARP_NAMES, Naming, parse_note

KINDS = {
    "": (0, 4, 7),
    "m": (0, 3, 7),
    "7": (0, 4, 7, 10),
    "maj7": (0, 4, 7, 11),
    "m7": (0, 3, 7, 10),
    "dim": (0, 3, 6),
    "aug": (0, 4, 8),
    "sus2": (0, 2, 7),
    "sus4": (0, 5, 7),
    "6": (0, 4, 7, 9),
    "m6": (0, 3, 7, 9),
    "m7b5": (0, 3, 6, 10),
    "dim7": (0, 3, 6, 9),
    "add9": (0, 4, 7, 14),
    "9": (0, 4, 7, 10, 14),
    "maj9": (0, 4, 7, 11, 14),
    "m9": (0, 3, 7, 10, 14),
}


def named(midis: list[int], **traces: float) -> str | None:
    profile = [traces.get(name, 0.0) for name in SHARP_NAMES]
    for midi in midis:
        profile[midi % 12] = 1.0
    return name_chord(profile, midis)


def notes(names: str) -> list[int]:
    return [parse_note(name) for name in names.split()]


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_is_named_on_every_root(kind: str) -> None:
    for root, root_name in enumerate(SHARP_NAMES):
        assert named([48 + root + step for step in KINDS[kind]]) == root_name + kind


@pytest.mark.parametrize(
    ("names", "name"),
    [
        ("E2 C3 G3", "C"),
        ("C3 E3 A3", "Am"),
        ("F2 G3 B3 D4", "G7"),
        ("C3 E3 A#3", "C7"),
        ("D3 E3 A3", "Dsus2"),
        ("A2 D3 E3", "Asus4"),
        ("E2 A2 D3", "Asus4"),
        ("E3 G#3 C4", "Eaug"),
        ("C3 E3 G3 A3", "C6"),
        ("A2 C3 E3 G3", "Am7"),
        ("C3 D#3 G3 A3", "Cm6"),
        ("A2 C3 D#3 G3", "Am7b5"),
        ("F#3 A3 C4 D#4", "F#dim7"),
        ("C3 E3 G3 D4 E4", "Cadd9"),
        ("C3 E3 B3", "Cmaj7"),
        ("A2 G3 C4", "Am7"),
        ("C3 E3 A#3 D4", "C9"),
        ("C3 E3 B3 D4", "Cmaj9"),
        ("D3 F3 C4 E4", "Dm9"),
    ],
)
def test_inversions_and_chords_with_several_names(names: str, name: str) -> None:
    assert named(notes(names)) == name


@pytest.mark.parametrize("names", ["", "C4", "C3 C4", "E2 B2", "C4 E4", "C4 C#4 D4 D#4 E4 F4"])
def test_silence_a_note_an_interval_and_a_cluster_have_no_name(names: str) -> None:
    assert named(notes(names)) is None


def test_a_trace_of_a_seventh_is_an_overtone_and_more_is_a_note() -> None:
    assert named(notes("C3 E3 G3"), B=0.3) == "C"
    assert named(notes("C3 E3 G3"), B=0.7) == "Cmaj7"


def test_a_doubtful_third_makes_a_chord_of_a_fifth_and_a_trace_does_not() -> None:
    assert named(notes("C3 G3"), E=0.15) is None
    assert named(notes("C3 G3"), E=0.45) == "C"


def test_a_trace_of_a_ninth_is_the_overtone_of_the_fifth() -> None:
    assert named(notes("C3 E3 G3 A#3"), D=0.6) == "C7"


@pytest.mark.parametrize(
    ("naming", "sounding", "written"),
    [
        (Naming(), "D#3 G3 A#3 D4", "E♭maj7: E♭3 G3 B♭3 D4"),
        (Naming(), "A#3 D4 F4", "B♭: B♭3 D4 F4"),
        (Naming(), "C4 D#4 G4", "Cm: C4 E♭4 G4"),
        (Naming(), "C#4 F4 G#4", "D♭: D♭4 F4 A♭4"),
        (Naming(flats=True), "C#4 E4 G#4", "C♯m: C♯4 E4 G♯4"),
        (Naming(flats=True), "D4 F#4 A4", "D: D4 F♯4 A4"),
        (Naming(), "F#3 A#3 C#4 F4", "F♯maj7: F♯3 A♯3 C♯4 E♯4"),
        (Naming(flats=True), "F#3 A#3 C#4", "G♭: G♭3 B♭3 D♭4"),
        (Naming(), "F3 G#3 B3 D#4", "Fm7♭5: F3 A♭3 C♭4 E♭4"),
        (Naming(), "E3 G#3 C4", "Eaug: E3 G♯3 B♯3"),
        (Naming(), "C#3 E3 G3 A#3", "C♯dim7: C♯3 E3 G3 B♭3"),
        (Naming(), "C3 D#3 F#3 A3", "Cdim7: C3 E♭3 G♭3 A3"),
        (Naming(transpose=2), "G#3 C4 D#4", "B♭: B♭3 D4 F4"),
        (Naming("german"), "D#3 G#3 A#3", "Es sus4: Es3 As3 B3"),
        (Naming("solfege"), "G3 A#3 D4", "Sol m: Sol3 Si♭3 Re4"),
    ],
)
def test_a_chord_and_its_notes_are_spelled_from_the_root(
    naming: Naming, sounding: str, written: str
) -> None:
    chord = named(notes(sounding))
    names = map(naming.in_chord(chord).note, notes(sounding))
    assert f"{naming.chord(chord)}: {' '.join(names)}" == written
