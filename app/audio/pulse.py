"""Listing and recording the inputs of PulseAudio or PipeWire, which speak one protocol.

PortAudio reaches them only through an ALSA plug-in, which may be missing, knows no input by name,
mixes channels into a surround layout, and lets the server swap one microphone for another.
"""

import ctypes
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from threading import Event
from typing import Any, Self

import numpy as np

from app.audio import libpulse
from app.audio.ring import Samples

_PATIENCE_S = 2.0  # a healthy server answers in a fraction of this


@dataclass(frozen=True)
class ServerInput:
    name: str  # the server's own, which is unique and survives replugging
    description: str
    rate_hz: int
    positions: tuple[int, ...]  # of its channels


class Connection:
    """Belongs to one thread, and does nothing between calls. Raises OSError."""

    def __init__(self) -> None:
        self._pa = pa = libpulse.load()
        if pa is None:
            raise OSError("there is no libpulse")
        self._loop = pa.mainloop_new()
        self._context = pa.context_new(pa.mainloop_get_api(self._loop), b"Tonescope")
        self._stream: int | None = None
        self._channels = 0
        try:
            pa.context_connect(self._context, None, libpulse.NO_AUTOSPAWN, None)
            self._until(lambda: pa.context_get_state(self._context) == libpulse.CONTEXT_READY)
        except OSError:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def inputs(self) -> list[ServerInput]:
        return self._ask(self._pa.context_get_source_info_list)

    def default_input(self) -> ServerInput | None:
        name = os.fsencode(os.environ.get("PULSE_SOURCE") or "@DEFAULT_SOURCE@")
        return next(iter(self._ask(self._pa.context_get_source_info_by_name, name)), None)

    def record(self, source: ServerInput, block_s: float) -> None:
        """Start recording in the input's own format, so that nothing is resampled or mixed."""
        pa, self._channels = self._pa, len(source.positions)
        spec = libpulse.SampleSpec(libpulse.FLOAT32LE, source.rate_hz, self._channels)
        layout = libpulse.ChannelMap(self._channels, source.positions)
        sizes = libpulse.BufferSizes(*[libpulse.SERVERS_CHOICE] * 4)
        sizes.fragsize = 4 * self._channels * round(block_s * source.rate_hz)
        flags = libpulse.DONT_MOVE | libpulse.ADJUST_LATENCY
        stream = self._stream = pa.stream_new(self._context, b"Microphone", spec, layout)
        if not stream or pa.stream_connect_record(stream, os.fsencode(source.name), sizes, flags):
            raise self._error()
        self._until(lambda: pa.stream_get_state(stream) >= libpulse.STREAM_READY)
        if not self.recording:
            raise self._error()

    @property
    def recording(self) -> bool:
        return bool(self._pa.stream_get_state(self._stream) == libpulse.STREAM_READY)

    def deliver(self, seconds: float, take: Callable[[Samples], None], stopping: Event) -> None:
        """Hand over the sound as it arrives, for that long or until `stopping` or its end."""
        pa, stream, end_s = self._pa, self._stream, time.monotonic() + seconds
        data, size = ctypes.c_void_p(), ctypes.c_size_t()
        while not stopping.is_set() and self.recording and (left_s := end_s - time.monotonic()) > 0:
            self._turn(left_s)
            while pa.stream_peek(stream, data, size) == 0 and size.value:
                piece = ctypes.string_at(data, size.value) if data else b""  # none for a hole
                pa.stream_drop(stream)
                take(np.frombuffer(piece, "<f4").reshape(-1, self._channels))

    def close(self) -> None:
        self._pa.context_disconnect(self._context)
        if self._stream:
            self._pa.stream_unref(self._stream)
        self._pa.context_unref(self._context)
        self._pa.mainloop_free(self._loop)

    def _ask(self, question: Callable[..., int | None], *arguments: bytes) -> list[ServerInput]:
        found: list[ServerInput] = []
        done: list[bool] = []

        def note(_context: int, info: Any, is_end: int, _data: int) -> None:
            if is_end:
                done.append(True)
                return
            source = info.contents
            name = os.fsdecode(source.name)
            description = (source.description or b"").decode(errors="replace") or name
            positions = tuple(source.map.positions[: source.map.channels])
            found.append(ServerInput(name, description, source.spec.rate, positions))

        callback = libpulse.OnSource(note)
        if not (operation := question(self._context, *arguments, callback, None)):
            raise self._error()
        try:
            self._until(lambda: bool(done))
        finally:
            self._pa.operation_cancel(operation)  # a late answer must not reach a freed callback
            self._pa.operation_unref(operation)
        return found

    def _until(self, condition: Callable[[], bool]) -> None:
        """Patience is counted in turns that found nothing: a process held up is no slow server."""
        idle_turns, turn_s = 0, 0.05
        while not condition():
            if self._pa.context_get_state(self._context) >= libpulse.CONTEXT_FAILED:
                raise self._error()
            if idle_turns * turn_s > _PATIENCE_S:
                raise OSError("the sound server is not answering")
            idle_turns += not self._turn(turn_s)

    def _turn(self, timeout_s: float) -> bool:
        """Wait for something to happen and deal with it. Return whether anything did."""
        pa, loop = self._pa, self._loop
        if pa.mainloop_prepare(loop, round(timeout_s * 1e6)) < 0 or pa.mainloop_poll(loop) < 0:
            raise self._error()
        return bool(pa.mainloop_dispatch(loop))

    def _error(self) -> OSError:
        return OSError(self._pa.strerror(self._pa.context_errno(self._context)).decode())
