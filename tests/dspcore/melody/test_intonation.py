"""The note that was meant, the key and the drift."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from dspcore import Intonation
from dspcore.music.keys import Key
from tests.tunes import played

TWINKLE = np.array([60, 60, 67, 67, 69, 69, 67, 65, 65, 64, 64, 62, 62, 60] * 2)


def midis_of(intonation):
    return [event.midi for event in intonation.events]


def scatter(seed, cents):
    return np.random.default_rng(seed).normal(0, cents / 100, len(TWINKLE))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("drift_cents", [-110, -60, 0, 70])
def test_a_singer_who_is_off_and_drifts_is_named_by_their_own_tuning(seed, drift_cents):
    sung = TWINKLE - 0.3 + np.linspace(0, drift_cents / 100, len(TWINKLE)) + scatter(seed, 10)
    intonation = Intonation(played(*sung))
    assert midis_of(intonation) == TWINKLE.tolist()
    assert_allclose([event.midi + event.cents / 100 for event in intonation.events], sung)
    assert intonation.drift_cents == pytest.approx(drift_cents, abs=15)
    assert str(intonation.likely_key) == "C major"


def test_a_note_between_two_is_the_keys_and_a_chromatic_one_stays():
    sung = TWINKLE.astype(float)
    sung[[4, 9, 22]] = 68.4, 63.38, 66.1
    assert np.take(midis_of(Intonation(played(*sung))), [4, 9, 22]).tolist() == [69, 64, 66]
    keyless = Intonation(played(*sung), key=None)
    assert np.take(midis_of(keyless), [4, 9, 22]).tolist() == [68, 63, 66]
    assert keyless.key is None


def test_a_chosen_key_tells_a_flat_singer_from_a_sharp_one():
    events = played(*(TWINKLE - 0.6))
    assert str(Intonation(events).key) == "B major"
    chosen = Intonation(events, key=Key.parse("C major"))
    assert midis_of(chosen) == TWINKLE.tolist()
    assert chosen.offset_cents == pytest.approx(-60)


def test_a_chromatic_scale_has_no_key_and_keeps_its_names():
    midis = np.arange(55, 79)
    intonation = Intonation(played(*(midis + scatter(0, 12)[: len(midis)])))
    assert (intonation.key, midis_of(intonation)) == (None, midis.tolist())


def test_an_instruments_sharp_top_notes_are_no_drift():
    midis = np.array([60, 62, 64, 65, 67] * 2 + [60, 72, 74, 72, 74, 76, 74, 62, 76, 72])
    assert Intonation(played(*(midis + 0.2 * (midis > 70)))).drift_cents == pytest.approx(0, abs=5)
    assert Intonation(played(60, 62, 64.3)).drift_cents is None


def test_a_key_must_be_one():
    with pytest.raises(ValueError, match=r"Key\.parse"):
        Intonation([], key="F major")


@given(st.lists(st.floats(21, 108), max_size=40), st.sampled_from(["auto", None, Key(5)]))
def test_any_notes_keep_their_pitches(midis, key):
    events = Intonation(played(*midis), key=key).events
    assert_allclose([event.midi + event.cents / 100 for event in events], midis)
    assert all(abs(event.cents) < 300 for event in events)
