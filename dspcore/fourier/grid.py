"""The cells of a spectrogram, and moving power from one grid to another without losing any."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dspcore.arrays import FloatArray

Float32Array = NDArray[np.float32]


@dataclass(frozen=True)
class FrequencyAxis:
    """`rows` adjoining bands from `low_hz` to `high_hz`: of equal ratio, or else of equal width.

    >>> FrequencyAxis(100, 1600, rows=2).centres_hz.round().tolist()
    [200.0, 800.0]
    """

    low_hz: float
    high_hz: float
    rows: int
    log: bool = True

    def __post_init__(self) -> None:
        if not 0 <= self.low_hz < self.high_hz < math.inf or (self.log and not self.low_hz):
            raise ValueError(
                "expected rising frequencies, above 0 on a log axis, such as 20 to 20000; "
                f"got {self.low_hz} to {self.high_hz}"
            )
        if self.rows < 1:
            raise ValueError(f"expected 1 row or more; got {self.rows}")

    @cached_property
    def edges_hz(self) -> FloatArray:
        spaced = np.geomspace if self.log else np.linspace
        return np.asarray(spaced(self.low_hz, self.high_hz, self.rows + 1), dtype=np.float64)

    @cached_property
    def centres_hz(self) -> FloatArray:
        lower, upper = self.edges_hz[:-1], self.edges_hz[1:]
        return np.sqrt(lower * upper) if self.log else (lower + upper) / 2

    def position(self, hz: NDArray[np.floating]) -> NDArray[np.floating]:
        """Return where frequencies lie, in rows: the lowest row reaches from 0 to 1."""
        if not self.log:
            return (hz - self.low_hz) * (self.rows / (self.high_hz - self.low_hz))
        ratio = np.maximum(hz / self.low_hz, np.finfo(np.float32).tiny)
        return np.asarray(np.log(ratio) * (self.rows / math.log(self.high_hz / self.low_hz)))


def box_weights(edges: FloatArray, count: int) -> Float32Array:
    """Return the share of each of the points 0, 1, 2... in each cell, as (cells, count).

    A point is spread evenly over half a step to each side. The cells lie between `edges`.
    """
    below = np.clip(edges[:, np.newaxis] - np.arange(count), -0.5, 0.5)
    return (below[1:] - below[:-1]).astype(np.float32)


def triangle_weights(edges: FloatArray, count: int) -> Float32Array:
    """As `box_weights`, but a point reaches its neighbours, so that narrow cells interpolate."""
    offset = np.clip(edges[:, np.newaxis] - np.arange(count), -1, 1)
    below = offset - offset * np.abs(offset) / 2
    return (below[1:] - below[:-1]).astype(np.float32)


def blurred(power: Float32Array) -> Float32Array:
    """Return an image of power blurred by about a pixel, for display. No peak loses its level."""
    padded = np.concatenate([power[:1], power, power[-1:]])
    across = padded[:-2] + padded[2:] + 4 * power
    across = np.concatenate([across[:, :1], across, across[:, -1:]], axis=1)
    both = across[:, :-2] + across[:, 2:] + 4 * across[:, 1:-1]
    return np.asarray(np.maximum(power, both / 36))
