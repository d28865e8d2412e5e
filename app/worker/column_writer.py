"""The live spectrogram: filling in a live tile's columns from the sound in the ring."""

from collections import deque
from collections.abc import Iterable, Sequence

import numpy as np

from app.audio.ring import RingBuffer
from app.worker.display import Column
from app.worker.level_codes import power_to_codes
from app.worker.live_tile import LiveTile
from app.worker.spans import make_spectrogram
from dspcore import SpectrumSettings
from dspcore.arrays import FloatArray

_MOST_COLUMNS = 100  # at a time, so that a backlog never holds up the readings for long


def ring_sound(ring: RingBuffer, columns: Sequence[Column]) -> FloatArray:
    """Return the sound of neighbouring columns, each from its own channel."""
    count, hop = len(columns), round(columns[0].duration_s * ring.rate_hz)
    block = ring.copy(columns[-1].position - count * hop, columns[-1].position)
    if len(block) < count * hop:  # the ring has been overwritten there
        block = np.pad(block, ((count * hop - len(block), 0), (0, 0)))
    channels = [column.frame.channel - 1 for column in columns]
    return block.reshape(count, hop, -1)[np.arange(count), :, channels].astype(np.float64).ravel()


class ColumnWriter:
    """A window is drawn at its centre, so a column changes until later sound has come."""

    def __init__(
        self,
        ring: RingBuffer,
        tile: LiveTile,
        plain: SpectrumSettings | None,
        columns: Iterable[Column] = (),
    ) -> None:
        self.unread = deque(columns)  # append each new column here
        self._ring = ring
        self._tile = tile
        self._hop = round(tile.column_s * ring.rate_hz)
        self._open = 0  # how many columns have been read and are not finished
        self._stream = make_spectrogram(ring.rate_hz, tile.axis, plain, tile.column_s)

    def process(self) -> None:
        """Take in some unread columns. After the last, write the unfinished ones as they stand."""
        batch = [self.unread.popleft() for _ in range(min(len(self.unread), _MOST_COLUMNS))]
        self._open += len(batch)
        power = self._stream.process(ring_sound(self._ring, batch))
        finished = len(power)
        if not self.unread:
            power = np.concatenate((power, self._stream.pending()))[: self._open]
        index = batch[-1].position // self._hop - self._open
        self._tile.write(index, power_to_codes(power), finished)
        self._open -= finished
