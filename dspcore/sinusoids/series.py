"""The partials of a stiff string."""

import numpy as np

from dspcore.arrays import FloatArray


def partial_ratio(order: FloatArray | float, b: FloatArray | float) -> FloatArray:
    """Return a partial's frequency over the first partial's."""
    return np.asarray(order * np.sqrt((1 + b * order**2) / (1 + b)))
