"""The numbers behind each scene."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from app.audio.generator import presets
from dspcore import Analyzer, fft, ifft
from dspcore.lessons import amplitudes, arms, components, excerpt, leakage, probe, rebuild
from dspcore.synth import render
from tests.signals import last_frame, noise, rich, sine


def example(title, seconds=2.513):
    preset = next(preset for preset in presets() if preset.title.startswith(title))
    samples = render(preset.patch, 0, round(seconds * preset.rate_hz), preset.rate_hz)
    return excerpt(last_frame(samples, preset.rate_hz), preset.size).samples


def test_an_excerpt_keeps_music_and_drops_what_would_alias():
    sound = excerpt(last_frame(sine(1000) + sine(7500)), 256)
    found = amplitudes(fft(sound.samples))
    assert sound.rate_hz == 8000
    assert found[32] == pytest.approx(0.5, abs=0.005)
    assert found[16] < 0.005


def test_components_add_up_to_the_sound():
    sinusoids, sound = components(last_frame(rich(196.4, partials=(0.3, 0.1, 0.2))), 6, 0.02)
    assert_allclose([s.hz for s in sinusoids], [196.4, 392.8, 589.2], atol=0.01)
    assert_allclose([s.amplitude for s in sinusoids], [0.3, 0.1, 0.2], atol=1e-3)
    total = arms(sinusoids, np.arange(len(sound.samples)) / 48000).sum(axis=0).real
    assert_allclose(total, sound.samples, atol=2e-3)


def test_the_epicycles_tip_is_the_inverse_transform():
    frame = last_frame(sine(250, 1, 8000) + sine(750, 1, 8000, 0.2, 1), 8000)
    sinusoids, sound = components(frame, 2, 0.032)
    bins = fft(sound.samples[:256])
    bins[128:] = 0  # the arrows all turn forwards, and each carries its mirror's share
    tip = arms(sinusoids, np.arange(256) / 8000).sum(axis=0)
    assert_allclose(tip, ifft(2 * bins), atol=1e-3)


def test_a_tempered_chord_stands_nearly_still():
    frames = Analyzer(48000).process(render(presets()[0].patch, 0, 96000, 48000))[100::7]
    traces = np.array([components(frame, 3, 0.01)[1].samples for frame in frames])
    assert traces.std(axis=0).mean() < 0.4 * traces.std()


@pytest.mark.parametrize("size", [7, 10, 256])
def test_the_probes_sum_is_the_ffts_bin(size):
    samples = excerpt(last_frame(noise()), size).samples
    for index, expected in enumerate(np.fft.fft(samples)):
        terms, walk = probe(samples, index)
        assert_allclose(
            terms.real, samples * np.cos(2 * np.pi * index * np.arange(size) / size), atol=1e-9
        )
        assert (walk[0], walk[-1]) == (0, pytest.approx(expected))


def test_presets_show_the_worked_examples():
    assert_allclose(
        amplitudes(fft(example("N = 10: bins 2"))), [0, 0, 1, 1, 0, 0, 0, 1, 1, 0], atol=1e-9
    )
    assert_allclose(np.angle(fft(example("N = 10: bin 1")))[[1, 4]], [0, 1], atol=1e-9)
    assert_allclose(example("N = 7"), [-1, 1, -1, 1, -1, 1, -1], atol=1e-9)
    assert_allclose(amplitudes(fft(example("C4 + E4")))[[523, 659, 600]], [2, 1, 0], atol=1e-9)


@pytest.mark.parametrize(
    ("window", "offset", "loss_db"),
    [("rectangular", 0, 0), ("rectangular", 0.5, 3.92), ("hann", 0.5, 1.42), ("flat-top", 0.5, 0)],
)
def test_sliding_a_tone_between_bins_costs_the_windows_known_loss(window, offset, loss_db):
    found = leakage(last_frame(sine(1013)), 256, window, offset)
    assert found.tone_bin == pytest.approx(32 + offset)
    assert found.tone_dbfs - found.fine_dbfs[found.whole].max() == pytest.approx(loss_db, abs=0.1)


def test_more_bins_rebuild_more():
    frame = last_frame(rich(200) + noise(deviation=0.02))
    kept = [rebuild(frame, count).energy_kept for count in (1, 3, 10, 100)]
    assert kept == sorted(kept)
    assert kept[0] < 0.7 < 0.98 < kept[-1]
    assert abs(rebuild(frame, 10**6).error).max() < 1e-12
    assert np.count_nonzero(abs(np.fft.rfft(rebuild(frame, 3).samples)) > 1e-9) == 3
