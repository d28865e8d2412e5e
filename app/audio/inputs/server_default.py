"""A sound server's default input as a sounddevice stream, with libpulse watching where it leads.

PortAudio reaches the server through ALSA's "pulse" plug-in. The server may move such a stream to
another input at any time, and PortAudio does not notice. So the stream's samples stay unconfirmed
in the ring until the server has said that the stream is still connected to the same input.
"""

import contextlib
import os
import threading
import time

from app.audio.drivers import libpulse, portaudio, pulse
from app.audio.drivers.hosts import ALSA
from app.audio.inputs.portaudio_capture import PortAudioCapture
from app.audio.ring import RingBuffer

# ALSA's "default" may be a bare card, or PipeWire's own plug-in, which drops what a late callback
# has not fetched. This one queues it.
_PLUGIN = "pulse"
# PortAudio makes four periods of the latency plus a block. With more, blocks arrive in pairs.
_LATENCY_BLOCKS = 3
# The plug-in asks for these channel maps, and the server remixes an input that has any other.
_UNMIXED_MAPS = ((libpulse.MONO,), (libpulse.FRONT_LEFT, libpulse.FRONT_RIGHT))
_LAST_CHECK_TIMEOUT_S = 0.5  # quitting waits one second for a source
# Checks come every 0.1 s. If the process was held up for longer than this and the stream changed
# meanwhile, it may have been moved away and back.
_LONGEST_UNCHECKED_S = 0.5


class ServerDefaultCapture:
    """Raises OSError or UserError when PortAudio cannot deliver this input unchanged."""

    def __init__(self, source: pulse.ServerInput, ring: RingBuffer, block_s: float) -> None:
        if source.positions not in _UNMIXED_MAPS:
            raise OSError("the server would remix its channels")
        self.ring = ring
        self._moved = False  # stays true if the server moves the stream back
        self._changed: set[int] = set()  # source outputs that changed since the last check
        with contextlib.ExitStack() as opened:
            self._server = opened.enter_context(pulse.Connection())
            current = self._server.default_input()
            if current is None or current != source:
                raise OSError("it is no longer the default")
            with portaudio.exclusive:  # no rescan renumbers the devices, and no other stream opens
                earlier = self._own_source_outputs()
                index = portaudio.device_index(_PLUGIN, ALSA)
                self._stream = PortAudioCapture(
                    index, ring, _LATENCY_BLOCKS * block_s, block_s, accepting=False
                )
                opened.callback(self._stream.close)
                new = self._own_source_outputs() - earlier
            if [output.input_index for output in new] != [current.index]:
                raise OSError("the server connected PortAudio to another input")
            (self._source_output,) = new
            self._server.subscribe(self._changed.add)
            opened.pop_all()
        self._checked_s = time.perf_counter()
        ring.confirm(ring.written)
        self._stream.accepting = True

    def run(self, seconds: float, stopping: threading.Event) -> bool:
        end_s = time.perf_counter() + seconds
        try:
            self._check(seconds)
            while not (self._moved or stopping.is_set()) and (now_s := time.perf_counter()) < end_s:
                if self._source_output.index in self._changed:
                    self._check(seconds)
                else:
                    self._server.iterate(end_s - now_s)
        except OSError:
            return False
        return self._stream.run(0, stopping) and not self._moved

    def close(self) -> None:
        self._stream.accepting = False
        with contextlib.suppress(OSError):
            self._check(_LAST_CHECK_TIMEOUT_S)
        self._server.close()
        self._stream.close()
        self.ring.discard_unconfirmed()  # last, when no callback can be writing

    def _own_source_outputs(self) -> set[pulse.SourceOutput]:
        process_id = str(os.getpid())
        return {out for out in self._server.source_outputs() if out.process_id == process_id}

    def _check(self, timeout_s: float) -> None:
        """Ask the server where the stream is, and confirm what has arrived unless it has moved."""
        # Both are read before asking, since the answer says nothing about what comes later.
        written, asked_s = self.ring.written, time.perf_counter()
        index = self._source_output.index
        changed = index in self._changed
        self._changed.clear()
        try:
            self._moved |= self._source_output not in self._server.source_outputs(timeout_s)
        except TimeoutError:  # a later answer will cover these samples and this change too
            if changed:
                self._changed.add(index)
            return
        if time.perf_counter() - self._checked_s > _LONGEST_UNCHECKED_S:
            self._moved |= changed or index in self._changed
        self._checked_s = asked_s
        if not self._moved:
            self.ring.confirm(written)
