import numpy as np
import pytest

from dspcore.music.keys import KEYS, Key, find_key
from dspcore.music.notes import Naming

TWINKLE = [0, 0, 7, 7, 9, 9, 7, 7, 5, 5, 4, 4, 2, 2, 0, 0] * 2
GREENSLEEVES = [0, 3, 3, 5, 7, 8, 7, 5, 5, 2, -2, 0, 2, 3, 3, 0, 0, -1, 0, 2, -1, -5, 0, 0]


def counts(midis):
    return np.bincount(np.mod(midis, 12), minlength=12)


def test_a_key_reads_back_as_it_prints():
    assert [Key.parse(str(key)) for key in KEYS] == list(KEYS)
    assert Key.parse(" bb Minor") == Key.parse("A#m") == Key(10, is_minor=True)
    assert Key.parse("Cb") == Key(11)


@pytest.mark.parametrize("text", ["", "H major", "F dorian", "F## major"])
def test_what_is_no_key_is_refused(text):
    with pytest.raises(ValueError, match="F major"):
        Key.parse(text)


@pytest.mark.parametrize("key", KEYS, ids=str)
def test_a_tune_is_found_in_every_key(key):
    tune = np.array(GREENSLEEVES if key.is_minor else TWINKLE) + key.tonic
    assert sum(key.profile) == pytest.approx(1)
    assert find_key(counts(tune)).sure_key == key


@pytest.mark.parametrize("midis", [[60], [60] * 3, [60, 64, 67], list(range(12)) * 9])
def test_few_or_chromatic_notes_have_no_sure_key(midis):
    assert find_key(counts(midis)).sure_key is None
    assert find_key(np.zeros(12)).sure_key is None


@pytest.mark.parametrize(
    ("key", "names"),
    [
        ("F major", "C C♯ D E♭ E F F♯ G A♭ A B♭ B"),
        ("E major", "C C♯ D D♯ E F F♯ G G♯ A A♯ B"),
        ("D minor", "C C♯ D E♭ E F F♯ G G♯ A B♭ B"),
        ("F# major", "C C♯ D D♯ E E♯ F♯ G G♯ A A♯ B"),
        ("Eb minor", "C D♭ D E♭ E F G♭ G A♭ A B♭ C♭"),
    ],
)
def test_notes_are_spelled_for_the_key(key, names):
    naming = Naming().in_key(Key.parse(key))
    assert [naming.pitch_class(number) for number in range(12)] == names.split()


def test_chords_and_keys_are_spelled_for_the_key():
    assert Naming().in_key(Key.parse("E")).chord("G#") == "G♯"
    assert Naming().in_key(Key.parse("C")).chord("G#") == "A♭"
    assert Naming().in_key(Key.parse("Db")).chord("F#maj7") == "G♭maj7"
    assert Naming().in_key(Key.parse("C")).in_chord("E").note(68) == "G♯4"
    assert Naming().key_name(Key.parse("A# major")) == "B♭ major"
    assert Naming(transpose=2).key_name(Key.parse("Eb")) == "F major"
