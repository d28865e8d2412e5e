"""Detects a silent input, so that the window can paint less often."""

import time

from app.audio.ring import RingBuffer, RingReader
from app.worker import Display

_SILENT_PEAK_TO_PEAK = 0.004  # from lowest sample to highest: a sine at -54 dBFS
_SETTLE_S = 2.0  # longer than a breath or a rest


class SilenceDetector:
    """Looks at the raw samples, so the first loud one ends the silence before it is analysed."""

    def __init__(self) -> None:
        self._reader: RingReader | None = None
        self._last_sound_s = 0.0

    def is_silent(self, ring: RingBuffer | None, shown: Display | None) -> bool:
        now_s = time.perf_counter()
        if ring is None or (shown and (shown.frame.notes or shown.frame.pitch_hz)):
            self._reader, self._last_sound_s = None, now_s
            return False
        if self._reader is None or self._reader.ring is not ring:
            self._reader, self._last_sound_s = RingReader(ring, ring.written), now_s
        block, _ = self._reader.read(ring.capacity)
        if len(block) and not block.max() - block.min() < _SILENT_PEAK_TO_PEAK:  # true for NaN too
            self._last_sound_s = now_s
        return now_s - self._last_sound_s > _SETTLE_S
