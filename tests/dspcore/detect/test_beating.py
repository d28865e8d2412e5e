"""Two sources on one note do not shake the needle, and true movement still does."""

import numpy as np
import pytest

from tests.dspcore.detect.sounds import hz, noise, read, swinging, times, tone


@pytest.mark.parametrize(
    ("name", "beat_hz", "share"), [("A3", 9, 0.5), ("A4", 7, 0.25), ("E5", -8, 0.5), ("A5", 9, 0.5)]
)
def test_a_quick_beat_reads_the_stronger_source(name, beat_hz, share):
    sound = tone(hz(name), 2) + share * tone(hz(name) + beat_hz, 2)
    assert read(sound + noise(len(sound), -60)).during(0.7).worst_cents(hz(name)) < 2.5


@pytest.mark.parametrize(("name", "depth_cents"), [("A3", 30), ("A4", 20), ("A5", 10)])
def test_a_vibrato_whose_level_swings_too_is_still_followed(name, depth_cents):
    level = 1 + 0.3 * np.sin(2 * np.pi * 5.5 * times(2))
    sound = level * tone(swinging(hz(name), depth_cents, 5.5, 2), 2)
    cents = read(sound).during(0.7).cents_from(hz(name))
    assert np.ptp(cents) / 2 > 0.7 * depth_cents
    assert abs(cents.mean()) < 3
