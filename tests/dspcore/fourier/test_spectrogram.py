import itertools

import numpy as np
import pytest

from dspcore import FrequencyAxis, ReassignedSpectrogram, SpectrumSettings
from dspcore.arrays import power_to_dbfs
from dspcore.fourier import grid
from dspcore.fourier.bandpass import BandPass
from dspcore.fourier.spectrogram import PlainSpectrogram

RATE = 48000
AXIS = FrequencyAxis(20, 20000, 600)


def sine(hz, seconds, rate=RATE):
    return np.sin(2 * np.pi * hz * np.arange(round(seconds * rate)) / rate)


def whole(stream, samples):
    return np.concatenate([stream.process(samples), stream.flush()])


def sharp(samples, column_s=0.01, axis=AXIS, rate=RATE, **more):
    return whole(ReassignedSpectrogram(rate, axis, column_s=column_s, **more), samples)


def plain(samples, column_s=0.01, axis=AXIS, **settings):
    stream = PlainSpectrogram(RATE, axis, SpectrumSettings(**settings), column_s=column_s)
    return whole(stream, samples)


@pytest.mark.parametrize("seed", range(16))
def test_a_steady_sines_cell_reads_its_level_on_any_grid(seed):
    rng = np.random.default_rng(seed)
    rate = int(rng.choice([8000, 22050, 44100, 96000]))
    axis = FrequencyAxis(20, rate / 2, int(rng.integers(30, 900)), log=bool(seed % 2))
    hz, level = 30 * (0.45 * rate / 30) ** rng.random(), rng.uniform(-100, 6)
    column_s = 0.002 * 100 ** rng.random()
    power = sharp(10 ** (level / 20) * sine(hz, 1.6, rate), column_s, axis, rate)
    middle = power[round(0.6 / column_s) : round(1 / column_s)]
    assert power_to_dbfs(middle.max(axis=1)) == pytest.approx(level, abs=0.1)
    assert np.abs(middle.argmax(axis=1) + 0.5 - axis.position(np.array(hz))).max() < 0.6


@pytest.mark.parametrize("row", [100, 200, 333, 500])
def test_a_noisy_tone_on_the_edge_between_two_rows_is_not_split(row):
    noise = np.random.default_rng(row).normal(0, 1e-3, 2 * RATE)
    power = sharp(0.1 * sine(AXIS.edges_hz[row], 2) + noise, 0.05)
    assert power_to_dbfs(power[12:28].max(axis=1)) == pytest.approx(-20, abs=0.2)


@pytest.mark.parametrize("transform", [sharp, plain])
@pytest.mark.parametrize("at_s", [0.7031, 1.0049])
def test_a_click_is_drawn_at_its_own_time(transform, at_s):
    samples = np.zeros(2 * RATE)
    samples[round(at_s * RATE)] = 1
    power = transform(samples)
    for rows in (slice(0, 100), slice(200, 300), slice(500, 600)):
        by_time = power[:, rows].sum(axis=1)
        centre_s = np.average((np.arange(200) + 0.5) * 0.01, weights=by_time)
        assert centre_s == pytest.approx(at_s, abs=0.006)


