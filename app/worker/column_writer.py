"""The live spectrogram: filling in the history's columns from the sound behind them."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from itertools import islice

import numpy as np

from app.audio.ring import RingBuffer
from app.worker.display import Column
from app.worker.level_codes import power_to_codes
from app.worker.spans import make_spectrogram
from dspcore import FrequencyAxis, SpectrumSettings
from dspcore.arrays import FloatArray

_LOWEST_HZ = 10.0
_ROWS_PER_OCTAVE = 96  # an eighth of a semitone, and about a kilobyte a column
_MOST_COLUMNS = 100  # at a time, so that a backlog never holds up the readings for long


def live_axis(rate_hz: float) -> FrequencyAxis:
    rows = round(_ROWS_PER_OCTAVE * np.log2(rate_hz / 2 / _LOWEST_HZ))
    return FrequencyAxis(_LOWEST_HZ, rate_hz / 2, rows)


def ring_sound(ring: RingBuffer, columns: Sequence[Column]) -> FloatArray:
    """Return the sound of neighbouring columns, each from its own channel."""
    count, hop = len(columns), round(columns[0].duration_s * ring.rate_hz)
    block = ring.copy(columns[-1].position - count * hop, columns[-1].position)
    if len(block) < count * hop:  # the ring has been overwritten there
        block = np.pad(block, ((count * hop - len(block), 0), (0, 0)))
    channels = [column.frame.channel - 1 for column in columns]
    return block.reshape(count, hop, -1)[np.arange(count), :, channels].astype(np.float64).ravel()


class ColumnWriter:
    """A window is drawn at its centre, so a column's codes change until later sound has come."""

    def __init__(
        self,
        rate_hz: float,
        column_s: float,
        plain: SpectrumSettings | None,
        read: Callable[[Sequence[Column]], FloatArray],
        columns: Iterable[Column] = (),
    ) -> None:
        self.unread = deque(columns)  # append each new column here
        self._read = read
        self._open: deque[Column] = deque()  # read, but not finished
        self._stream = make_spectrogram(rate_hz, live_axis(rate_hz), plain, column_s)

    @property
    def unfinished(self) -> int:
        """How many of the newest columns may still change."""
        return len(self._open) + len(self.unread)

    def process(self) -> None:
        """Take in some unread columns. After the last, write the unfinished ones as they stand."""
        batch = [self.unread.popleft() for _ in range(min(len(self.unread), _MOST_COLUMNS))]
        self._open.extend(batch)
        power = self._stream.process(self._read(batch))
        finished = len(power)
        if not self.unread:
            power = np.concatenate((power, self._stream.pending()))
            for column in islice(self._open, len(power), None):  # which no window has reached yet
                column.level_codes[:] = 0
        for column, codes in zip(self._open, power_to_codes(power), strict=False):
            column.level_codes[:] = codes
        for _ in range(finished):
            self._open.popleft()
