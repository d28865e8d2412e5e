"""Distortion and peaks of sound that does not fill its span or hold still."""

import numpy as np
import pytest
from pytest import approx

from dspcore import measure_sound
from dspcore.measure.clipping import is_clipped
from tests.signals import noise, sine

RATE = 48000


def clock(seconds):
    return np.arange(round(seconds * RATE)) / RATE


def distorted(hz, share):
    """`hz` gives the frequency at each sample."""
    phase = 2 * np.pi * np.cumsum(hz) / RATE
    return 0.5 * (np.sin(phase) + share * (0.8 * np.sin(2 * phase) + 0.6 * np.sin(3 * phase)))


def tones_of(samples, hiss=1e-7):
    hiss = hiss * np.random.default_rng(0).standard_normal(len(samples))
    return measure_sound(samples + hiss, RATE).tones


def level_dbfs(samples):
    return 10 * np.log10(2 * np.mean(samples**2))


@pytest.mark.parametrize("seed", range(12))
def test_distortion_is_of_the_steady_part_between_silences_and_fades(seed):
    random = np.random.default_rng(seed)
    hz, seconds = np.exp(random.uniform(np.log(60), np.log(6000))), random.uniform(0.8, 3)
    time_s, fade_s = clock(seconds), [1e-9, 0.01, 0.05, 0.2][seed % 4]
    fades = np.minimum(np.minimum(time_s, seconds - time_s) / fade_s, 1)
    before, after = random.integers(2 * RATE, size=2) * (seed % 3 > 0)
    tone = distorted(np.full(len(time_s), hz), 1e-4) * fades
    tones = tones_of(np.pad(tone, (before, after)), hiss=1e-6)
    assert (tones.thd_percent, tones.thd_n_percent) == approx((0.01, 0.01), rel=0.02)
    assert tones.fundamental_hz == approx(hz, abs=0.05)
    assert tones.noise_dbfs_per_hz == approx(10 * np.log10(4e-12 / RATE), abs=0.5)
    start_s, end_s = np.array(tones.steady_s) - before / RATE
    assert 0 <= start_s < end_s <= seconds


@pytest.mark.parametrize(
    ("hz", "depth", "rate_hz"),
    [(3150, 0.002, 0.55), (1000, 0.01, 1.3), (315, 0.005, 0.75), (3000, 0.001, 12), (60, 0.01, 1)],
)
def test_wow_flutter_and_a_slow_swell_are_not_distortion(hz, depth, rate_hz):
    time_s = clock(4)
    tone = distorted(hz * (1 + depth * np.sin(2 * np.pi * rate_hz * time_s)), 1e-3)
    tones = tones_of(tone * (1 + 0.05 * np.sin(3 * time_s)), hiss=1e-5)
    assert (tones.thd_percent, tones.thd_n_percent) == approx((0.1, 0.1), rel=0.02)


@pytest.mark.parametrize("other_hz", [50, 960, 1020, 1130, 1400])
def test_another_tone_counts_as_noise_even_inside_the_notch(other_hz):
    tones = tones_of(sine(1000, 3) + sine(other_hz, 3, amplitude=0.005))
    assert (tones.thd_percent, tones.thd_n_percent) == approx((0, 1), rel=0.01)


def test_a_step_or_a_click_is_left_out_and_a_hum_in_the_pauses_is_not_the_tone():
    tone = distorted(np.full(6 * RATE, 997), 1e-4)
    tone[RATE:] *= 1.02
    tone[5 * RATE] += 0.5
    tones = tones_of(tone)
    assert tones.thd_n_percent == approx(0.01, rel=0.02)
    assert tones.steady_s == approx((1, 5), abs=0.5)
    hum = sine(50, 6, amplitude=0.0005)
    assert tones_of(hum + np.pad(sine(1000, 1), (0, 5 * RATE))).thd_n_percent == approx(0.1, 0.01)
    assert tones_of(hum + np.pad(sine(1000, 0.05), (0, 285600))).thd_n_percent is None


@pytest.mark.parametrize("hz", [4, 7, 10, 15, 19])
def test_a_tone_below_20_hz_gets_a_reason_and_no_figure(hz):
    tones = tones_of(distorted(np.full(4 * RATE, hz), 0.05))
    assert (tones.thd_n_percent, tones.steady_s) == (None, None)
    assert "outside 20 Hz" in tones.no_thd_reason


def test_a_tone_over_stronger_rumble_is_measured_and_beats_are_not():
    tones = tones_of(0.2 * distorted(np.full(3 * RATE, 1000), 0.01) + sine(6, 3, amplitude=0.2))
    assert tones.thd_n_percent == approx(1, rel=0.01)
    assert "unsteady" in tones_of(sine(440, 5) + sine(443, 5, amplitude=0.25)).no_thd_reason


