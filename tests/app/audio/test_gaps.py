import numpy as np
import pytest

from app.audio.inputs.gaps import GapDetector
from app.audio.ring import Arrival, Gap, RingBuffer


def detect_gaps(sound_s, discarded=None):
    """Update every 0.1 s from a ring that holds `sound_s[i]` seconds at step i."""
    ring = RingBuffer(8000, 1)
    gaps = GapDetector(ring)
    for step, seconds in enumerate(sound_s):
        if discarded is not None and seconds * 8000 > discarded.stop and not ring.discarded:
            ring.discarded.append(discarded)
        gaps.update([Arrival(round(seconds * 8000), step / 10)])
    return [(gap.position / 8000, gap.samples / 8000) for gap in ring.gaps]


def test_jitter_and_drift_are_no_gap():
    jitter = np.random.default_rng(0).uniform(0, 0.05, 20_000)
    assert detect_gaps(1 + 0.9995 * np.arange(20_000) / 10 - jitter) == []


def test_a_stream_that_catches_up_lost_nothing():
    assert detect_gaps([1, 1.1, *[1.2] * 20, *np.arange(3.2, 6, 0.1)]) == []


def test_a_stream_that_stays_behind_has_one_gap():
    (gap,) = detect_gaps([1, 1.1, 1.2, 1.2, 1.2, *np.arange(1.2, 4, 0.1)])
    assert gap == pytest.approx((1.2, 0.3))


@pytest.mark.parametrize("count", [0, 240])
def test_a_discarded_span_is_a_gap_however_short(count):
    (gap,) = detect_gaps(
        [1, 1.1, 1.2, *np.arange(1.28, 4, 0.1)], discarded=range(9600, 9600 + count)
    )
    assert gap == pytest.approx((1.2 + count / 8000, 0.02 + count / 8000))


@pytest.mark.parametrize("updates", [1, 4, 30])
def test_a_gap_lies_behind_the_backlog_however_slowly_that_arrives(updates):
    """At 3 s nobody reads for 40 s. The server has queued 11 s, and dropped the other 29."""
    before = np.arange(1, 31) / 10
    live = 14.1 + np.arange(60) / 10
    after = np.minimum(3.1 + np.arange(60) * (11 / updates + 0.1), live)
    (gap,) = detect_gaps([*before, *[3] * 400, *after])
    assert gap == pytest.approx((14, 29), abs=0.01)


def test_what_the_driver_leaves_unsaid_of_a_gap_is_still_reported():
    ring = RingBuffer(8000, 1)
    gaps = GapDetector(ring)
    for step in range(1, 40):
        if step == 12:
            ring.gaps.append(Gap(9600, 4000, dropped=True))
        gaps.update([Arrival(800 * step, step / 10 + 2 * (step > 10))])
    assert sum(gap.samples for gap in ring.gaps) == 2 * 8000
