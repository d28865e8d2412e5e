import numpy as np
import pytest
from pytest import approx

from dspcore import Spectrum, SpectrumSettings
from dspcore.fourier.windows import WINDOWS
from dspcore.measure.curve_reader import CurveReader, zero_padded
from dspcore.measure.scaling import PLAIN
from tests.signals import noise, sine


@pytest.mark.parametrize("window", WINDOWS)
@pytest.mark.parametrize(("size", "padding", "rate"), [(1024, 4, 8000), (16384, 1, 96000)])
def test_an_average_gives_a_tone_between_bins_truly(window, size, padding, rate):
    random, settings = (
        np.random.default_rng(size),
        SpectrumSettings(size=size, window=window, padding=padding),
    )
    for hz in random.uniform(0.1, 0.4, 3) * rate:
        samples = sine(hz, 2, rate, 0.1) + noise(2, rate, 1e-5)
        reader = CurveReader(*settings.average(samples, rate), PLAIN, 2 * rate / size)
        (tone,) = reader.tones
        assert tone.hz == approx(hz, abs=0.02)
        assert tone.level_db == approx(-20, abs=0.05)
        assert reader.snapped(1.03 * hz, 0.98 * hz, 1.08 * hz) == tone


@pytest.mark.parametrize("window", WINDOWS)
def test_noise_and_silence_have_no_tones(window):
    settings = SpectrumSettings(window=window)
    for samples in (noise(), np.cumsum(noise(seed=1)), np.zeros(8192), np.ones(8192)):
        spectrum = settings.newest(samples, 48000)
        assert CurveReader(spectrum, spectrum.power, PLAIN).tones == []


@pytest.mark.parametrize("window", ["hann", "blackman-harris", "flat-top"])
@pytest.mark.parametrize("deviation", [1e-4, 1e-2])
def test_a_peaks_error_is_as_large_as_its_scatter(window, deviation):
    misses = []
    for seed in range(60):
        samples = sine(500.02, 0.2, amplitude=0.02) + noise(0.2, deviation=deviation, seed=seed)
        spectrum = Spectrum(samples[:8192], 48000, window=window)
        tone = CurveReader(spectrum, spectrum.power, PLAIN).strongest
        misses.append((tone.hz - 500.02) / tone.error_hz)
    assert 0.3 < np.sqrt(np.mean(np.square(misses))) < 1.5


def test_a_tone_that_is_cut_short_is_read_at_the_top_of_its_curve():
    samples = np.append(sine(440)[:2000], np.zeros(6192))
    padded = zero_padded(Spectrum(samples, 48000))
    (peak,) = CurveReader(padded, padded.power, PLAIN).peaks_within([(420, 460)])
    true = Spectrum(samples, 48000, fft_size=1 << 21)
    assert peak.level_db == approx(true.level_dbfs.max(), abs=0.01)
    assert peak.hz == approx(true.frequency_hz[true.power.argmax()], abs=0.05)


@pytest.mark.parametrize("window", WINDOWS)
@pytest.mark.parametrize("fft_size", [8192, 16384, 65536])
def test_padding_leaves_a_steady_tones_reading_true(window, fft_size):
    for hz in np.linspace(5000, 5012, 13):
        padded = zero_padded(Spectrum(sine(hz)[:4096], 48000, window=window), fft_size)
        tone = CurveReader(padded, padded.power, PLAIN).tones[0]
        assert (tone.hz, tone.level_db) == approx((hz, -6.02), abs=0.02)
