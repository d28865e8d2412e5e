"""Sources that make their own sound, at the pace of a real device."""

import time
from abc import abstractmethod

from app.audio.output.speaker import Speaker
from app.audio.ring import RingBuffer
from app.audio.source import Source
from dspcore.arrays import FloatArray

_TICK_S = 0.005  # half an analysis hop
_SAVING_TICK_S = 0.015  # while power is saved; the speaker's queue has room for that
_LONGEST_BLOCK_S = 0.25  # limits the catching up after the process was suspended
_DRIFT_CORRECTION = 0.002  # of the speaker's surplus, per tick: settles in a few seconds


class PacedSource(Source):
    """Writes what `_render` returns into the ring and, at `volume` above 0, to the speaker."""

    def __init__(self, title: str, rate_hz: int, channels: int = 1) -> None:
        super().__init__(title)
        self.rate_hz = rate_hz
        self.channels = channels
        self.ring = RingBuffer(rate_hz, channels)
        self.volume = 0.0
        self._speaker: Speaker | None = None

    @property
    def has_no_output(self) -> bool:
        speaker = self._speaker
        return speaker is not None and speaker.available is False and self.volume > 0

    @property
    def is_audible(self) -> bool:
        speaker = self._speaker
        return speaker is not None and bool(speaker.available)

    @abstractmethod
    def _render(self, count: int) -> FloatArray:
        """Return up to `count` further samples, shaped (count, channels)."""

    def _gain(self) -> float:
        return self.volume

    def _run(self) -> None:
        clock_s = time.perf_counter()
        try:
            while not self._stopping.wait(_SAVING_TICK_S if self.saves_power else _TICK_S):
                now_s = time.perf_counter()
                clock_s = max(clock_s, now_s - _LONGEST_BLOCK_S)
                count = max(int((now_s - clock_s) * self.rate_hz), 0)
                clock_s += count / self.rate_hz
                block = self._render(count)
                if self.ring and len(block):
                    self.ring.write(block)
                if self.volume and not self._speaker:
                    self._speaker = Speaker(self.rate_hz, self.channels)
                if self._speaker:
                    self._speaker.gain = self._gain()
                    self._speaker.play(block)
                    clock_s += _DRIFT_CORRECTION * self._speaker.surplus_s
        finally:
            speaker, self._speaker = self._speaker, None
            if speaker:
                speaker.close()
