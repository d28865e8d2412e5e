import numpy as np
import pytest
from numpy.testing import assert_allclose

from dspcore import Analyzer, Spectrum
from dspcore.fourier.phase import strobe, triggered
from dspcore.synth import SWEEP_S, WAVES, Patch, Sinusoid, Synth, render
from tests.signals import rich


def amplitudes(wave, hz=1100):
    samples = render(Patch((Sinusoid(hz, 1),), wave), 0, 48000, 48000)
    return Spectrum(samples, 48000, window="rectangular").amplitude


@pytest.mark.parametrize(
    ("wave", "step", "first"), [("square", 2, 4 / np.pi), ("saw", 1, 2 / np.pi)]
)
def test_waves_are_their_fourier_series_without_aliases(wave, step, first):
    expected, orders = np.zeros(24001), np.arange(1, 22, step)
    expected[1100 * orders] = first / orders
    assert_allclose(amplitudes(wave), expected, atol=1e-5)


@pytest.mark.parametrize(("wave", "rise_db"), [("white noise", 12), ("pink noise", 0)])
def test_noise_colours(wave, rise_db):
    power = amplitudes(wave) ** 2
    rise = 10 * np.log10(power[8000:16000].sum() / power[500:1000].sum())
    assert rise == pytest.approx(rise_db, abs=0.6)


def test_the_sweep_is_logarithmic():
    middle = render(Patch(wave="sweep"), round(SWEEP_S / 2 * 48000) - 1200, 2400, 48000)
    assert 20 * Spectrum(middle, 48000).amplitude.argmax() == pytest.approx(632, abs=20)


@pytest.mark.parametrize("wave", WAVES)
def test_blocks_join(wave):
    whole, cut = (Synth(8000, Patch(wave=wave)) for _ in range(2))
    assert_allclose(np.concatenate([cut.process(n) for n in (7, 0, 593, 400)]), whole.process(1000))


def test_starting_and_changing_make_no_click():
    random, synth = np.random.default_rng(0), Synth(48000, Patch((Sinusoid(100, 1),)))
    blocks = [[0]]
    for _ in range(100):
        blocks.append(synth.process(random.integers(50, 900)))
        synth.patch = Patch((Sinusoid(random.uniform(50, 100), 1, random.uniform(-3, 3)),))
    assert abs(np.diff(np.concatenate(blocks))).max() < 1.2 * 2 * np.pi * 100 / 48000


@pytest.mark.parametrize("partials", [(0.3, 0.2, 0.1), (0, 0.3, 0.25, 0.2, 0.1)])
def test_a_steady_note_stands_still(partials):
    frames = Analyzer(48000).process(rich(147.3, partials=partials))[60:]
    time_s = np.linspace(0, 0.02, 200)
    traces = [np.interp(time_s, *triggered(f.samples, f.pitch_hz, 0.02, 48000)) for f in frames]
    assert np.ptp(traces, axis=0).max() < 0.01
    assert np.ptp(traces[0]) > 0.5


@pytest.mark.parametrize("off_hz", [-0.7, 0, 0.25])
def test_the_strobe_turns_at_the_difference_in_frequency(off_hz):
    frames = Analyzer(48000).process(rich(220 + off_hz))[30:]
    angles = np.unwrap([np.angle(strobe(f.samples, 220, f.time_s, 48000)) for f in frames], axis=0)
    turns_per_s = (angles[-1] - angles[0]) / (2 * np.pi * (frames[-1].time_s - frames[0].time_s))
    assert_allclose(turns_per_s, np.array([1, 2, 4]) * off_hz, atol=0.005)
