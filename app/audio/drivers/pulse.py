"""A client of PulseAudio or PipeWire, which speak one protocol.

It does what PortAudio cannot do through an ALSA plug-in: list the inputs by name, tell which input
a stream is connected to, and record an input by name with its own channel map.
"""

import ctypes
import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event
from typing import Self, TypeVar

import numpy as np

from app.audio.drivers import libpulse
from app.audio.ring import Samples

_TIMEOUT_S = 2.0  # a healthy server answers in a fraction of this

T = TypeVar("T")


@dataclass(frozen=True)
class ServerInput:
    name: str  # the server's own, which is unique and survives replugging
    description: str
    rate_hz: int
    positions: tuple[int, ...]  # of its channels
    index: int = field(compare=False)  # changes on replugging
    is_monitor: bool = False  # it delivers what an output plays


@dataclass(frozen=True)
class SourceOutput:
    """The server's record of a stream that is recording."""

    index: int
    input_index: int | None  # None while it is connected to no input
    process_id: str | None  # None where the server does not say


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
            self._wait_until(lambda: pa.context_get_state(self._context) == libpulse.CONTEXT_READY)
        except OSError:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def inputs(self) -> list[ServerInput]:
        return self._query(self._pa.context_get_source_info_list, _read_input)

    def default_input(self) -> ServerInput | None:
        name = os.fsencode(os.environ.get("PULSE_SOURCE") or "@DEFAULT_SOURCE@")
        found = self._query(self._pa.context_get_source_info_by_name, _read_input, name)
        return found[0] if found else None

    def source_outputs(self, timeout_s: float = _TIMEOUT_S) -> list[SourceOutput]:
        """Return every program's recording streams. Raises TimeoutError after `timeout_s`."""
        request = self._pa.context_get_source_output_info_list
        return self._query(request, self._read_source_output, timeout_s=timeout_s)

    def subscribe(self, on_change: Callable[[int], None]) -> None:
        """Report the index of each source output that changes, during later calls that wait."""
        pa = self._pa
        self._on_event = libpulse.OnEvent(lambda _context, _kind, index, _data: on_change(index))
        pa.context_set_subscribe_callback(self._context, self._on_event, None)
        mask = libpulse.SUBSCRIBE_SOURCE_OUTPUTS
        if not (operation := pa.context_subscribe(self._context, mask, None, None)):
            raise self._error()
        pa.operation_unref(operation)

    def record(self, source: ServerInput, block_s: float) -> None:
        """Start recording in the input's own format, so that nothing is resampled or mixed."""
        pa, self._channels = self._pa, len(source.positions)
        spec = libpulse.SampleSpec(libpulse.FLOAT32LE, source.rate_hz, self._channels)
        layout = libpulse.ChannelMap(self._channels, source.positions)
        sizes = libpulse.BufferSizes(*[libpulse.DEFAULT_SIZE] * 4)
        sizes.fragsize = 4 * self._channels * round(block_s * source.rate_hz)
        flags = libpulse.DONT_MOVE | libpulse.ADJUST_LATENCY
        stream = self._stream = pa.stream_new(self._context, b"Microphone", spec, layout)
        if not stream or pa.stream_connect_record(stream, os.fsencode(source.name), sizes, flags):
            raise self._error()
        self._wait_until(lambda: pa.stream_get_state(stream) >= libpulse.STREAM_READY)
        if not self.recording:
            raise self._error()

    @property
    def recording(self) -> bool:
        return bool(self._pa.stream_get_state(self._stream) == libpulse.STREAM_READY)

    def read(self, seconds: float, write: Callable[[Samples], None], stopping: Event) -> None:
        """Pass arriving samples to `write` for `seconds`, or until `stopping` or the end."""
        pa, stream, end_s = self._pa, self._stream, time.perf_counter() + seconds
        data, size = ctypes.c_void_p(), ctypes.c_size_t()
        while (
            not stopping.is_set() and self.recording and (left_s := end_s - time.perf_counter()) > 0
        ):
            self.iterate(left_s)
            while pa.stream_peek(stream, data, size) == 0 and size.value:
                piece = ctypes.string_at(data, size.value) if data else b""  # NULL marks a hole
                pa.stream_drop(stream)
                write(np.frombuffer(piece, "<f4").reshape(-1, self._channels))

    def iterate(self, timeout_s: float) -> bool:
        """Run the main loop once, waiting up to `timeout_s`. Return whether it had any event."""
        pa, loop = self._pa, self._loop
        if pa.mainloop_prepare(loop, round(timeout_s * 1e6)) < 0 or pa.mainloop_poll(loop) < 0:
            raise self._error()
        return bool(pa.mainloop_dispatch(loop))

    def close(self) -> None:
        self._pa.context_disconnect(self._context)
        if self._stream:
            self._pa.stream_unref(self._stream)
        self._pa.context_unref(self._context)
        self._pa.mainloop_free(self._loop)

    def _read_source_output(self, address: int) -> SourceOutput:
        info = libpulse.SourceOutputInfo.from_address(address)
        process_id = self._pa.proplist_gets(info.proplist, b"application.process.id")
        return SourceOutput(
            info.index,
            None if info.source == libpulse.INVALID_INDEX else info.source,
            process_id.decode(errors="replace") if process_id else None,
        )

    def _query(
        self,
        request: Callable[..., int | None],
        read: Callable[[int], T],
        *arguments: bytes,
        timeout_s: float = _TIMEOUT_S,
    ) -> list[T]:
        """Send an introspection request, and return what `read` makes of each item of the reply."""
        found: list[T] = []
        done: list[bool] = []

        def on_info(_context: int, address: int, is_end: int, _data: int) -> None:
            if is_end:
                done.append(True)
            else:
                found.append(read(address))

        callback = libpulse.OnInfo(on_info)
        if not (operation := request(self._context, *arguments, callback, None)):
            raise self._error()
        try:
            self._wait_until(lambda: bool(done), timeout_s)
        finally:
            self._pa.operation_cancel(operation)  # a late answer must not reach a freed callback
            self._pa.operation_unref(operation)
        return found

    def _wait_until(self, condition: Callable[[], bool], timeout_s: float = _TIMEOUT_S) -> None:
        """Only idle iterations count as waiting, so a suspended process does not time out."""
        idle_iterations, iteration_s = 0, 0.05
        while not condition():
            if self._pa.context_get_state(self._context) >= libpulse.CONTEXT_FAILED:
                raise self._error()
            if idle_iterations * iteration_s >= timeout_s:
                raise TimeoutError("the sound server is not answering")
            idle_iterations += not self.iterate(iteration_s)

    def _error(self) -> OSError:
        return OSError(self._pa.strerror(self._pa.context_errno(self._context)).decode())


def _read_input(address: int) -> ServerInput:
    info = libpulse.SourceInfo.from_address(address)
    name = os.fsdecode(info.name)
    description = (info.description or b"").decode(errors="replace") or name
    positions = tuple(info.map.positions[: info.map.channels])
    is_monitor = info.monitor_of_sink != libpulse.INVALID_INDEX
    return ServerInput(name, description, info.spec.rate, positions, info.index, is_monitor)
