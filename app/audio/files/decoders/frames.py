"""FFmpeg's frames as arrays."""

from typing import Any

import av
import numpy as np
from numpy.typing import NDArray

Block = NDArray[np.floating]


class Converter:
    """Gives every frame in one layout and at one rate, though a broadcast may change its own."""

    def __init__(self, layout: Any, rate_hz: int) -> None:
        self._layout = layout
        self._rate_hz = rate_hz
        # What lossy codecs give needs no resampler, which costs twice as much as decoding them.
        self._ready = ("fltp", layout.name, rate_hz) if layout.nb_channels <= 2 else None
        self._resampler: tuple[object, av.AudioResampler] | None = None

    def __call__(self, frame: Any) -> list[Block]:
        """Return the samples, shaped (count, channels). A frame of no usable format is silence."""
        form = (frame.format.name, frame.layout.name, frame.sample_rate)
        if form == self._ready:
            return [np.array([np.frombuffer(p, np.float32, frame.samples) for p in frame.planes]).T]
        channels = self._layout.nb_channels
        try:
            if self._resampler is None or self._resampler[0] != form:
                # FFmpeg's own mix between mono and stereo would change the level by 3 dB.
                layout = frame.layout if 1 in (channels, frame.layout.nb_channels) else self._layout
                self._resampler = (form, av.AudioResampler("dbl", layout, self._rate_hz))
            resampled = self._resampler[1].resample(frame)
        except av.FFmpegError:
            return [np.zeros((frame.samples, channels))]
        blocks = [np.asarray(r.to_ndarray(), np.float64).reshape(r.samples, -1) for r in resampled]
        return [
            block if block.shape[1] == channels else np.tile(block.mean(axis=1), (channels, 1)).T
            for block in blocks
        ]
