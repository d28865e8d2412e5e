"""The search for a stiff-string series, and the fits to it."""

import numpy as np
import pytest

from dspcore.music.notes import cents_between
from dspcore.sinusoids.comb import comb_search
from dspcore.sinusoids.fit import fit_pitch, fit_series
from dspcore.sinusoids.series import PartialModel, Series, greatest_b
from tests.dspcore.sinusoids.spectra import partials_hz, peaks_at

MODEL = PartialModel()
KNOWN = Series(111.0, 1e-4, error_cents=50, b_error=1e-6)
UNKNOWN = KNOWN._replace(b=0.0, b_error=greatest_b(111))


def test_a_peak_is_matched_to_its_partial_however_stiff_the_string():
    numbers, cents = Series(55, 2e-3).match(partials_hz(55, 2e-3, 30, cents=3))
    assert numbers.tolist() == list(range(1, 31))
    assert cents == pytest.approx(3)


@pytest.mark.parametrize("seed", range(20))
def test_a_series_is_found_among_other_peaks(seed):
    rng = np.random.default_rng(seed)
    first_hz = 2 ** rng.uniform(5, 9.5)
    b = rng.uniform(0.02, 0.7) * greatest_b(first_hz)
    own_hz = partials_hz(first_hz, b, 12)[rng.integers(3) :]
    peaks = peaks_at(np.append(own_hz, first_hz * rng.uniform(1.2, 13, 6)))
    rough = comb_search(peaks, first_hz * 2 ** (rng.uniform(-25, 25) / 1200), 30, MODEL).best()
    fit = fit_series(peaks, rough, MODEL)
    assert abs(cents_between(fit.hz, first_hz)) < min(0.5, 3 * fit.error_cents)
    assert fit.b == pytest.approx(b, abs=3 * fit.b_error)
    assert fit.b == pytest.approx(b, rel=0.05)


def test_two_partials_prove_no_series_and_b_is_never_negative():
    assert fit_series(peaks_at([100, 200.1]), Series(100, 0), MODEL) is None
    flat = peaks_at(partials_hz(100, cents=-0.1 * np.arange(10)))
    assert fit_series(flat, Series(100, 0), MODEL).b == 0


@pytest.mark.parametrize("pulled_cents", [-12, -4, 7, 25])
def test_a_loud_first_partial_that_is_pulled_does_not_decide(pulled_cents):
    peaks = peaks_at(partials_hz(110, 1e-4, cents=[pulled_cents] + [0] * 9), [0.5] + [0.03] * 9)
    found = fit_pitch(peaks, KNOWN, MODEL)
    assert abs(cents_between(found.hz, 110)) < 0.1
    assert found.first_amplitude == 0.5


def test_with_no_series_the_first_partial_decides():
    found = fit_pitch(peaks_at([110, 4.02 * 110, 9.9 * 110], [0.2, 0.1, 0.05]), UNKNOWN, MODEL)
    assert abs(cents_between(found.hz, 110)) < 0.3


def test_an_uncertain_partial_weighs_less_and_widens_the_error():
    hz = partials_hz(110, 1e-4, 4, cents=[0, 0, 0, 1.5])
    sure, unsure = (
        fit_pitch(peaks_at(hz, error_hz=[0.01, 0.01, 0.01, error_hz]), KNOWN, MODEL)
        for error_hz in (0.01, 3)
    )
    assert cents_between(sure.hz, 110) > 0.4 > 0.05 > cents_between(unsure.hz, 110)
    assert fit_pitch(peaks_at(hz, error_hz=1), KNOWN, MODEL).error_cents > 3 * sure.error_cents


def test_of_two_sources_the_stronger_is_read():
    both_hz = np.append(partials_hz(110, 1e-4), partials_hz(111.5, 1e-4))
    for amplitudes, read_hz in (((0.1, 0.05), 110), ((0.05, 0.1), 111.5)):
        found = fit_pitch(peaks_at(both_hz, np.repeat(amplitudes, 10)), KNOWN, MODEL)
        assert abs(cents_between(found.hz, read_hz)) < 0.1


def test_a_missing_first_partial_has_no_amplitude_and_far_peaks_give_nothing():
    assert fit_pitch(peaks_at(partials_hz(110, 1e-4)[1:]), KNOWN, MODEL).first_amplitude == 0
    assert fit_pitch(peaks_at([160, 275]), KNOWN, MODEL) is None
