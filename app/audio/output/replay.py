"""A saved moment as a source."""

import numpy as np

from app.audio.output.paced import PacedSource
from dspcore.arrays import FloatArray

_FADE_S = 0.02  # at each end, so that the repeat makes no click


class Replay(PacedSource):
    """Repeats a clip at its own level."""

    def __init__(self, title: str, clip: FloatArray, rate_hz: int) -> None:
        super().__init__(title, rate_hz)
        self._clip = faded_ends(clip, rate_hz)
        self._position = 0

    def _render(self, count: int) -> FloatArray:
        start, self._position = self._position, self._position + count
        return self._clip.take(range(start, self._position), mode="wrap")[:, np.newaxis]


def faded_ends(clip: FloatArray, rate_hz: float) -> FloatArray:
    steps = np.arange(len(clip))
    return np.asarray(clip * np.minimum(np.minimum(steps, steps[::-1]) / (_FADE_S * rate_hz), 1))
