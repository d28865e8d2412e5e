"""The transform, and the worked examples that it must reproduce."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dspcore
from dspcore import Spectrum, bin_to_hz, dft, fft, hz_to_bin, idft, ifft, magnitude_and_phase
from dspcore.synth import Patch, Sinusoid, render
from tests.signals import last_frame

SINE = -np.pi / 2
PAIR = Patch((Sinusoid(261.5, 2, SINE), Sinusoid(329.5, 1, SINE)))


def test_every_released_name_is_still_exported():
    released = """Analyzer Frame Spectrum SpectrumSettings Tuning bin_to_hz dft fft find_peaks
        hz_to_bin hz_to_midi idft ifft magnitude_and_phase midi_to_hz note_name"""
    assert set(released.split()) <= {name for name in dspcore.__all__ if hasattr(dspcore, name)}


def test_a_440_hz_sine_at_8000_hz():
    samples = render(Patch((Sinusoid(440, 1, SINE),)), 0, 16000, 8000)
    assert_allclose(samples[:4], [0, 0.33873792, 0.63742399, 0.86074203], atol=1e-8)
    frame = last_frame(samples, 8000)
    assert frame.note == "A4"
    assert abs(frame.cents) < 0.05


def test_the_pair_has_two_bins():
    samples = render(PAIR, 0, 16000, 8000)
    assert_allclose(samples[:3], [0, 0.66379132, 1.29339468], atol=1e-8)
    expected = np.zeros(8001)
    expected[[523, 659]] = 2, 1
    assert_allclose(Spectrum(samples, 8000, window="rectangular").amplitude, expected, atol=1e-9)


def test_the_pair_reads_two_notes():
    notes = last_frame(render(PAIR, 0, 16000, 8000), 8000).notes
    assert [(n.name, round(n.cents, 1)) for n in notes] == [("C4", -0.8), ("E4", -0.7)]
    assert_allclose([note.amplitude for note in notes], [2, 1], rtol=0.01)


@pytest.mark.parametrize("scaling", ["inverse", "unitary"])
@pytest.mark.parametrize("size", [1, 2, 7, 10, 64, 97, 360])
def test_the_defining_sum_is_the_fft_and_inverts(size, scaling):
    sequence = np.random.default_rng(size).standard_normal((size, 2)) @ [1, 1j]
    bins = dft(sequence, scaling=scaling)
    factor = size**-0.5 if scaling == "unitary" else 1
    assert_allclose(bins, np.fft.fft(sequence) * factor, atol=1e-10)
    assert_allclose(fft(sequence, scaling=scaling), bins, atol=1e-10)
    for inverse in (idft, ifft):
        assert_allclose(inverse(bins, scaling=scaling), sequence, atol=1e-10)


def test_bins_and_frequencies():
    assert bin_to_hz(523, size=16000, rate_hz=8000) == 261.5
    assert hz_to_bin(329.5, size=16000, rate_hz=8000) == 659


def test_cosines_at_bins_2_and_3_have_mirrors():
    angle = 2 * np.pi * np.arange(10) / 10
    magnitude, _ = magnitude_and_phase(dft(np.cos(2 * angle) + np.cos(3 * angle)))
    assert_allclose(magnitude, [0, 0, 5, 5, 0, 0, 0, 5, 5, 0], atol=1e-12)


def test_a_shift_of_one_radian_is_a_phase_of_one():
    angle = 2 * np.pi * np.arange(10) / 10
    _, phase = magnitude_and_phase(dft(np.cos(angle) + np.cos(4 * angle + 1)))
    assert_allclose(phase[[1, 4]], [0, 1], atol=1e-12)


def test_seven_alternating_samples():
    samples = np.array([-1, 1, -1, 1, -1, 1, -1])
    assert dft(samples)[0] == pytest.approx(-1)
    assert dft(samples * samples)[0] == pytest.approx(7)


def test_bad_arguments_say_what_works():
    with pytest.raises(ValueError, match="one number or more"):
        dft([])
    with pytest.raises(ValueError, match="unitary"):
        fft([1], scaling="ortho")
