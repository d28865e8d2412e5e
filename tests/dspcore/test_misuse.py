"""The library refuses a wrong argument at once, and says what would be right."""

import numpy as np
import pytest

from dspcore import Analyzer, Spectrum, SpectrumSettings, Tuning, hz_to_bin, measure_sound
from tests.signals import sine


@pytest.mark.parametrize("kind", [np.uint8, np.int8, np.uint16, np.int16, np.uint32, np.int32])
def test_every_kind_of_pcm_has_its_true_level(kind):
    limits = np.iinfo(kind)
    half = (int(limits.max) + 1 - int(limits.min)) // 2
    pcm = np.rint((sine(440) + 1) * half + limits.min).astype(kind)
    summary = measure_sound(pcm, 48000)
    assert summary.levels.equivalent["Z"] == pytest.approx(-6.02, abs=0.02)
    assert summary.dc == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(
    ("misuse", "advice"),
    [
        (lambda: Spectrum(sine(440), 0), "such as 48000"),
        (lambda: Spectrum(sine(440), np.nan), "such as 48000"),
        (lambda: hz_to_bin(440, size=8, rate_hz=0), "such as 48000"),
        (lambda: Spectrum("take.wav", 48000), "soundfile.read"),
        (lambda: Analyzer(48000).process(b"\0\1" * 480), "frombuffer"),
        (lambda: Spectrum([1j, 2], 48000), "real numbers"),
        (lambda: Tuning(strings="E2 A2"), "MIDI numbers"),
        (lambda: Tuning(strings=("E2", "A2")), "MIDI numbers"),
        (lambda: Tuning(strings=(82.41, 110.0)), "MIDI numbers"),
        (lambda: Tuning(scale="just"), "a Scale"),
        (lambda: Analyzer(48000, tuning=442), "a4_hz=442"),
        (lambda: Analyzer(48000, spectrum=4096), "SpectrumSettings"),
        (lambda: SpectrumSettings(size=1000.5), "integer"),
        (lambda: measure_sound(1e30 * sine(440), 48000), "full scale is 1.0"),
    ],
)
def test_a_wrong_argument_is_refused_at_once(misuse, advice):
    with pytest.raises((TypeError, ValueError), match=advice):
        misuse()