@pytest.mark.slow
@pytest.mark.parametrize("place", [0, 0.02, 0.5, 1])
@pytest.mark.parametrize("kind", ["beep", "pluck"])
@pytest.mark.parametrize(("hz", "seconds"), [(2500.3, 0.02), (523.3, 0.08), (110.4, 0.4)])
def test_a_beep_or_pluck_has_its_mean_level_wherever_it_lies(place, kind, hz, seconds):
    time_s = clock(seconds if kind == "beep" else 6 * seconds)
    sound = 0.3 * np.sin(2 * np.pi * hz * time_s) * np.exp(-time_s / seconds * (kind == "pluck"))
    before = round(place * (4 * RATE - len(sound)))
    samples = np.pad(sound, (before, 4 * RATE - len(sound) - before))
    (peak,) = tones_of(samples, hiss=1e-5).peaks
    assert peak.hz == approx(hz, rel=0.002)
    assert peak.level_dbfs == approx(level_dbfs(samples), abs=0.2)


def test_a_strong_broad_peak_is_listed_before_faint_narrow_ones():
    pluck = sine(700, 4) * np.exp(-clock(4) / 0.03)
    peaks = tones_of(pluck + sine(220, 4, amplitude=0.2) + sine(3000, 4, amplitude=3e-4)).peaks
    assert [peak.hz for peak in peaks] == approx([220, 700, 3000], abs=1)
    assert [peak.level_dbfs for peak in peaks] == approx([-14, level_dbfs(pluck), -70.5], abs=0.3)


def test_faint_harmonics_of_a_wandering_or_decaying_tone_have_their_level():
    time_s = clock(5)
    wandering = distorted(3150 * (1 + 0.003 * np.sin(2 * np.pi * 0.6 * time_s)), 1e-3)
    decaying = distorted(np.full(len(time_s), 440), 1e-3) * np.exp(-time_s)
    for hz, samples in ((3150, wandering), (440, decaying)):
        peaks = tones_of(samples).peaks
        assert [peak.hz for peak in peaks] == approx([hz, 2 * hz, 3 * hz], rel=0.001)
        levels = level_dbfs(samples) + 20 * np.log10([1, 8e-4, 6e-4])
        assert [peak.level_dbfs for peak in peaks] == approx(levels, abs=0.3)


def test_a_third_octave_of_noise_is_no_tone():
    bins = np.fft.rfft(noise(3))
    bins[: 3 * 891] = bins[3 * 1122 :] = 0
    assert not tones_of(np.fft.irfft(bins), hiss=1e-5).peaks


@pytest.mark.parametrize("bits", [8, 16, 24])
def test_clipping_is_told_from_full_scale_at_any_frequency(bits):
    def stored(samples):
        top = 2 ** (bits - 1)
        return np.round(samples * (top - 1)).clip(-top, top - 1) / top

    random = np.random.default_rng(bits)
    for hz in (*np.geomspace(10, 20000, 40) * random.uniform(0.97, 1, 40), 30, 1000, 7997, 10000):
        tone = sine(hz, 0.5, amplitude=1, phase=random.uniform(0, 6))
        assert not is_clipped(stored(tone)), hz
        assert not is_clipped(stored(tone / np.abs(tone).max())), hz
        assert is_clipped(stored(1.2 * tone)), hz
    assert bits == 8 or is_clipped(stored(sine(6000, amplitude=1.3)))
    assert not any(is_clipped(stored(sine(hz, amplitude=1))) for hz in (4800, 6000, 12000))
    assert not is_clipped(stored(random.uniform(-1, 1, RATE)))
    assert not is_clipped(stored(noise() / np.abs(noise()).max()))
    assert is_clipped(stored(noise(deviation=0.6)))


@pytest.mark.parametrize("bits", [8, 16, 24])
@pytest.mark.parametrize("top_db", [-0.07, -1, -2.5])
def test_flat_tops_under_full_scale_are_clipping_but_a_square_wave_is_not(bits, top_db):
    def stored(samples):
        return np.round(10 ** (top_db / 20) * samples * 2 ** (bits - 1)) / 2 ** (bits - 1)

    for hz in (20, 97.3, 1000, 4800, 7997):
        tone = sine(hz, 0.5, amplitude=1, phase=0.3)
        assert not is_clipped(stored(tone)), hz
        assert is_clipped(stored(np.clip(1.3 * tone, -1, 1))), hz
    assert not is_clipped(0.8 * np.sign(sine(440, phase=0.3)))


def test_the_library_measures_the_loudest_channel_and_refuses_what_is_no_sound():
    stereo = np.column_stack([sine(300, amplitude=0.01), sine(500)]).astype(np.float32)
    stereo[5] = np.nan
    assert measure_sound(stereo, RATE).tones.peaks[0].hz == approx(500, abs=0.01)
    for samples, rate in (([], RATE), (stereo.T, RATE), ([0.1], 0)):
        with pytest.raises(ValueError, match=r"expected|rate_hz"):
            measure_sound(samples, rate)


@pytest.mark.parametrize("decay_s", [np.inf, 0.15])
def test_a_peaks_stated_error_covers_its_true_one(decay_s):
    random, time_s = np.random.default_rng(0), clock(0.4)
    errors_hz, stated_hz = [], []
    for hz in random.uniform(200, 900, 12):
        tone = 0.05 * np.exp(-time_s / decay_s) * np.sin(2 * np.pi * hz * time_s)
        peak = measure_sound(tone + random.normal(0, 0.03, len(tone)), RATE).tones.peaks[0]
        errors_hz.append(peak.hz - hz)
        stated_hz.append(peak.error_hz)
    assert 1 < np.median(stated_hz) / np.std(errors_hz) < 8
