"""The numbers behind each scene."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dspcore import midi_to_hz
from dspcore.lessons.correlation import Correlation, choose_probe
from dspcore.lessons.doubling import different_notes
from dspcore.lessons.excerpt import POINTS, Waveform, WaveformExcerpt
from dspcore.lessons.partials import find_partials
from dspcore.lessons.peaks import resolving_dft
from dspcore.lessons.rebuild import Resynthesis
from dspcore.lessons.resolution import choose_leak
from dspcore.lessons.sinusoidal_model import SinusoidalModel, explained_energy
from dspcore.lessons.sound import Example, Sound
from dspcore.music.chords import name_keys
from tests.signals import noise, rich, sine

TRIAD = (60, 64, 67)


def waveform_of(samples, *notes_hz):
    return Waveform(Sound(samples, 48000, notes_hz))


def chord(midis):
    notes_hz = [midi_to_hz(midi) for midi in midis]
    samples = sum(rich(hz, 1.5, partials=(0.1, 0.06, 0.03)) for hz in notes_hz)
    return Sound(samples + noise(1.5, deviation=0.003), 48000, tuple(notes_hz))


def probe_of(waveform):
    return choose_probe(waveform, find_partials(waveform))


def test_smoothing_keeps_the_note_and_drops_the_ripples_and_the_offset():
    excerpt = WaveformExcerpt(waveform_of(sine(250) + sine(1700) + 0.3, 250), 0.1)
    assert excerpt.amplitude(25) == pytest.approx(0.5, abs=0.001)
    assert np.abs(excerpt.curve).max() == pytest.approx(0.5, abs=0.005)


def test_partials_add_up_to_the_sound_and_belong_to_their_notes():
    low, high = rich(196.4, partials=(0.3, 0.1, 0.2)), rich(311, partials=(0.15, 0.05))
    waveform = waveform_of(low + high, 196.4, 311)
    model = SinusoidalModel(WaveformExcerpt(waveform, 0.05), find_partials(waveform))
    assert [(p.note, p.order) for p in model.partials] == [(0, 1), (0, 2), (0, 3), (1, 1), (1, 2)]
    amplitudes = list(map(model.amplitude, model.partials))
    assert_allclose(amplitudes, [0.3, 0.1, 0.2, 0.15, 0.05], atol=2e-3)
    places = waveform.start + np.linspace(0, 2400, POINTS)
    assert_allclose(model.wave(model.of(1)), np.interp(places, range(48000), high), atol=3e-3)
    assert model.matches


def test_a_doubled_octave_is_a_note_and_not_an_overtone():
    partials = find_partials(Waveform(chord((48, 60)), unfiltered=True))
    assert [(p.note, p.order) for p in partials] == [(0, 1), (0, 3), (1, 1), (1, 2), (1, 3)]


@pytest.mark.parametrize(("bass", "chosen"), [(0.1, [0, 1]), (0.002, [1, 2])])
def test_a_doubled_note_is_taught_in_its_lowest_octave_that_has_a_clear_peak(bass, chosen):
    midis = (48, 55, 60)
    notes_hz = [midi_to_hz(midi) for midi in midis]
    sounds = (rich(hz, partials=(a,)) for hz, a in zip(notes_hz, (bass, 0.2, 0.3), strict=True))
    assert different_notes(waveform_of(sum(sounds), *notes_hz), midis) == chosen


@pytest.mark.parametrize("size", [7, 10, 16])
def test_the_totals_of_cosine_and_sine_are_the_ffts_bin(size):
    samples = noise(1, 8000)
    excerpt = WaveformExcerpt(
        Waveform(Sound(samples, 8000, example=Example(4000, size))), size / 8000
    )
    assert_allclose(excerpt.samples, samples[4000 : 4000 + size], atol=1e-9)
    assert_allclose(excerpt.whole_dft(), np.abs(np.fft.fft(excerpt.samples)))
    for index, expected in enumerate(np.fft.rfft(excerpt.samples)):
        cosine, sine = (Correlation(excerpt, index, phase) for phase in (0, -np.pi / 2))
        assert cosine.total - 1j * sine.total == pytest.approx(expected)
        assert cosine.walk()[-1].conjugate() == pytest.approx(expected)
        assert Correlation.aligned(excerpt, index).total == pytest.approx(abs(expected))


def test_the_right_guess_is_the_notes_own_frequency_in_both_spans():
    probe = probe_of(waveform_of(rich(659.3), 659.3))
    for excerpt in (probe.excerpt, resolving_dft(probe).excerpt):
        assert excerpt.magnitudes.argmax() / excerpt.span_s == pytest.approx(659.3)


def test_a_lost_fundamental_is_known_by_its_overtones_and_is_not_the_first_example():
    probe = probe_of(waveform_of(rich(110, partials=(0, 0.3, 0.2)) + rich(277), 110, 277))
    dft = resolving_dft(probe)
    assert (probe.sought.hz, dft.hidden_notes, dft.shows_only_overtones(0)) == (277, [0], True)


@pytest.mark.parametrize(("window", "loss_db"), [("rectangular", 3.92), ("hann", 1.42)])
def test_a_tone_between_bins_costs_the_windows_known_loss(window, loss_db):
    probe = probe_of(waveform_of(sine(440), 440))
    excerpt = choose_leak(probe.excerpt, probe.sought, [probe.sought]).excerpt
    tallest = 2 * excerpt.windowed(window).max() / excerpt.size
    assert 20 * np.log10(0.5 / tallest) == pytest.approx(loss_db, abs=0.2)  # the mirror leaks too


def test_overtones_rebuild_what_the_notes_own_peaks_leave_out():
    waveform = Waveform(chord(TRIAD), unfiltered=True)
    excerpt, partials = WaveformExcerpt(waveform, 0.04), find_partials(waveform)
    few, more = (Resynthesis(excerpt, partials, order) for order in (1, 3))
    shares = [explained_energy(one.original, one.rebuilt) for one in (few, more)]
    assert 0.6 < shares[0] < 0.7 < 0.95 < shares[1]
    assert [few.percent_alike, more.percent_alike] == pytest.approx(100 * np.array(shares), abs=5)


def test_only_the_keys_themselves_name_a_chord():
    names = [name_keys(keys) for keys in ((55, 59, 64), (55, 59), (60, 61, 62), (60,), ())]
    assert names == ["Em", None, None, None, None]
