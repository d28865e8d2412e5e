"""A segment of sound, played once."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from app.audio.output.paced import PacedSource
from app.errors import UserError
from dspcore.arrays import FloatArray

_TAIL_S = 0.3  # of silence, in which the speaker plays out what it holds


class Clip(PacedSource):
    """Takes each block of one channel only when it is due, so the sound may be of any length."""

    def __init__(self, blocks: Iterable[FloatArray], rate_hz: int) -> None:
        super().__init__("Selection", rate_hz)
        self.finished = False
        self.played = 0  # samples
        self._blocks = chain(blocks, [np.zeros(round(_TAIL_S * rate_hz))])
        self._rest = np.zeros(0)

    def _gain(self) -> float:
        return 1.0  # played at its recorded level, as a file is

    def _render(self, count: int) -> FloatArray:
        try:
            while len(self._rest) < count and (more := next(self._blocks, None)) is not None:
                self._rest = np.concatenate((self._rest, more))
        except UserError as error:
            self.warn(str(error))
        block, self._rest = self._rest[:count], self._rest[count:]
        self.played += len(block)
        self.finished |= len(block) < count
        return block[:, np.newaxis]
