"""A segment of sound, played once."""

import numpy as np

from app.audio.paced import PacedSource
from dspcore.arrays import FloatArray

_TAIL_S = 0.3  # of silence, in which the speaker plays out what it holds


class Clip(PacedSource):
    def __init__(self, samples: FloatArray, rate_hz: int) -> None:
        super().__init__("Selection", rate_hz)
        self._rest = np.pad(samples, (0, round(_TAIL_S * rate_hz)))[:, np.newaxis]

    @property
    def finished(self) -> bool:
        return not len(self._rest)

    def _gain(self) -> float:
        return 1.0  # played at its recorded level, as a file is

    def _render(self, count: int) -> FloatArray:
        block, self._rest = self._rest[:count], self._rest[count:]
        return block
