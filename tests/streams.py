"""Hypothesis strategies for any stream of sound, cut into any blocks."""

import numpy as np
from hypothesis import strategies as st

RATES_HZ = st.sampled_from([8000, 1000, 11025, 22050, 44100, 48000])
_KINDS = ("note", "sine", "noise", "silence", "offset", "clicks", "square", "damage")


@st.composite
def _part(draw, rate_hz, longest_s):
    """One kind of sound, whose pitch glides and swings and whose level rises or falls."""
    count = max(round(draw(st.integers(0, 20)) / 20 * longest_s * rate_hz), 1)
    midi = np.linspace(start := draw(st.floats(10, 125)), start + draw(st.floats(-24, 24)), count)
    swings = draw(st.floats(0, 12)) * np.arange(count) / rate_hz
    midi += draw(st.floats(0, 2)) * np.sin(2 * np.pi * swings)
    phase = 2 * np.pi * np.cumsum(440 * 2 ** ((midi - 69) / 12)) / rate_hz
    levels_db = st.integers(-60, 0) | st.sampled_from([-6000, -400, -140, 90, 230])
    gain = 10 ** (
        np.linspace(level_db := draw(levels_db), level_db - draw(st.integers(0, 40)), count) / 20
    )
    random = np.random.default_rng(count)
    shapes = {
        "note": sum(np.sin(n * phase) / n for n in range(1, 6)) / 2,
        "sine": np.sin(phase),
        "noise": random.standard_normal(count),
        "silence": np.zeros(count),
        "offset": np.ones(count),
        "clicks": 1.0 * (random.random(count) < 20 / rate_hz),
        "square": np.sign(np.sin(phase)),
        "damage": random.choice([np.nan, np.inf, -np.inf, 0.5], count),
    }
    with np.errstate(invalid="ignore"):
        return gain * shapes[draw(st.sampled_from(_KINDS))]


@st.composite
def sounds(draw, rate_hz, longest_part_s=0.6):
    """Up to four parts in a row, perhaps with others sounding over them."""
    voices = st.lists(_part(rate_hz, longest_part_s), min_size=1, max_size=4).map(np.concatenate)
    first, *others = draw(st.lists(voices, min_size=1, max_size=2))
    with np.errstate(invalid="ignore"):
        return sum((np.resize(other, len(first)) for other in others), first)


@st.composite
def blocks(draw, samples):
    """The samples cut at any places, so that some blocks may be empty or of one sample."""
    cuts = draw(st.lists(st.integers(0, len(samples)), max_size=8))
    return np.split(samples, sorted([*cuts, *(cut + 1 for cut in cuts[:2])]))
