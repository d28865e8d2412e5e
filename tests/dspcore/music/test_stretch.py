import numpy as np
import pytest

from dspcore import Analyzer, Tuning, midi_to_hz
from dspcore.music.notes import cents_between
from dspcore.music.stretch import KEYS, derive_stretch, fit_curve, octave_type
from dspcore.music.temperaments import Scale
from dspcore.sinusoids.series import partial_ratio
from tests.strings import in_noise, piano_b, string

SIX = {midi: piano_b(midi) for midi in range(24, 85, 12)}
STRETCH = derive_stretch(fit_curve(SIX))
PIANO = Tuning(stretch=STRETCH)
RATE = 24000


def mistuning_cents(tuning, lower):
    pairs = zip((lower, lower + 12), octave_type(lower), strict=True)
    return cents_between(*(tuning.note_hz(m) * partial_ratio(k, piano_b(m)) for m, k in pairs))


def test_six_notes_give_the_whole_curve():
    assert STRETCH.inharmonicity == pytest.approx([piano_b(midi) for midi in KEYS], rel=0.06)


def test_one_false_note_among_many_barely_bends_the_curve():
    measured = {midi: piano_b(midi) for midi in range(24, 85, 6)} | {60: 5 * piano_b(60)}
    assert fit_curve(measured) == pytest.approx(STRETCH.inharmonicity, rel=0.1)


@pytest.mark.parametrize("seed", range(20))
def test_any_measurements_give_usable_targets(seed):
    rng = np.random.default_rng(seed)
    midis = rng.choice(KEYS, rng.integers(1, 12)).tolist()
    stretch = derive_stretch(fit_curve({m: 10 ** rng.uniform(-5, -1.4) for m in midis}), 200)
    assert (np.diff([Tuning(stretch=stretch).note_hz(midi) for midi in KEYS]) > 0).all()
    assert max(stretch.inharmonicity) < 1
    assert np.abs(stretch.cents).max() < 1200


def test_the_octaves_go_from_six_three_to_two_one_and_do_not_beat():
    assert [octave_type(midi) for midi in (21, 57, 96)] == [(6, 3), (4, 2), (2, 1)]
    ours, equal = (np.abs([mistuning_cents(t, m) for m in KEYS[:-12]]) for t in (PIANO, Tuning()))
    assert ours.mean() < 0.1 * equal.mean()
    assert ours.max() < 1.5


def test_the_targets_rise_smoothly_like_railsbacks_curve():
    assert -40 < STRETCH.cents[0] < -10
    assert 20 < STRETCH.cents[-1] < 45
    assert (np.diff(STRETCH.cents) > 0).all()
    assert np.abs(np.diff(STRETCH.cents, 2)).max() < 0.2


def test_more_stretch_moves_both_ends_and_never_a4():
    wide = Tuning(a4_hz=442, stretch=derive_stretch(STRETCH.inharmonicity, 150))
    assert wide.note_hz(69) == pytest.approx(442, abs=1e-9)
    for midi in (21, 108):
        cents = cents_between(wide.note_hz(midi), midi_to_hz(midi, a4_hz=442))
        assert cents == pytest.approx(1.5 * STRETCH.cents[midi - 21])


def test_the_temperament_applies_on_top():
    steps = (90, 192, 294, 390, 498, 588, 696, 792, 888, 996, 1092, 1200)
    plain, both = (Tuning(scale=Scale("Well", steps), stretch=s) for s in (None, STRETCH))
    for midi, cents in zip(KEYS, STRETCH.cents, strict=True):
        assert cents_between(both.note_hz(midi), plain.note_hz(midi)) == pytest.approx(cents)
        assert both.target(both.note_hz(midi) * 1.02).hz == both.note_hz(midi)


def test_the_nearest_key_is_judged_by_the_stretched_targets():
    assert PIANO.target(PIANO.note_hz(107) * 2 ** (45 / 1200)).midi == 107


def read(first_hz, b, tuning=PIANO, mute=None, **options):
    sound = string(first_hz, b, 1.5, RATE, **options)
    if mute:
        spectrum, hz = np.fft.rfft(sound), np.fft.rfftfreq(len(sound), 1 / RATE)
        sound = np.fft.irfft(spectrum * (np.abs(hz / first_hz - mute) > 0.4))
    return Analyzer(RATE, tuning=tuning, spectrum=None).process(in_noise(sound))[-20]


@pytest.mark.parametrize(("midi", "order"), [(24, 6), (40, 6), (50, 4), (60, 2), (69, 1), (93, 1)])
def test_a_key_is_read_by_its_partial(midi, order):
    """This string is stiffer than the curve, so only that partial is 7 cents flat."""
    b = 1.3 * piano_b(midi)
    partial_hz = PIANO.note_hz(midi) * partial_ratio(order, STRETCH.b(midi)) * 2 ** (-7 / 1200)
    frame = read(partial_hz / partial_ratio(order, b), b, first=0.05 if midi < 45 else 1)
    assert (frame.target.midi, frame.partial) == (midi, order)
    assert frame.cents == pytest.approx(-7, abs=0.3)


def test_a_partial_that_cannot_be_heard_gives_way_to_its_neighbour():
    frame = read(PIANO.note_hz(36), piano_b(36), mute=6)
    assert frame.partial == 5
    assert frame.cents == pytest.approx(0, abs=0.3)


def test_a_locked_key_is_read_however_flat():
    locked = Tuning(stretch=STRETCH, locked_key=45)
    frame = read(PIANO.note_hz(45) * 2 ** (-160 / 1200), piano_b(45), locked)
    assert (frame.note, frame.partial) == ("A2", 6)
    assert frame.cents == pytest.approx(-160, abs=0.5)
