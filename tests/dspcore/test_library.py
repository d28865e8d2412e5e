"""The first steps of someone who comes to dspcore from another library."""

import doctest

import numpy as np
import pytest

import dspcore
from dspcore import Analyzer, Spectrum, find_peaks, hz_to_midi, midi_to_hz, note_name
from tests.signals import sine

SOUND = sine(440, 0.5, 8000, 0.5)


@pytest.mark.parametrize("name", dspcore.__all__)
def test_every_export_has_an_example_that_holds(name):
    text = getattr(dspcore, name).__doc__
    example = doctest.DocTestParser().get_doctest(text, dict(vars(dspcore)), name, None, 0)
    assert any(step.want for step in example.examples)
    assert not doctest.DocTestRunner().run(example).failed


def test_notes_convert_as_numbers_and_as_arrays():
    midis = np.random.default_rng(0).uniform(0, 127, (3, 50))
    assert hz_to_midi(midi_to_hz(midis, a4_hz=415), a4_hz=415) == pytest.approx(midis)
    assert {type(hz_to_midi(np.float32(440))), type(midi_to_hz(np.int64(69)))} == {float}
    assert note_name(hz_to_midi(np.array([261.0, 445.0]))) == ["C4", "A4"]
    assert note_name(np.uint8(0)) == "C-1"
    assert hz_to_midi(np.fft.rfftfreq(4, 1 / 1760)).tolist() == [-np.inf, 69, 81]


@pytest.mark.parametrize("hz", [0, -1, float("nan"), [440, -1]])
def test_an_impossible_frequency_is_refused(hz):
    with pytest.raises(ValueError, match="above 0 Hz"):
        hz_to_midi(hz)


@pytest.mark.parametrize("kind", ["<i2", ">i2", "<i4"])
def test_integer_arrays_are_pcm(kind):
    pcm = (SOUND * np.iinfo(kind).max).astype(kind)
    assert Analyzer(8000).process(pcm)[-1].level_dbfs == pytest.approx(-6.02, abs=0.05)
    assert find_peaks(Spectrum(pcm, 8000))[0].level_dbfs == pytest.approx(-6.02, abs=0.01)


def test_plain_numbers_stay_as_they_are():
    assert Spectrum([3, -3] * 8, 8000).amplitude[-1] == pytest.approx(3)
    assert Analyzer(8000).process([2, -2] * 400)[-1].peak == 2


@pytest.mark.parametrize("shape", [(2, 4000), (1, 4000), (6, 256)])
def test_channels_first_is_refused_with_the_shape_that_is_wanted(shape):
    with pytest.raises(ValueError, match=r"\(count, channels\).*block\.T"):
        Analyzer(8000).process(np.zeros(shape))
    with pytest.raises(ValueError, match=r"\(count,\)"):
        Spectrum(np.zeros(shape), 8000)


def test_short_blocks_of_many_channels_are_still_taken():
    analyzer = Analyzer(8000)
    assert not Analyzer(8000).process(np.zeros((1, 32)))
    assert len(analyzer.process(np.zeros((78, 100))) + analyzer.process(np.zeros((2, 100)))) == 1


def test_a_spectrum_outlives_the_callers_buffer():
    buffer = SOUND.copy()
    spectrum = Spectrum(buffer, 8000)
    buffer[:] = 0
    assert spectrum.amplitude.max() == pytest.approx(0.5)
