import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from app.formats.spectrogram import SpectrogramSpec
from app.worker.live_tile import LiveTile
from app.worker.raster import Raster
from dspcore import FrequencyAxis

AXIS, WIDTH = FrequencyAxis(20, 500, 24), 150


@given(
    length_s=st.sampled_from([1.0, 1.5, 12.0, 40.0]),
    steps=st.lists(st.tuples(st.integers(1, 400), st.integers(0, 30)), min_size=1, max_size=20),
)
def test_a_picture_that_scrolled_is_the_one_that_is_painted_at_once(length_s, steps):
    """Each step appends some columns, and writes the unfinished ones before them again."""
    tile, raster, random = LiveTile(1000, 10), Raster(), np.random.default_rng(0)
    pixel_s = length_s / WIDTH
    for count, unfinished in steps:
        tile.append(tile.count, np.zeros((count, 10)))
        codes = random.integers(1, 240, (tile.count - tile.settled, tile.axis.rows), np.uint8)
        tile.write(tile.settled, codes, max(len(codes) - unfinished, 0))
        end_s = math.floor(tile.span_s[1] / pixel_s) * pixel_s
        spec = SpectrogramSpec((end_s - length_s, end_s), WIDTH, AXIS)
        raster.update([tile], spec)
    whole = Raster()
    whole.update([tile], spec)
    held = whole.codes.any(axis=1) & np.roll(whole.codes.any(axis=1), 1)
    held[0] = False  # its blur comes from what has scrolled out
    assert np.array_equal(raster.codes[held], whole.codes[held])
    assert not raster.codes[: max(spec.column_at(tile.span_s[0]), 0)].any()
