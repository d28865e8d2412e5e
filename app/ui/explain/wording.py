"""How the talk writes numbers and lists."""

import math
from collections.abc import Sequence

from app.text_format import number

_COUNTS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


def spelled(count: int) -> str:
    return _COUNTS[count] if count < len(_COUNTS) else f"{count:,}"


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def duration(seconds: float) -> str:
    """Write a short time as a round fraction, which a listener takes in at once."""
    if seconds > 0.6:
        return f"{seconds:.2g} seconds"
    step = 1 if seconds > 1 / 20 else 5 if seconds > 1 / 100 else 10
    return f"1/{step * round(1 / seconds / step)} of a second"


def decimals(largest: float, digits: int) -> int:
    """Return how many decimals give `largest` so many digits."""
    return max(digits - math.floor(math.log10(max(largest, 1e-6)) + 1e-6) - 1, 0)


def figure(value: float, largest: float, digits: int = 3) -> str:
    return number(value, decimals(largest, digits))
