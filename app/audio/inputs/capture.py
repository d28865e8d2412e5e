"""Opening an input: as a sounddevice stream, or through libpulse where PortAudio cannot."""

import itertools
import logging
import threading
from collections.abc import Callable
from typing import Protocol

from app.audio.drivers import pulse
from app.audio.drivers.hosts import WASAPI, suggested_latency_s
from app.audio.inputs.devices import Device
from app.audio.inputs.portaudio_capture import PortAudioCapture
from app.audio.inputs.server_default import ServerDefaultCapture
from app.audio.ring import RingBuffer
from app.errors import UserError

_FALLBACK_RATES_HZ = (48000, 44100, 16000, 96000, 32000, 22050, 8000)

RingFor = Callable[[int, int], RingBuffer]  # returns the ring for a rate and a channel count

log = logging.getLogger(__name__)


class Capture(Protocol):
    ring: RingBuffer

    def run(self, seconds: float, stopping: threading.Event) -> bool:
        """Capture for about `seconds`. Return False if the stream has ended."""

    def close(self) -> None: ...


def open_capture(device: Device, ring_for: RingFor, block_s: float) -> Capture:
    """Raises OSError, with the reason why the device's own format was refused."""
    if isinstance(device.address, pulse.ServerInput):
        ring = ring_for(device.rate_hz, device.channels)
        if device.is_default:
            try:
                return ServerDefaultCapture(device.address, ring, block_s)
            except (OSError, UserError) as error:
                log.warning("The default input is recorded through libpulse: %s", error)
        return LibpulseCapture(device.address, ring, block_s)
    errors = []
    for candidate in filter(None, (device, device.fallback)):
        assert isinstance(candidate.address, int)
        latency_s = suggested_latency_s(candidate.host, block_s)
        rates_hz = dict.fromkeys((device.rate_hz, *_FALLBACK_RATES_HZ))
        counts = dict.fromkeys((candidate.channels, min(candidate.channels, 2), 1))
        modes = (True, False) if candidate.host == WASAPI else (False,)
        for rate_hz, channels, raw in itertools.product(rates_hz, counts, modes):
            try:
                ring = ring_for(rate_hz, channels)
                capture = PortAudioCapture(candidate.address, ring, latency_s, block_s, raw=raw)
            except OSError as error:
                errors.append(error)
                continue
            if raw:  # PortAudio opens an ordinary stream, with no error, if the driver refuses
                log.warning("A raw stream was asked for. Whether Windows granted it is unknown.")
            elif device.host == WASAPI:
                log.warning("A raw stream was refused, so Windows may alter it: %s", errors[0])
            return capture
    raise errors[0]


class LibpulseCapture:
    """Records one input of a sound server, which is forbidden to move the stream.

    The server queues samples until they are read, so this needs no callback thread.
    """

    def __init__(self, source: pulse.ServerInput, ring: RingBuffer, block_s: float) -> None:
        self.ring = ring
        self._server = pulse.Connection()
        try:
            self._server.record(source, block_s)
        except OSError:
            self.close()
            raise

    def run(self, seconds: float, stopping: threading.Event) -> bool:
        self._server.read(seconds, self.ring.write, stopping)
        return self._server.recording

    def close(self) -> None:
        self._server.close()
