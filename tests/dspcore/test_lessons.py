"""The numbers behind each scene."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dspcore import hz_to_midi, midi_to_hz
from dspcore.lessons.dft import resolving_dft
from dspcore.lessons.excerpt import as_sampled, downsampled
from dspcore.lessons.rebuild import resynthesis
from dspcore.lessons.resolution import neighbours
from dspcore.lessons.sinusoidal_model import explained_energy, fit_sinusoids
from dspcore.lessons.sound import Sound
from tests.signals import noise, rich, sine

TRIAD = (60, 64, 67)


def sound_of(samples, notes_hz=(), rate=48000):
    keys_hz = tuple(midi_to_hz(round(hz_to_midi(hz))) for hz in notes_hz)
    return Sound(samples, rate, tuple(notes_hz), keys_hz)


def chord(midis, rate=48000):
    notes_hz = [midi_to_hz(midi) for midi in midis]
    samples = sum(rich(hz, 1.5, rate, (0.1, 0.06, 0.03)) for hz in notes_hz)
    return sound_of(samples + noise(1.5, rate, 0.003), notes_hz, rate)


def dft_of_size(sound):
    return resolving_dft(sound, downsampled(sound), fit_sinusoids(sound).partials)


def test_a_lowered_rate_keeps_the_note_and_drops_what_would_alias():
    excerpt = downsampled(sound_of(sine(250) + sine(1700) + 0.3, [250])).resized(200)
    assert excerpt.rate_hz == 2000
    assert excerpt.amplitude(25) == pytest.approx(0.5, abs=0.005)
    assert excerpt.amplitude(30) < 0.005  # where 1700 Hz would land
    assert excerpt.amplitude(0) < 0.005


def test_partials_add_up_to_the_sound_and_belong_to_their_notes():
    low, high = rich(196.4, partials=(0.3, 0.1, 0.2)), rich(311, partials=(0.15, 0.05))
    model = fit_sinusoids(sound_of(low + high, [196.4, 311]))
    assert [(p.note, p.order) for p in model.partials] == [(0, 1), (0, 2), (0, 3), (1, 1), (1, 2)]
    assert_allclose([p.amplitude for p in model.partials], [0.3, 0.1, 0.2, 0.15, 0.05], atol=1e-3)
    assert_allclose(model.sum(model.partials), model.wave, atol=2e-3)
    assert_allclose(model.sum(model.of(1)), high[model.start :][: len(model.wave)], atol=2e-3)


def test_a_doubled_octave_is_a_note_and_not_an_overtone():
    model = fit_sinusoids(chord((48, 60)))
    assert [p.order for p in model.of(0)] == [1, 3]
    assert [p.order for p in model.of(1)] == [1, 2, 3]


def test_only_a_wave_that_repeats_has_a_period():
    assert fit_sinusoids(sound_of(rich(200), [200])).period_s == pytest.approx(0.005)
    assert fit_sinusoids(chord(TRIAD)).period_s is None
    assert (
        fit_sinusoids(sound_of(rich(200) + rich(283), [200])).period_s is None
    )  # one note was missed
    assert fit_sinusoids(sound_of(noise())).period_s is None


@pytest.mark.parametrize("size", [7, 10, 256])
def test_the_totals_of_cosine_and_sine_are_the_ffts_bin(size):
    samples = noise(1, 8000)
    excerpt = as_sampled(sound_of(samples, rate=8000), 100, size)
    assert_allclose(excerpt.samples, samples[100 : 100 + size], atol=1e-12)
    for index, expected in enumerate(np.fft.fft(excerpt.samples)):
        terms, angle = excerpt.terms(index), 2 * np.pi * index * np.arange(size) / size
        assert_allclose(terms.real, excerpt.samples * np.cos(angle), atol=1e-9)
        assert_allclose(terms.imag, excerpt.samples * np.sin(angle), atol=1e-9)
        assert terms.sum().conjugate() == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(12))
def test_in_any_chord_each_notes_bin_stands_clear_and_names_its_key(seed):
    random = np.random.default_rng(seed)
    midis = random.integers(38, 66) + np.cumsum(random.integers(2, 8, random.integers(2, 6)))
    sound = chord(midis.tolist(), int(random.choice([22050, 44100, 96000])))
    dft = dft_of_size(sound)
    magnitudes, bin_hz = dft.excerpt.magnitudes, dft.excerpt.bin_hz
    assert [round(hz_to_midi(k * bin_hz)) for k in dft.note_bins] == midis.tolist()
    owned = {round(order * hz / bin_hz) for hz in sound.notes_hz for order in (1, 2, 3)}
    stray = [length for k, length in enumerate(magnitudes) if k not in owned]
    assert magnitudes[dft.note_bins].min() > max(stray)
    assert magnitudes[dft.wrong_bin] < 0.25 * magnitudes[dft.right_bin]
    assert 0.2 < sound.notes_hz[-1] / (dft.excerpt.rate_hz / 2) < 0.5  # room for the mirror


def test_a_quarter_swing_moves_the_total_from_the_cosine_to_the_sine():
    dft = dft_of_size(chord(TRIAD))
    excerpt, index = dft.excerpt, dft.right_bin
    length = excerpt.magnitudes[index]
    shifted = excerpt.delayed(excerpt.delay_to(index, -np.pi / 2))
    assert excerpt.terms(index).sum() == pytest.approx(length, abs=0.1 * length)
    assert shifted.terms(index).sum() == pytest.approx(1j * length, abs=0.15 * length)


def test_a_lost_fundamental_is_called_faint_and_is_not_the_first_example():
    dft = dft_of_size(sound_of(rich(110, partials=(0, 0.3, 0.2)) + rich(277), [110, 277]))
    assert dft.faint_notes == [0]
    assert dft.right_bin == dft.note_bins[1]


def test_neighbours_merge_then_part_and_a_window_stops_their_leak():
    sound = chord((48, 60, 64))
    near = neighbours(downsampled(sound), fit_sinusoids(sound).partials)
    assert [tone.note for tone in near.tones] == [1, 2]

    def bins(size):
        return [near.whole.resized(size).bin_of(tone.hz) for tone in near.tones]

    assert len(set(bins(near.merged))) == 1
    (low, high), parted = bins(near.parted), near.amplitudes(near.parted)
    assert parted[low + 1 : high].max() < 0.4 * parted[[low, high]].min()
    between = sum(bins(near.leaky)) // 2
    assert near.amplitudes(near.leaky, "hann")[between] < 0.03 * parted[low]
    assert near.amplitudes(near.leaky)[between - 1 : between + 2].max() > 0.1 * parted[low]


@pytest.mark.parametrize(("window", "loss_db"), [("rectangular", 3.92), ("hann", 1.42)])
def test_a_tone_between_bins_costs_the_windows_known_loss(window, loss_db):
    sound = sound_of(sine(440), [440])
    near = neighbours(downsampled(sound), fit_sinusoids(sound).partials)
    tallest = near.amplitudes(near.leaky, window).max()
    assert 20 * np.log10(0.5 / tallest) == pytest.approx(loss_db, abs=0.2)  # the mirror leaks too


def test_more_bins_rebuild_more_beginning_with_the_notes_own():
    sound = chord(TRIAD)
    found = resynthesis(sound, fit_sinusoids(sound).partials)
    kept = np.flatnonzero(abs(np.fft.rfft(found.rebuilt(found.few))) > 1e-9)
    assert {round(hz_to_midi(k * found.bin_hz)) for k in kept} == set(TRIAD)
    few, enough = (
        explained_energy(found.original, found.rebuilt(n)) for n in (found.few, found.enough)
    )
    assert 0.55 < few < 0.7 < 0.98 < enough
    assert_allclose(found.rebuilt(len(found.bins)), found.original, atol=1e-12)
