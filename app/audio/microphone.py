"""A sound input, watched and reopened for as long as it is wanted."""

import os
import threading
import time
from typing import Any

from app.audio import portaudio
from app.audio.devices import NO_INPUT, Device, list_inputs, server_sources
from app.audio.gaps import GapWatch
from app.audio.ring import Gap, RingBuffer, Samples
from app.audio.source import Source
from app.errors import UserError

STALL_S = 0.5  # several times the longest pause between a healthy device's callbacks
_REOPEN_S = 3.0  # a stalled stream often resumes; after this long it is given up
_RETRY_S = 0.7
_LOOK_S = 0.1
_BLOCK_S = 0.005  # half an analysis hop
# A sound server keeps what we are late for. Hardware has only this buffer, so it gets more.
_SERVER_LATENCY_S, _HARDWARE_LATENCY_S = 0.015, 0.05
_FALLBACK_RATES_HZ = (48000, 44100, 16000, 96000, 32000, 22050, 8000)
_USERS_SOURCE = os.environ.get("PULSE_SOURCE")


class Microphone(Source):
    """`name` and `host` pick the device; with no name, or none such at the start, the default.

    A `held` microphone finds its device but waits for `release` to open it. Loading Qt keeps the
    GIL for longer than a sound card's buffer lasts.
    """

    def __init__(self, name: str = "", host: str = "", *, held: bool = False) -> None:
        super().__init__(name or "Microphone")
        self.device: Device | None = None
        self.devices: list[Device] = []
        self._wanted = (name, host)
        self._gaps: GapWatch | None = None
        self._may_open = threading.Event()
        if not held:
            self.release()
        self._fault: Exception | None = None

    def release(self) -> None:
        self._may_open.set()

    def stop(self) -> None:
        super().stop()
        self.release()

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                portaudio.rescan(interrupt=self.problem is not None and self.ring is not None)
                self.devices = list_inputs()
                device = self._choose()
                self._may_open.wait()
                stream = self._open(device)
            except UserError as error:
                self.problem = str(error)
                self._stopping.wait(_RETRY_S)
                continue
            try:
                self._watch(stream, device)
            finally:
                stream.close()

    def _choose(self) -> Device:
        name, host = self._wanted
        matches = [device for device in self.devices if device.name == name]
        if matches:
            return next((device for device in matches if device.host == host), matches[0])
        if name and self.device:  # another microphone must not slip into a take unannounced
            raise UserError(self._gone())
        if not self.devices:
            raise UserError(self._gone() if self.device else NO_INPUT)
        if name:
            self.notices.append(f"“{name}” is not connected, so the default input is used.")
            self._wanted = ("", "")
        return next((device for device in self.devices if device.is_default), self.devices[0])

    def _gone(self) -> str:
        return f"No sound is arriving from “{self.title}”. Check its cable; it resumes by itself."

    def _open(self, device: Device) -> portaudio.Stream:
        if source := device.server_source or _USERS_SOURCE:
            os.environ["PULSE_SOURCE"] = source
        else:
            os.environ.pop("PULSE_SOURCE", None)
        has_server = any(other.server_source for other in self.devices)
        served = has_server and "(hw:" not in device.name
        refusals = []
        for rate_hz in dict.fromkeys((device.rate_hz, *_FALLBACK_RATES_HZ)):
            for channels in dict.fromkeys((device.channels, min(device.channels, 2), 1)):
                ring = self.ring
                if not ring or (ring.rate_hz, ring.channels) != (rate_hz, channels):
                    ring = RingBuffer(rate_hz, channels)
                try:
                    stream = portaudio.Stream(
                        output=False,
                        device=device.index,
                        samplerate=rate_hz,
                        channels=channels,
                        blocksize=round(_BLOCK_S * rate_hz),
                        latency=_SERVER_LATENCY_S if served else _HARDWARE_LATENCY_S,
                        callback=lambda block, _count, _time, status, ring=ring: self._receive(
                            ring, block, status
                        ),
                    )
                except OSError as error:
                    refusals.append(error)
                    continue
                self.ring, self.device, self.title = ring, device, device.title
                return stream
        raise UserError(
            f"“{device.title}” cannot be opened ({refusals[0]}). "
            "Close other programs that use it, or choose another input."
        )

    def _receive(self, ring: RingBuffer, block: Samples, status: Any) -> None:
        """The callback: copy and count. An exception would end the stream unseen, so it is kept."""
        try:
            if status.input_overflow and ring.written:
                late_s = time.monotonic() - ring.arrival_s(ring.written - 1)
                missed = round(late_s * ring.rate_hz) - len(block)
                ring.gaps.append(Gap(ring.written, max(missed, 1), dropped=True))
            ring.write(block)
        except Exception as error:
            self._fault = error

    def _watch(self, stream: portaudio.Stream, device: Device) -> None:
        """Return when the stream is no longer wanted or no longer any use.

        Time is counted in looks, not by the clock: when the whole process is held up, the device
        is not to blame, and the sound that it has kept for us must not be thrown away.
        """
        ring = self.ring
        assert ring
        if self._gaps is None or self._gaps.ring is not ring:
            self._gaps = GapWatch(ring)
        written, idle_looks, looks = ring.written, 0, 0
        while not self._stopping.wait(_LOOK_S) and not stream.closed:
            if fault := self._fault:
                self._fault = None
                raise fault
            looks += 1
            idle_looks, written = idle_looks + 1 if ring.written == written else 0, ring.written
            if not idle_looks:
                self.problem = None
                self._gaps.look(written, ring.arrival_s(written - 1))
            elif idle_looks * _LOOK_S >= _REOPEN_S:
                return
            elif idle_looks * _LOOK_S >= STALL_S:
                self.problem = self._gone()
            # A sound server quietly moves the stream of an unplugged input to another one.
            if device.server_source and looks % round(STALL_S / _LOOK_S) == 0:
                sources = server_sources()
                if sources and device.server_source not in sources:
                    self.problem = self._gone()
                    return
