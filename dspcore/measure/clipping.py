"""Telling sound that was cut off at or near full scale from sound that only touches it.

Clipping piles samples up at one value. A clean crest has more just under its top than at it.
"""

import numpy as np

from dspcore.arrays import FloatArray

_FULL_SCALE = 0.999
LOWEST_TOP = 0.7  # -3 dBFS: an input stage clips there, and editors normalise to above it
_LEAST_SLOPE_SHARE = 0.01  # of the samples: with fewer between its tops, a wave was made square
_TOP_WIDTHS = (2 / 2**15, 0.001)  # samples this near the highest count as equal: dither, and noise
_STEP_8_BIT = 1 / 2**7
_SHOULDER_WIDTHS = 32  # a parabola has over four times as many samples this far under its top
_FEWEST_HITS = 4
_OFTEN = 0.12  # of the samples: a sound that is at its top this often is a treble tone or clipped
_SINUSOID_ERROR = 0.1  # a few percent of harmonics stay under this
_SLOPE_RANGE = 0.1  # of full scale: at a clean crest, the slope across the top sample varies less


def clipped_channels(block: FloatArray) -> set[int]:
    """Return those of a block shaped (count, channels), counting from 1."""
    return {n for n, row in enumerate(block.T, 1) if is_clipped(row)}


def is_clipped(samples: FloatArray, *, converter: bool = False) -> bool:
    """Height is proof only from a `converter`: a made sine may touch full scale, or pass it."""
    highest = np.abs(samples).max(initial=0)
    if highest < LOWEST_TOP:
        return False
    if converter and highest >= _FULL_SCALE:
        return True
    if highest < 1 - _STEP_8_BIT and _is_square(samples):
        return False
    is_8_bit = not np.any(samples % _STEP_8_BIT)
    widths = (_STEP_8_BIT / 2,) if is_8_bit else _TOP_WIDTHS
    sides = [side for side in (samples, -samples) if side.max() >= LOWEST_TOP]
    return any(_is_cut_off(side, width) for side in sides for width in widths)


def _is_square(samples: FloatArray) -> bool:
    margin = _SHOULDER_WIDTHS * max(_TOP_WIDTHS)
    on_slopes = (samples < samples.max() - margin) & (samples > samples.min() + margin)
    return bool(on_slopes.mean() < _LEAST_SLOPE_SHARE)


def _is_cut_off(samples: FloatArray, width: float) -> bool:
    depths = samples.max() - samples
    at_top = depths <= width
    hits = 1 + np.flatnonzero(at_top[1:-1])
    if 2 * len(hits) <= np.count_nonzero(depths <= _SHOULDER_WIDTHS * width):
        return False
    # A tone whose period is a whole number of samples also repeats its top value, but each time
    # at the same phase. A clipped one stays there, or gets there at different phases.
    if np.any(at_top[hits - 1] & at_top[hits + 1]):
        return True
    slopes = np.abs(samples[hits + 1] - samples[hits - 1])
    if len(hits) < _FEWEST_HITS:
        return False
    is_often = len(hits) >= _OFTEN * len(samples)
    return bool(np.ptp(slopes) > _SLOPE_RANGE or (is_often and not _is_sinusoid(samples)))


def _is_sinusoid(samples: FloatArray) -> bool:
    """In a sinusoid, the sum of a sample's two neighbours is a fixed multiple of the sample."""
    middle, sums = samples[1:-1], samples[:-2] + samples[2:]
    rest = sums - middle * (sums @ middle) / (middle @ middle)
    return bool(rest.std() < _SINUSOID_ERROR * middle.std())
