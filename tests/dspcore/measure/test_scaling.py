import numpy as np
import pyfar
import pytest
from pytest import approx

from dspcore import Spectrum
from dspcore.fourier.windows import WINDOWS
from dspcore.measure.bands import bands
from dspcore.measure.scaling import Scaling, scaler_for
from dspcore.measure.weighting import Calibration
from tests.signals import noise, sine


def scaled(samples, size, rate=48000, window="hann", padding=1, **options):
    spectra = [
        Spectrum(part, rate, window=window, fft_size=size * padding)
        for part in samples[: len(samples) // size * size].reshape(-1, size)
    ]
    scaler = scaler_for(Scaling(**options), spectra[0])
    return scaler, 10 * np.log10(scaler.apply(np.mean([s.power for s in spectra], axis=0)) + 1e-30)


@pytest.mark.parametrize("window", WINDOWS)
@pytest.mark.parametrize(("size", "rate", "padding"), [(256, 8000, 4), (16384, 96000, 1)])
@pytest.mark.parametrize("shape", [{}, {"smoothing": 3}, {"bars": 1}])
def test_density_is_the_same_for_every_window_size_and_shape(window, size, rate, padding, shape):
    _, levels = scaled(noise(12, rate), size, rate, window, padding, density=True, **shape)
    assert np.median(levels) == approx(10 * np.log10(0.04 / rate), abs=0.15)


@pytest.mark.parametrize("window", WINDOWS[1:])
@pytest.mark.parametrize(("size", "padding"), [(1024, 2), (8192, 1), (65536, 1)])
@pytest.mark.parametrize("per_octave", [1, 3])
def test_a_tone_has_its_level_in_every_band_that_is_resolved(window, size, padding, per_octave):
    layout = bands(per_octave, 24000)
    for index, hz in list(enumerate(np.sqrt(layout.low_hz * layout.high_hz)))[::2]:
        tone = sine(hz, size / 48000, phase=index)
        scaler, levels = scaled(tone, size, 48000, window, padding, bars=per_octave)
        assert not scaler.resolved[index] or levels[index] == approx(-6.02, abs=0.2)
    assert scaler.resolved[-1]
    assert not scaler.resolved[0] or size == 65536


@pytest.mark.parametrize("per_octave", [1, 3])
def test_the_bands_are_pyfars(per_octave):
    ours, span = bands(per_octave, 24000), (25 if per_octave == 1 else 20, 20000)
    _, low, high = pyfar.constants.fractional_octave_frequencies_exact(per_octave, span)
    nominal = pyfar.constants.fractional_octave_frequencies_nominal(per_octave, span)
    assert list(ours.nominal_hz) == list(nominal)
    assert (ours.low_hz, ours.high_hz) == (approx(low), approx(high))


def test_smoothing_spreads_a_tone_over_its_share_of_an_octave():
    scaler, levels = scaled(sine(3000), 8192, smoothing=3)
    lit = scaler.hz[levels > levels.max() - 3]
    assert lit[-1] / lit[0] == approx(2 ** (1 / 3), rel=0.01)


def test_weighting_and_sensitivity_change_the_level_and_its_unit():
    options = {"weighting": "A", "calibration": Calibration(sensitivity_dbfs=-20)}
    _, levels = scaled(sine(100, amplitude=0.1), 4800, **options)
    assert levels.max() == approx(94 - 19.1, abs=0.05)
    assert Scaling(**options).unit == "dB SPL(A)"
    assert Scaling(density=True, calibration=Calibration("mic", (1,), (0,))).unit == "dBFS/Hz"
