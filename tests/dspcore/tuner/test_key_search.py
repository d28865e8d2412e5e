"""A locked piano key is sought near its own target."""

import numpy as np
import pytest

from dspcore import Analyzer, Tuning
from dspcore.music.notes import cents_between, parse_note
from dspcore.tuner.key_search import seek_key
from tests.dspcore.detect.sounds import RATE_HZ, hz, noise, struck
from tests.dspcore.sinusoids.spectra import partials_hz, peaks_at


@pytest.mark.parametrize("cents", [-110, -55, 0, 60])
@pytest.mark.parametrize(("name", "b", "numbers"), [("A0", 4e-4, (3, 20)), ("A7", 0.01, (0, 1))])
def test_a_key_is_found_up_to_a_semitone_off(name, b, numbers, cents):
    peaks = peaks_at(partials_hz(hz(name, cents), b, 20)[slice(*numbers)])
    assert cents_between(seek_key(peaks, hz(name)), hz(name)) == pytest.approx(cents, abs=5)


@pytest.mark.parametrize("played", ["A2", "D3", "A3", "G4", "B4", "E5", "A5", "E6"])
def test_another_key_is_not_taken_for_it(played):
    peaks = peaks_at(partials_hz(hz(played), 3e-4), 0.1 / np.arange(1, 11))
    assert seek_key(peaks, hz("A4")) is None


def test_noise_is_not_taken_for_it():
    assert seek_key(peaks_at([3500.0], snr=4), hz("A7")) is None
    tuning = Tuning(locked_key=parse_note("A7"))
    frames = Analyzer(RATE_HZ, tuning=tuning, spectrum=None).process(noise(5 * RATE_HZ, -30))
    assert {frame.pitch_hz for frame in frames} == {None}


def test_a_flat_top_key_under_a_louder_note_reads_as_the_locked_key():
    sound = struck([(hz("A7", -70), 0.3, 0.3), (hz("D3"), 1, 1), (hz("D4"), 0.5, 1)], 0.6)
    tuning = Tuning(locked_key=parse_note("A7"))
    frames = Analyzer(RATE_HZ, tuning=tuning, spectrum=None).process(sound)[50:]
    assert {frame.note for frame in frames} == {"A7"}
    assert [frame.cents for frame in frames] == pytest.approx([-70] * len(frames), abs=0.5)
