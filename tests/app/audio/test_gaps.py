import numpy as np
import pytest

from app.audio.gaps import GapWatch
from app.audio.ring import RingBuffer


def watch(sound_s, discarded=None):
    """Look every 0.1 s at a ring that holds `sound_s[i]` seconds at look i."""
    ring = RingBuffer(8000, 1)
    gaps = GapWatch(ring)
    for look, seconds in enumerate(sound_s):
        if discarded is not None and seconds * 8000 > discarded.stop and not ring.discarded:
            ring.discarded.append(discarded)
        gaps.look(round(seconds * 8000), look / 10)
    return [(gap.position / 8000, gap.samples / 8000) for gap in ring.gaps]


def test_jitter_and_drift_are_no_gap():
    jitter = np.random.default_rng(0).uniform(0, 0.05, 20_000)
    assert watch(1 + 0.9995 * np.arange(20_000) / 10 - jitter) == []


def test_a_stream_that_catches_up_lost_nothing():
    assert watch([1, 1.1, *[1.2] * 20, *np.arange(3.2, 6, 0.1)]) == []


def test_a_stream_that_stays_behind_has_one_gap():
    (gap,) = watch([1, 1.1, 1.2, 1.2, 1.2, *np.arange(1.2, 4, 0.1)])
    assert gap == pytest.approx((1.2, 0.3))


@pytest.mark.parametrize("count", [0, 240])
def test_a_discarded_span_is_a_gap_however_short(count):
    (gap,) = watch([1, 1.1, 1.2, *np.arange(1.28, 4, 0.1)], discarded=range(9600, 9600 + count))
    assert gap == pytest.approx((1.2 + count / 8000, 0.02 + count / 8000))
