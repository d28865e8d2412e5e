import numpy as np
from pytest import approx

from dspcore import Spectrum
from dspcore.arrays import power_to_dbfs
from dspcore.measure.curve_reader import CurveReader
from dspcore.measure.noise_smoothing import WINDOWS, NoiseSmoother
from dspcore.measure.scaling import PLAIN
from tests.signals import noise, sine

SIZE, STEP = 8192, 800


def run(samples):
    """Return the spectra at 60 a second, their power, and that power smoothed."""
    smoother, ends = NoiseSmoother(), range(SIZE, len(samples), STEP)
    spectra = [Spectrum(samples[end - SIZE : end], 48000) for end in ends]
    smooth = [
        smoother.process(one.power, end / 48000) for one, end in zip(spectra, ends, strict=True)
    ]
    return spectra, np.array([one.power for one in spectra]), np.array(smooth)


def test_noise_keeps_its_level_and_stops_flickering():
    spectra, raw, smooth = run(noise(3))
    raw_db, smooth_db = (power_to_dbfs(power[60:, 10:-10]) for power in (raw, smooth))
    assert np.diff(smooth_db, axis=0).std() < 0.15 * np.diff(raw_db, axis=0).std()
    assert 10 * np.log10(smooth[60:].mean() / raw[60:].mean()) == approx(0, abs=0.4)
    assert not any(CurveReader(spectra[0], power, PLAIN, WINDOWS).tones for power in smooth[60::15])


def test_a_tone_passes_unchanged_and_leaves_no_trace():
    tone = np.concatenate([np.zeros(24000), sine(750, 1), np.zeros(24000)])
    _, raw, smooth = run(tone + noise(2, deviation=1e-4))
    loud = raw[:, 128] > 1e-3
    assert smooth[loud, 128] == approx(raw[loud, 128], rel=1e-6)
    assert smooth[np.flatnonzero(raw[:, 128] > 1e-9)[-1] + 2, 128] < 1e-9


def test_the_noise_comes_and_goes_with_the_sound():
    _, raw, smooth = run(np.append(noise(1, deviation=1e-5), noise(0.1, seed=1)))
    assert smooth[-1].mean() > raw[-1].mean() / 4
    _, _, smooth = run(np.append(noise(1), np.zeros(SIZE + 2 * STEP)))
    assert smooth[-1].max() < 1e-20


def test_the_first_frame_after_a_stall_is_still_averaged():
    smoother, samples = NoiseSmoother(), noise(4)
    for end in (*range(SIZE, 96000, STEP), len(samples)):
        raw = Spectrum(samples[end - SIZE : end], 48000).power
        smooth = smoother.process(raw, end / 48000)
    assert power_to_dbfs(smooth).std() < 0.5 * power_to_dbfs(raw).std()
