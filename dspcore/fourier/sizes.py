"""Transform lengths that the FFT handles quickly."""

from bisect import bisect

_ODD_FACTORS = [threes * fives for threes in (1, 3, 9, 27) for fives in (1, 5, 25)]
_FAST_SIZES = sorted(odd << twos for odd in _ODD_FACTORS for twos in range(40))


def fast_size(most: float) -> int:
    """Return the largest size up to `most`, and at least 1, that has only small prime factors.

    From 100 on, it is never more than 12% short of `most`.
    """
    return _FAST_SIZES[max(bisect(_FAST_SIZES, most) - 1, 0)]
