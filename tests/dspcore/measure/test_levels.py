import numpy as np
import pytest
from pytest import approx

from dspcore.measure.levels import LevelMeter
from tests.signals import sine


def meter_after(*parts):
    meter = LevelMeter(48000)
    for block in np.array_split(np.concatenate(parts) + 0.2, 200):
        meter.add(block)
    return meter


@pytest.mark.parametrize(
    ("seconds", "wanted_db"), [(1, 0), (0.2, -1.0), (0.01, -11.1), (0.002, -18)]
)
def test_a_burst_reaches_the_standards_fast_maximum(seconds, wanted_db):
    levels = meter_after(np.zeros(9000), sine(4000, seconds, amplitude=1), np.zeros(9000)).finish()
    assert levels.maximum["Z"] == approx(wanted_db, abs=0.1)


def test_fast_and_slow_decay_at_their_rates():
    levels = meter_after(sine(1000, 8, amplitude=1), np.zeros(48000)).finish()
    assert (levels.fast["Z"], levels.slow["Z"]) == approx((-34.74, -4.34), abs=0.05)
    assert levels.equivalent["A"] == approx(10 * np.log10(8 / 9), abs=0.01)


def test_a_reset_forgets_the_loud_part():
    meter = meter_after(sine(1000, 1, amplitude=1), sine(1000, 3, amplitude=0.1))
    assert meter.levels.maximum["C"] == approx(0, abs=0.05)
    meter.reset()
    assert meter.levels is None
    meter.add(sine(1000, 1, amplitude=0.1) + 0.2)
    assert (meter.levels.maximum["C"], meter.levels.equivalent["Z"]) == approx((-20, -20), abs=0.05)
