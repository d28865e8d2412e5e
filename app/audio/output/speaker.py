"""Playing sound aloud."""

import contextlib
import threading
import time
from typing import Any

import numpy as np

from app.audio.drivers import portaudio
from app.audio.drivers.hosts import stream_options, suggested_latency_s
from app.audio.ring import RingBuffer, RingReader, Samples
from app.errors import UserError
from dspcore.arrays import FloatArray

_QUEUE_MARGIN_S = 0.04  # queued beyond the device's buffer, in case the source thread is late
_FADE_S = 0.02  # every change of gain takes this long, so that none clicks
_RETRY_S = 2.0


class Speaker:
    """Plays what it is given on the default output, or nothing where there is none."""

    def __init__(self, rate_hz: int, channels: int) -> None:
        self.gain = 1.0
        self.available: bool | None = None  # unknown until the first attempt
        self._ring = RingBuffer(rate_hz, min(channels, 2), capacity=rate_hz)
        self._reader = RingReader(self._ring)
        self._queue_target = 0  # how many samples to keep queued, once the device is known
        self._applied_gain = 0.0
        self._playing = False
        self._last_callback_s = 0.0
        self._closing = threading.Event()
        # Opening and closing can hang on a failing device; the source must not hang with it.
        self._thread = threading.Thread(target=self._keep_open, name="speaker", daemon=True)
        self._thread.start()

    @property
    def surplus_s(self) -> float:
        """How much more is queued than should be: the drift of our clock from the device's."""
        since_s = time.perf_counter() - self._last_callback_s
        if not self._playing or since_s * self._ring.rate_hz > self._queue_target:
            return 0.0
        return (self._reader.available - self._queue_target) / self._ring.rate_hz

    def play(self, block: FloatArray) -> None:
        if self.available is False:
            return
        if block.shape[1] > 2:
            block = block.sum(axis=1, keepdims=True) / np.sqrt(block.shape[1])
        self._ring.write(np.nan_to_num(block, posinf=0, neginf=0))

    def close(self) -> None:
        """Fade out and release the device."""
        self.gain = 0.0
        self._closing.set()
        self._thread.join(_RETRY_S)

    def _keep_open(self) -> None:
        while not self._closing.is_set():
            try:
                stream, latency_s = self._find_output()
            except (OSError, UserError):
                self.available = False
                self._reader.position = self._ring.written  # a later output must not play it
                self._closing.wait(_RETRY_S)
                continue
            self.available = True
            while not self._closing.wait(_RETRY_S / 4) and not stream.closed:
                portaudio.follow_defaults(interrupt_inputs=False)
                if time.perf_counter() - self._last_callback_s > _RETRY_S:
                    break
            time.sleep(_FADE_S + 2 * latency_s)
            stream.close()

    def _find_output(self) -> tuple[portaudio.Stream, float]:
        """Return a running stream and its latency. The list of devices may lack a new one."""
        portaudio.follow_defaults(interrupt_inputs=False)
        with contextlib.suppress(OSError, UserError):
            return self._open()
        portaudio.rescan(interrupt=False)
        return self._open()

    def _open(self) -> tuple[portaudio.Stream, float]:
        latency_s = suggested_latency_s(portaudio.default_host())
        options = stream_options(self._ring.rate_hz, latency_s)
        self._queue_target = round((latency_s + _QUEUE_MARGIN_S) * self._ring.rate_hz)
        stream = portaudio.Stream(
            output=True, channels=self._ring.channels, callback=self._fill, **options
        )
        return stream, latency_s

    def _fill(self, out: Samples, count: int, _time: Any, _status: Any) -> None:
        self._last_callback_s = time.perf_counter()
        out[:] = 0
        reader, fade = self._reader, _FADE_S * self._ring.rate_hz
        if (
            reader.available > 4 * self._queue_target
        ):  # the device was away; old sound is not played late
            reader.position, self._applied_gain = self._ring.written - self._queue_target, 0.0
        self._playing = reader.available >= (1 if self._playing else self._queue_target)
        if not self._playing:
            self._applied_gain = 0.0
            return
        left = reader.available
        block, _ = reader.read(count)
        if not len(block):
            return
        steps = np.arange(1, len(block) + 1)
        max_change = steps / fade * max(self.gain, self._applied_gain, 0.05)
        gains = self._applied_gain + np.clip(
            self.gain - self._applied_gain, -max_change, max_change
        )
        self._applied_gain = float(gains[-1])
        gains *= np.minimum((left - steps) / fade, 1)  # fade out as the queue empties
        out[: len(block)] = np.clip(block * gains[:, np.newaxis], -1, 1)
