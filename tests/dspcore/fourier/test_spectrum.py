import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from dspcore import Spectrum, find_peaks
from dspcore.fourier.reduce import PixelGroups, envelope
from dspcore.fourier.spectrum import FFT_SIZES, single_precision_power
from dspcore.fourier.windows import WINDOWS
from tests.signals import noise, sine

SCIPY_NAMES = {"rectangular": "boxcar", "blackman-harris": "blackmanharris", "flat-top": "flattop"}


@pytest.mark.parametrize("window", WINDOWS)
@pytest.mark.parametrize("size", FFT_SIZES)
def test_a_full_scale_sine_reads_zero(window, size):
    samples = sine(48000 / 16, size / 48000, amplitude=1)
    assert Spectrum(samples, 48000, window=window).level_dbfs.max() == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("window", WINDOWS)
@pytest.mark.parametrize("padding", [1, 4])
def test_levels_agree_with_scipy(window, padding):
    samples, name = noise()[:1024], SCIPY_NAMES.get(window, window)
    hz, power = signal.periodogram(samples, 48000, name, 1024 * padding, False, scaling="spectrum")
    spectrum = Spectrum(samples, 48000, window=window, fft_size=1024 * padding)
    assert_allclose(spectrum.frequency_hz, hz)
    assert_allclose(spectrum.level_dbfs[1:-1], 10 * np.log10(2 * power[1:-1]), atol=1e-6)
    assert_allclose(spectrum.level_dbfs[[0, -1]], 10 * np.log10(power[[0, -1]]), atol=1e-6)


@pytest.mark.parametrize("window", WINDOWS)
def test_dc_and_nyquist_are_not_doubled(window):
    samples = 0.25 + 0.5 * (-1.0) ** np.arange(512)
    assert_allclose(Spectrum(samples, 8000, window=window).amplitude[[0, -1]], [0.25, 0.5])


@pytest.mark.parametrize("window", WINDOWS[1:])
def test_a_tone_between_bins_has_its_true_frequency_level_and_phase(window):
    random = np.random.default_rng(1)
    for offset in [0, 0.5, *random.uniform(-0.5, 0.5, 30)]:
        size, padding = random.choice([256, 4096]), random.choice([1, 2, 4])
        where, phase = random.integers(20, 100) + offset, random.uniform(-3, 3)
        samples = 0.3 * np.cos(2 * np.pi * where * np.arange(size) / size + phase)
        spectrum = Spectrum(samples, size, window=window, fft_size=size * padding)
        peak = find_peaks(spectrum)[0]
        assert peak.hz == pytest.approx(where, abs=0.01)
        assert peak.level_dbfs == pytest.approx(20 * np.log10(0.3), abs=0.02)
        assert peak.phase_rad == pytest.approx(phase, abs=0.03)


def test_a_tone_between_bins_leaks_around_the_nearest():
    amplitude = Spectrum(sine(100.3, 1, 1024, 1), 1024, window="rectangular").amplitude
    assert amplitude.argmax() == 100
    assert_allclose(amplitude[98:103], abs(np.sinc(np.arange(98, 103) - 100.3)), atol=0.003)


def test_silence_has_a_finite_level_and_no_peak():
    spectrum = Spectrum(np.zeros(256), 8000)
    assert (spectrum.level_dbfs == -200).all()
    assert find_peaks(spectrum) == []


def test_a_one_bin_peak_keeps_its_height_on_screen():
    position = np.linspace(0, 800, 32769)
    groups = PixelGroups(position, 800)
    for index in np.random.default_rng(0).integers(200, 32700, 50):
        values = np.zeros(32769)
        values[index] = 7
        reduced = groups.maxima(values)
        assert len(reduced) <= 801
        assert reduced.max() == 7
        assert abs(groups.position_px[reduced.argmax()] - position[index]) < 1


def test_an_envelope_keeps_both_extremes():
    values = noise()
    _, reduced = envelope(np.arange(48000.0), values, 300)
    assert (len(reduced), reduced.min(), reduced.max()) == (600, values.min(), values.max())


@pytest.mark.parametrize("window", WINDOWS)
@pytest.mark.parametrize("fft_size", [2048, 4096, 4097])
def test_single_precision_errs_far_below_the_strongest_tone(window, fft_size):
    time = np.arange(2048)
    samples = 0.5 * np.sin(0.3 * time) + 0.2 + 0.1 * (-1) ** time
    spectrum = Spectrum(samples, 48000, window=window, fft_size=fft_size)
    error = np.abs(np.sqrt(single_precision_power(spectrum)) - spectrum.amplitude)
    assert error.max() < 1e-6
    assert np.median(error) < 1e-8
