"""FFmpeg's frames as arrays."""

from typing import Any

import av
import numpy as np
from numpy.typing import NDArray

Block = NDArray[np.floating]


class Converter:
    """Gives every frame in one layout and at one rate, though a broadcast may change its own."""

    def __init__(self, layout: Any, rate_hz: int) -> None:
        self._layout, self._rate_hz = layout, rate_hz
        # What lossy codecs give needs no resampler, which costs twice as much as decoding them.
        self._ready = ("fltp", layout.name, rate_hz) if layout.nb_channels <= 2 else None
        self._resampler: tuple[object, av.AudioResampler] | None = None

    def __call__(self, frame: Any) -> list[Block]:
        """Return the samples, shaped (count, channels). Raises av.FFmpegError."""
        form = (frame.format.name, frame.layout.name, frame.sample_rate)
        if form == self._ready:
            return [np.array([np.frombuffer(p, np.float32, frame.samples) for p in frame.planes]).T]
        if self._resampler is None or self._resampler[0] != form:
            self._resampler = (form, av.AudioResampler("dbl", self._layout, self._rate_hz))
        return [
            np.asarray(block.to_ndarray(), np.float64).reshape(block.samples, -1)
            for block in self._resampler[1].resample(frame)
        ]
