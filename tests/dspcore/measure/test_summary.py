"""The design's worked examples, and pyfar's filters as a second opinion."""

import numpy as np
import pyfar
import pytest
from pytest import approx

from dspcore.measure.summary import summarise
from dspcore.measure.weighting import Calibration
from tests.signals import noise, sine

RATES = [8000, 44100, 48000, 96000]


def measured(samples, rate=48000, block=50000, **options):
    return summarise(np.split(samples, range(block, len(samples), block)), rate, **options)


def db(amplitude):
    return 20 * np.log10(amplitude)


def band_levels(summary):
    return {band.hz: band.level_dbfs for band in summary.bands}


@pytest.mark.slow
@pytest.mark.parametrize("rate", RATES)
def test_tones_between_bins_have_their_true_frequency_and_level(rate):
    random = np.random.default_rng(rate)
    for seconds in (2, 3.3, 7):
        tones = np.geomspace(30, 0.4 * rate, 4) * random.uniform(0.9, 1.1, 4)
        amplitudes = random.permutation([0.4, 0.1, 0.02, 0.003])
        samples = noise(seconds, rate, 1e-4) + 0.05
        for hz, amplitude in zip(tones, amplitudes, strict=True):
            samples += sine(hz, seconds, rate, amplitude, random.uniform(0, 6))
        peaks, order = measured(samples, rate).tones.peaks, np.argsort(-amplitudes)
        assert [peak.hz for peak in peaks] == approx(tones[order], abs=0.02)
        assert [peak.level_dbfs for peak in peaks] == approx(db(amplitudes[order]), abs=0.05)


