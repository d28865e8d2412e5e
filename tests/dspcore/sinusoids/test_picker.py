"""Peak interpolation, the noise floor, peak picking and hum."""

import numpy as np
import pytest

from dspcore.fourier.sizes import fast_size
from dspcore.fourier.windows import KAISER, WINDOWS, kaiser_window, make_window
from dspcore.sinusoids.hum import split_hum
from dspcore.sinusoids.interpolation import interpolate_peaks, local_maxima, neighbourhoods
from dspcore.sinusoids.lazy_peaks import LazyPeaks
from dspcore.sinusoids.noise_floor import mean_noise, side_quartiles
from dspcore.sinusoids.picker import PeakPicker
from tests.dspcore.detect.sounds import RATE_HZ, SINE, noise, times, tone
from tests.dspcore.sinusoids.spectra import peaks_at

PICKER = PeakPicker(RATE_HZ, 0.25, 5000)


def strongest(sound):
    peaks = PICKER.find(sound)
    return peaks.select(peaks.amplitude.argmax())


def test_a_fast_size_has_small_factors_and_wastes_little():
    for most in np.random.default_rng(0).integers(100, 10**7, 200).tolist():
        size = fast_size(most)
        assert 0.88 * most <= size <= most
        assert 30**30 % size == 0


@pytest.mark.parametrize("window", [*WINDOWS, KAISER])
def test_interpolation_is_exact_under_every_window(window):
    taper = kaiser_window(1024) if window == KAISER else make_window(window, 1024)
    for offset in np.linspace(-0.49, 0.49, 14):
        wave = 0.3 * np.exp(2j * np.pi * (200 + offset) * np.arange(1024) / 1024)
        magnitudes = np.abs(np.fft.fft(wave * taper)) / taper.sum()
        found = interpolate_peaks(neighbourhoods(magnitudes, np.array([200])), window)
        assert np.ravel(found) == pytest.approx([offset, 0.3], abs=2e-4)


def test_a_plateau_is_one_maximum_and_an_end_is_none():
    assert local_maxima(np.array([5, 1, 3, 3, 1, 2, 0, 9.0])).tolist() == [2, 5]


def test_the_floor_is_the_noise_between_the_peaks_of_its_own_spectrum():
    power = np.random.default_rng(0).exponential(size=(2, 6000)) * [[1], [100]]
    power[:, 10::20] = 1e9
    tops = np.arange(10, 12000, 20)
    floors = mean_noise(side_quartiles(power, tops, 2))
    assert np.median(floors.reshape(2, -1), axis=1) == pytest.approx([1, 100], rel=0.25)
    assert floors[:300].max() < 10


@pytest.mark.parametrize("noise_db", [-30, -60])
def test_the_stated_error_is_the_true_one(noise_db):
    errors = []
    for seed, hz in enumerate(np.random.default_rng(0).uniform(200, 3000, 150)):
        peak = strongest(tone(hz, 0.25, SINE) + noise(4000, noise_db, seed=seed))
        errors.append((peak.hz - hz) / peak.error_hz)
    assert 0.5 < np.std(errors) < 1.1


@pytest.mark.parametrize("apart_hz", [2, 4, 7])
def test_a_hidden_neighbour_shows_in_the_error(apart_hz):
    for phase in np.linspace(0, 6, 9):
        pair = np.sin(2 * np.pi * 440 * times(0.25))
        pair += 0.4 * np.sin(2 * np.pi * (440 + apart_hz) * times(0.25) + phase)
        peak = strongest(pair)
        assert peak.error_hz > 30 * strongest(tone(440, 0.25, SINE)).error_hz
        assert peak.error_hz > 0.05


def test_noise_has_few_confident_peaks_and_silence_has_none():
    assert (PICKER.find(noise(4000, -30)).confidence > 0.8).sum() <= 2
    assert not len(PICKER.find(np.zeros(4000)).hz)


def test_a_batch_gives_what_its_rows_give_alone():
    rows = np.array([tone(hz, 0.25) + noise(4000, -60, seed=hz) for hz in (110, 220, 700)])
    for row, peaks in zip(rows, PICKER.pick(PICKER.transform(rows)), strict=True):
        np.testing.assert_allclose(peaks, PICKER.find(row))


def test_the_strongest_peak_near_each_place_or_none():
    found = peaks_at([98, 101, 305], [0.1, 0.2, 0.3]).strongest_near(np.array([100.0, 200, 300]), 9)
    assert found.amplitude.tolist() == [0.2, 0, 0.3]
    assert found.hz[[0, 2]].tolist() == [101, 305]


def test_lazy_peaks_do_not_depend_on_which_others_were_asked_for():
    rng = np.random.default_rng(0)
    time_s = np.arange(PICKER.size) / (PICKER.size * PICKER.bin_hz)
    rows = np.sin(2 * np.pi * rng.uniform(200, 2000, (40, 1)) * time_s)
    lazy = LazyPeaks(PICKER, lambda chosen: PICKER.transform(rows[chosen]))
    for row in [0, 1, 1, 5, 21, 39, 22, 3]:
        assert np.array_equal(lazy.at(row).sound, PICKER.find(rows[row]))


def test_harmonics_of_the_mains_are_hum_only_beside_a_faint_low_one():
    humming, clean = peaks_at([50.02, 98, 250.1, 400], [0.01, 0.1, 0.01, 0.2]), peaks_at([98, 250])
    first, second = split_hum(humming, 4.0), split_hum(clean, 4.0)
    assert (first.sound.hz.tolist(), first.hum.hz.tolist()) == ([98, 400], [50.02, 250.1])
    assert (second.sound.hz.tolist(), second.hum) == ([98, 250], None)
