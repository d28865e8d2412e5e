"""One opening of an input, through the sound server or through PortAudio."""

import threading
import time
from collections.abc import Callable
from typing import Any, Protocol

from app.audio import portaudio, pulse
from app.audio.devices import Device
from app.audio.hosts import BLOCK_S, stream_options
from app.audio.ring import Gap, RingBuffer, Samples

_FALLBACK_RATES_HZ = (48000, 44100, 16000, 96000, 32000, 22050, 8000)

RingFor = Callable[[int, int], RingBuffer]  # of a rate and a channel count


class Capture(Protocol):
    ring: RingBuffer

    def run(self, seconds: float, stopping: threading.Event) -> bool:
        """Let sound into the ring for a moment. Return whether any more can come."""

    def close(self) -> None: ...


def open_capture(device: Device, ring_for: RingFor) -> Capture:
    """Raises OSError, with the reason why the device's own format was refused."""
    if isinstance(device.address, pulse.ServerInput):
        return ServerCapture(device.address, ring_for(device.rate_hz, device.channels))
    refusals = []
    for way in filter(None, (device, device.spare)):
        for rate_hz in dict.fromkeys((device.rate_hz, *_FALLBACK_RATES_HZ)):
            for channels in dict.fromkeys((way.channels, min(way.channels, 2), 1)):
                try:
                    return PortAudioCapture(way, ring_for(rate_hz, channels))
                except OSError as error:
                    refusals.append(error)
    raise refusals[0]


class ServerCapture:
    """The server keeps what we are late for, so the source's own thread can fetch it."""

    def __init__(self, source: pulse.ServerInput, ring: RingBuffer) -> None:
        self.ring = ring
        self._server = pulse.Connection()
        try:
            self._server.record(source, BLOCK_S)
        except OSError:
            self.close()
            raise

    def run(self, seconds: float, stopping: threading.Event) -> bool:
        self._server.deliver(seconds, self.ring.write, stopping)
        return self._server.recording

    def close(self) -> None:
        self._server.close()


class PortAudioCapture:
    def __init__(self, device: Device, ring: RingBuffer) -> None:
        self.ring = ring
        self._fault: Exception | None = None
        self._stream = portaudio.Stream(
            output=False,
            device=device.address,
            channels=ring.channels,
            callback=self._receive,
            **stream_options(device.host, ring.rate_hz),
        )

    def run(self, seconds: float, stopping: threading.Event) -> bool:
        stopping.wait(seconds)
        if self._fault:
            raise self._fault
        return not self._stream.closed

    def close(self) -> None:
        self._stream.close()

    def _receive(self, block: Samples, _count: int, _time: Any, status: Any) -> None:
        """The callback: copy and count. An exception would end the stream unseen, so it is kept."""
        try:
            ring = self.ring
            if status.input_overflow and ring.written:
                late_s = time.monotonic() - ring.arrival_s(ring.written - 1)
                missed = round(late_s * ring.rate_hz) - len(block)
                ring.gaps.append(Gap(ring.written, max(missed, 1), dropped=True))
            ring.write(block)
        except Exception as error:
            self._fault = error
