"""A sounddevice input stream whose callback fills a ring buffer."""

import threading
import time
from typing import Any

from app.audio.drivers import portaudio
from app.audio.drivers.hosts import BLOCK_S, stream_options
from app.audio.ring import Gap, RingBuffer, Samples


class PortAudioCapture:
    """Opens PortAudio's device `index`. Blocks reach the ring only while `accepting` is true."""

    def __init__(
        self,
        index: int,
        ring: RingBuffer,
        latency_s: float,
        block_s: float = BLOCK_S,
        *,
        accepting: bool = True,
        raw: bool = False,
    ) -> None:
        self.ring = ring
        self.accepting = accepting
        self._fault: Exception | None = None
        self._stream = portaudio.Stream(
            output=False,
            raw=raw,
            device=index,
            channels=ring.channels,
            callback=self._receive,
            **stream_options(ring.rate_hz, latency_s, block_s),
        )

    def run(self, seconds: float, stopping: threading.Event) -> bool:
        stopping.wait(seconds)
        if self._fault:
            raise self._fault
        return not self._stream.closed

    def close(self) -> None:
        self._stream.close()

    def _receive(self, block: Samples, _count: int, _time: Any, status: Any) -> None:
        """The stream callback. An exception would end the stream silently, so `run` raises it."""
        if not self.accepting:
            return
        try:
            ring = self.ring
            if status.input_overflow and ring.written:
                late_s = time.perf_counter() - ring.arrival_s(ring.written - 1)
                missed = round(late_s * ring.rate_hz) - len(block)
                ring.gaps.append(Gap(ring.written, max(missed, 1), dropped=True))
            ring.write(block)
        except Exception as error:
            self._fault = error