def test_tones_three_hertz_apart_are_two():
    peaks = measured(sine(440, 6) + sine(443, 6, amplitude=0.25)).tones.peaks
    assert [peak.hz for peak in peaks] == approx([440, 443], abs=0.02)
    assert [peak.level_dbfs for peak in peaks] == approx([-6.02, -12.04], abs=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("hz", [20, 50.3, 997, 1234.567])
def test_one_percent_of_second_and_half_of_third_harmonic_is_1_118_percent(rate, hz):
    samples = sum(sine(n * hz, 3, rate, a, n) for n, a in enumerate((0.5, 0.005, 0.0025), 1))
    tones = measured(samples, rate).tones
    assert (tones.thd_percent, tones.thd_n_percent) == approx((1.118, 1.118), rel=0.002)
    tones = measured(samples + noise(3, rate, 0.003), rate).tones
    audible = (min(20000, rate / 2) - 20) / (rate / 2)
    assert tones.thd_percent == approx(1.118, rel=0.015)
    assert tones.thd_n_percent == approx(np.hypot(1.118, 0.8485 * audible**0.5), rel=0.015)


def test_distortion_counts_only_what_is_audible_and_follows_a_drift():
    beyond = sine(9000, 2, 96000) + sine(18000, 2, 96000, 0.005) + sine(27000, 2, 96000, 0.1)
    tones = measured(beyond + sine(8, 2, 96000, 0.1), 96000).tones
    assert (tones.thd_percent, tones.thd_n_percent) == approx((1, 1), rel=0.002)
    phase = 2 * np.pi * np.cumsum(np.linspace(2999, 3003, 240000)) / 48000
    tones = measured(0.5 * np.sin(phase) + 0.005 * np.sin(3 * phase)).tones
    assert (tones.thd_percent, tones.thd_n_percent) == approx((1, 1), rel=0.015)


def test_the_meter_is_cleaner_than_16_bits():
    assert db(measured(sine(997, 3)).tones.thd_n_percent / 100) < -125
    tones = measured(np.round(sine(997, 3, amplitude=32767)) / 32768).tones
    assert db(tones.thd_n_percent / 100) == approx(-98.09 + db((20 / 24) ** 0.5), abs=0.3)
    assert len(tones.peaks) == 1


def test_no_distortion_is_given_where_no_tone_dominates():
    for samples in (noise(3), sine(440, 3) + sine(611, 3), noise(3) + sine(440, 3, amplitude=0.05)):
        tones = measured(samples).tones
        assert tones.thd_percent is tones.thd_n_percent is None


@pytest.mark.slow
@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("seconds", [1.5, 3, 12])
def test_white_noise_has_its_density_beside_tones_and_no_tones_of_its_own(rate, seconds):
    hiss = noise(seconds, rate, 0.01, seed=rate)
    assert not measured(hiss, rate).tones.peaks
    found = measured(hiss + sine(1000, seconds, rate), rate).tones.noise_dbfs_per_hz
    assert found == approx(10 * np.log10(4e-4 / rate), abs=0.3)


def test_rumble_knocks_and_sweeps_hold_no_tones():
    rumble = np.cumsum(noise(8, deviation=1e-3))
    knocks = noise(8) * np.exp(-40 * (np.arange(384000) / 48000 % 3))
    sweep = np.sin(2 * np.pi * np.cumsum(np.geomspace(20, 20000, 384000)) / 48000)
    assert [measured(samples).tones.peaks for samples in (rumble, knocks, sweep)] == [()] * 3


def test_the_designs_weightings():
    for hz, a_db, c_db in ((100, -19.1, -0.3), (1000, 0, 0), (10000, -2.5, -4.4)):
        levels = measured(sine(hz, 2, amplitude=1)).levels.equivalent
        assert levels == approx({"Z": 0, "A": a_db, "C": c_db}, abs=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("rate", [44100, 96000])
def test_weightings_and_bands_agree_with_pyfar_from_20_hz_to_16_khz(rate):
    nominal = pyfar.constants.fractional_octave_frequencies_nominal(3, (20, 16000))
    exact = pyfar.constants.fractional_octave_frequencies_exact(3, (20, 16000))[0]
    for index, (name, hz) in enumerate(zip(nominal, exact, strict=True)):
        summary = measured(np.round(sine(hz, 2, rate, 2**22, phase=index)) / 2**23 + 0.1, rate)
        for weighting in "AC":
            wanted = pyfar.constants.frequency_weighting_curve(weighting, [hz])[0]
            assert summary.levels.equivalent[weighting] == approx(db(0.5) + wanted, abs=0.05)
        levels = band_levels(summary)
        assert levels.pop(name) == approx(db(0.5), abs=0.2)
        assert max(levels.values()) < -25


def test_uneven_noise_reads_as_through_pyfars_filters():
    swell = np.exp(-3 * np.abs(np.linspace(-1, 3, 288000)))
    samples = np.convolve(noise(6), 0.9 ** np.arange(99), "same") * swell
    summary, signal = measured(samples), pyfar.Signal(samples, 48000)
    for weighting in "AC":
        filtered = pyfar.dsp.filter.frequency_weighting_filter(signal, weighting).time
        assert summary.levels.equivalent[weighting] == approx(db(filtered.std() * 2**0.5), abs=0.1)
    filtered = pyfar.dsp.filter.fractional_octave_bands(signal, 3, frequency_range=(200, 16000))
    ours = [level for hz, level in band_levels(summary).items() if 200 <= hz <= 16000]
    assert ours == approx(db(filtered.time.std(axis=-1).ravel() * 2**0.5), abs=0.3)


@pytest.mark.parametrize("start", [0, 30000, 143520])
def test_a_short_beep_counts_in_full_wherever_it_lies(start):
    samples = np.zeros(144000)
    samples[start : start + 480] = sine(4000, 0.01) * np.hanning(480)
    summary, level = measured(samples), db(samples.std() * 2**0.5)
    assert summary.levels.equivalent["Z"] == approx(level, abs=0.01)
    assert summary.levels.equivalent["A"] == approx(level + 0.96, abs=0.05)
    assert band_levels(summary)[4000] == approx(level, abs=0.2)


@pytest.mark.parametrize("offset", [0, 0.3])
def test_silence_and_dc_are_no_sound(offset):
    summary = measured(np.full(96000, offset))
    assert {*summary.levels.equivalent.values(), *band_levels(summary).values()} == {-200}
    assert (summary.dc, summary.peak) == approx((offset, offset))
    assert (summary.tones.peaks, summary.tones.thd_percent) == ((), None)
    assert summary.tones.noise_dbfs_per_hz == -200


@pytest.mark.parametrize("count", [1, 2, 3, 47, 48, 100, 4079, 4080, 8224, 12304, 16384, 20529])
def test_the_shortest_sounds_have_a_true_level(count):
    samples = noise(seed=count)[:count] + 0.2
    level = max(db(samples.std() * 2**0.5 + 1e-20), -200)
    summary = measured(samples, block=1000)
    assert summary.levels.equivalent["Z"] == approx(level, abs=1e-6)
    assert summary.levels.equivalent["A"] < level + 3
    assert summary.levels.duration_s == count / 48000


def test_a_short_sound_has_only_the_bands_that_it_resolves():
    summary = measured(sine(1000, 0.05))
    assert summary.tones.peaks[0].hz == approx(1000, abs=0.1)
    assert (min(band_levels(summary)), band_levels(summary)[1000]) == approx((400, -6.02), abs=0.2)


def test_the_cut_into_blocks_changes_nothing():
    samples = noise(7, 8000) + sine(440, 7, 8000)
    one, other = (measured(samples, 8000, block) for block in (10**6, 333))
    assert one.tones == other.tones
    assert one.levels.equivalent == approx(other.levels.equivalent)
    assert band_levels(one) == approx(band_levels(other))


def test_a_microphones_response_is_taken_out_of_every_figure():
    calibration = Calibration("mic", (100, 1000, 2000, 8000), (-3, 0, 6, 6))
    summary = measured(sine(1000, 3) + sine(3000, 3, amplitude=0.01), calibration=calibration)
    assert summary.tones.thd_percent == approx(1, rel=0.015)
    summary = measured(sine(316.2, 3), calibration=calibration)
    found = summary.levels.equivalent["Z"], summary.tones.peaks[0].level_dbfs
    assert (*found, band_levels(summary)[315]) == approx([db(0.5) + 1.5] * 3, abs=0.05)


def test_only_flat_tops_are_clipping():
    assert measured(np.clip(sine(440, amplitude=1.1), -1, 1)).clipped
    assert not any(measured(sine(440, amplitude=a)).clipped for a in (1, 2))
