"""Cutting a stream into overlapping frames, at a lower rate if only low frequencies matter."""

import math

import numpy as np

from dspcore.fourier.grid import Float32Array
from dspcore.fourier.resample import Decimator, frames

PASSBAND = 0.35  # of the lowered rate: flat up to here, and free of aliases
_TAPS_PER_FACTOR = 22  # what a Kaiser filter needs between PASSBAND and its alias
_KAISER_BETA = 10.0  # aliases 100 dB down


class Framer:
    """Frame j is centred on input sample j * hop * factor. Silence precedes the stream.

    `size` and `hop` count samples at the input's rate divided by `factor`.
    """

    def __init__(self, rate_hz: float, size: int, hop: int, factor: int = 1) -> None:
        self.size = size
        self.hop = hop
        self.rate_hz = rate_hz / factor
        self.hop_s = hop / self.rate_hz
        self.next_index = -math.ceil(size / 2 / hop)  # the first frame that touches the stream
        half_filter = _TAPS_PER_FACTOR * factor // 2 if factor > 1 else 0
        self.filter_delay_s = (half_filter + factor) / rate_hz
        silence = np.zeros(half_filter, np.float32)
        self._decimator = Decimator(factor, 2 * half_filter + 1, _KAISER_BETA, silence)
        self._unframed = np.zeros(size // 2 - self.next_index * hop, np.float32)

    def cut(self, decimated: Float32Array) -> Float32Array:
        """Return the frames that these samples from `decimate` complete, as read-only rows."""
        joined = np.concatenate((self._unframed, decimated))
        complete = frames(joined, self.size, self.hop)
        self._unframed = joined[len(complete) * self.hop :]
        self.next_index += len(complete)
        return complete

    def decimate(self, samples: Float32Array) -> Float32Array:
        """Return the input's next samples at the lowered rate."""
        return self._decimator.process(samples)
