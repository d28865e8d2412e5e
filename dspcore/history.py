"""Recent samples, handed out as views that never change."""

import numpy as np

from dspcore.arrays import FloatArray


class History:
    """Keeps `length` samples from before the newest block, starting with silence.

    Storage is only appended to, and replaced when full. A view therefore stays true for as long
    as anyone holds it, and costs no copy.
    """

    def __init__(self, length: int) -> None:
        self.length = length
        self._store = np.zeros(length)
        self._used = length

    def extend(self, block: FloatArray) -> FloatArray:
        """Append `block`; return it with the `length` samples before it, read-only."""
        if self._used + len(block) > len(self._store):
            store = np.empty(2 * self.length + len(block))
            store[: self.length] = self._store[self._used - self.length : self._used]
            self._store, self._used = store, self.length
        start = self._used - self.length
        self._store[self._used : self._used + len(block)] = block
        self._used += len(block)
        view = self._store[start : self._used]
        view.flags.writeable = False
        return view