def test_deep_in_a_zoom_a_click_is_under_half_a_millisecond_wide():
    samples = np.zeros(RATE)
    samples[RATE // 2] = 1
    treble = sharp(samples, 1e-5, start_s=0.495, columns=1000)[:, 480:].sum(axis=1)
    assert treble[475:525].sum() > 0.99 * treble.sum() > 0


def test_a_glide_is_a_thin_line_at_the_true_frequency():
    time_s = np.arange(2 * RATE) / RATE
    power = sharp(np.sin(2 * np.pi * 200 * 4**time_s / np.log(4)), 0.005)[100:300]
    true_rows = AXIS.position(200 * 4 ** ((np.arange(100, 300) + 0.5) * 0.005))
    near = np.abs(np.arange(600) + 0.5 - true_rows[:, None]) < 2
    assert power[near].sum() > 0.95 * power.sum()


def test_noise_keeps_its_power_and_is_an_even_haze():
    noise = np.random.default_rng(0).normal(0, 0.1, 4 * RATE)
    power = sharp(noise)[50:-50]
    density = power / np.diff(AXIS.edges_hz) / (4 * 0.1**2 / RATE)
    for rows in (slice(100, 250), slice(250, 400), slice(400, 600)):
        assert density[:, rows].mean() == pytest.approx(1, abs=0.1)
        # Reassigning every bin leaves most cells empty, between bright threads.
        assert np.quantile(density[:, rows], 0.05) > 0.1
        assert np.quantile(density[:, rows], 0.99) < 5


@pytest.mark.parametrize("settings", [None, SpectrumSettings(size=1024)])
def test_the_columns_do_not_depend_on_how_the_stream_is_cut(settings):
    def stream():
        if settings:
            return PlainSpectrogram(RATE, AXIS, settings, column_s=0.0123)
        return ReassignedSpectrogram(RATE, AXIS, column_s=0.0123)

    rng = np.random.default_rng(1)
    samples = 0.3 * sine(330, 1.5) + rng.normal(0, 0.01, round(1.5 * RATE))
    cuts, pieces = [0, 0, 1, *sorted(rng.integers(1, len(samples), 25)), len(samples)], stream()
    parts = [pieces.process(samples[a:b]) for a, b in itertools.pairwise(cuts)]
    cut_up, at_once = np.concatenate([*parts, pieces.flush()]), whole(stream(), samples)
    assert cut_up.shape == at_once.shape == (122, 600)
    assert sum(map(len, parts)) > 70
    assert np.quantile(np.abs(power_to_dbfs(cut_up) - power_to_dbfs(at_once)), 0.999) < 0.05


def test_a_loud_high_tone_leaves_no_alias_in_the_bass():
    for hz in (1300, 2900, 11900, 17000):
        power = sharp(sine(hz, 1.6))[60:100, AXIS.centres_hz < 0.6 * hz]
        assert power_to_dbfs(power.max()) < -95


@pytest.mark.parametrize("window", ["hann", "flat-top", "rectangular"])
@pytest.mark.parametrize("index", [9, 400])
def test_the_plain_transform_reads_a_sine_on_a_bin(window, index):
    power = plain(0.5 * sine(index * RATE / 2048, 0.5), size=2048, window=window)
    assert power_to_dbfs(power[10:40].max(axis=1)) == pytest.approx(-6.02, abs=0.05)


def test_damage_is_silence_and_nothing_is_nothing():
    assert not sharp(np.array([np.nan, np.inf, 1e300] * 999)).any()
    assert np.isfinite(sharp(1e12 * sine(100, 0.2))).all()
    assert sharp(np.zeros(0)).shape == (0, 600)


def test_what_cannot_be_drawn_is_refused_with_a_value_that_works():
    for make, words in (
        (lambda: FrequencyAxis(0, 100, 10), "20 to 20000"),
        (lambda: FrequencyAxis(20, 100, 0), "1 row"),
        (lambda: sharp([0.0], rate=8000), "4000 Hz"),
        (lambda: sharp([0.0], column_s=0), "0.01"),
        (lambda: sharp(np.zeros((9, 2))), "one channel"),
    ):
        with pytest.raises(ValueError, match=words):
            make()


def test_the_blur_widens_a_line_and_keeps_its_level():
    power = np.zeros((5, 5), np.float32)
    power[:, 2] = 1
    assert grid.blurred(power)[2] == pytest.approx([0, 1 / 6, 1, 1 / 6, 0])


def test_the_band_pass_keeps_one_overtone_in_place():
    band, voice = BandPass(RATE, 550, 650), sum(sine(200 * n, 2) for n in range(1, 9))
    heard = np.concatenate([band.process(part) for part in np.array_split(voice, 7)])
    error = heard[band.delay :] - sine(600, 2)[: -band.delay]
    assert np.abs(error[RATE // 2 :]).max() < 1e-3
