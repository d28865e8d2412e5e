"""A take: one reader of the ring, writing to disk on its own thread."""

import contextlib
import logging
import threading
import time
from pathlib import Path

import numpy as np

from app.audio.recording.wav import WavWriter
from app.audio.ring import RingBuffer, RingReader, Samples
from app.errors import UserError, file_error
from app.storage import make_folder
from app.text_format import clock

CLIP_LEVEL = 0.999  # a converter's last codes: within 0.01 dB of full scale
_WRITE_EVERY_S = 0.1  # a killed process loses this much, and as much again that is unconfirmed
_WRITES_PER_SYNC = 20  # a power cut loses two seconds
_CONFIRMATION_POLL_S = 0.02  # a fraction of the 0.1 s between an input's confirmations
_CONFIRMATION_POLLS = 100  # two seconds: only a sound server that hangs takes longer

log = logging.getLogger(__name__)


class Recorder:
    """Writes the ring's confirmed samples from `start` until `stop`. It never overwrites a file."""

    def __init__(self, ring: RingBuffer, path: Path, *, start: int, as_float: bool) -> None:
        self.ring = ring
        self.paths: list[Path] = []
        self.samples = 0
        self.size_bytes = 0
        self.clipped = False
        self.gaps: list[str] = []  # each says what is missing, and when in the take
        self.error: str | None = None
        self._path, self._as_float, self._start = path, as_float, start
        self._lost_samples, self._gaps_from = 0, start
        self._reader = RingReader(ring, start)
        self._writer: WavWriter | None = None
        self._end: int | None = None
        self._stopping = threading.Event()
        self.thread = threading.Thread(target=self._run, name="recorder")
        self.thread.start()

    @property
    def duration_s(self) -> float:
        return self.samples / self.ring.rate_hz

    def stop(self) -> None:
        """End the take at this moment. The thread finishes the file."""
        if self._end is None:
            self._end = self.ring.written
        self._stopping.set()

    def summary(self) -> str:
        saved = ""
        if self.paths:
            more = f" and {len(self.paths) - 1} more" if len(self.paths) > 1 else ""
            saved = f"Saved {clock(self.duration_s)} to {self.paths[0]}{more}."
        parts = [f"Recording stopped: {self.error}." if self.error else "", saved]
        parts += ["It clipped; lower the input gain." if self.clipped else "", *self.gaps[:3]]
        parts += [f"There are {len(self.gaps) - 3} more gaps." if len(self.gaps) > 3 else ""]
        return " ".join(filter(None, parts))

    def _run(self) -> None:
        try:
            make_folder(self._path.parent)
            self._open()
            writes = 0
            # A main thread that died without stopping the take must not leave the process alive.
            while not self._stopping.wait(_WRITE_EVERY_S) and threading.main_thread().is_alive():
                self._drain()
                writes += 1
                if self._writer and writes % _WRITES_PER_SYNC == 0:
                    self._writer.sync()
            self._wait_for_confirmation()
            self._drain()
            self._close()
        except UserError as error:
            self.error = str(error)
        except OSError as error:
            self.error = str(file_error(self._path, error))
        except Exception as error:
            log.exception("The recorder failed")
            self.error = f"the recorder hit a fault ({error!r}); start a new take"
        with contextlib.suppress(OSError):
            self._close()

    def _open(self) -> WavWriter:
        self._writer = WavWriter(
            self._path, self.ring.rate_hz, self.ring.channels, as_float=self._as_float
        )
        self.paths.append(self._writer.path)
        return self._writer

    def _close(self) -> None:
        writer, self._writer = self._writer, None
        if writer:
            writer.close()

    def _wait_for_confirmation(self) -> None:
        for _ in range(_CONFIRMATION_POLLS):
            if self._end is None or self.ring.confirmed >= self._end:
                return
            time.sleep(_CONFIRMATION_POLL_S)

    def _drain(self) -> None:
        reader, confirmed = self._reader, self.ring.confirmed
        end = confirmed if self._end is None else min(confirmed, self._end)
        for span in list(self.ring.discarded):
            if reader.position < span.stop and span.start < end:
                self._write_until(span.start)
                self._lost_samples += max(span.stop - reader.position, 0)
                reader.position = max(span.stop, reader.position)
        self._write_until(end)
        for gap in list(self.ring.gaps):
            if self._gaps_from < gap.position <= end:
                self._gaps_from = gap.position
                cause = "The device dropped sound" if gap.dropped else "The input was away"
                self._note_gap(cause, gap.samples, gap.position - self._start - self._lost_samples)

    def _write_until(self, end: int) -> None:
        reader = self._reader
        while reader.position < end:
            block, lost = reader.read(min(end - reader.position, self.ring.rate_hz))
            if lost:
                self._note_gap("The disk was too slow", lost, self.samples)
                self._lost_samples += lost
            self.clipped |= bool((np.abs(block) >= CLIP_LEVEL).any())
            self._write(block)

    def _note_gap(self, cause: str, missing: int, place: int) -> None:
        rate_hz = self.ring.rate_hz
        at = clock(max(place, 0) / rate_hz)
        self.gaps.append(f"{cause} at {at}: about {max(missing / rate_hz, 0.01):.2f} s is missing.")
        log.warning("%s: %s", self.paths[-1], self.gaps[-1])

    def _write(self, block: Samples) -> None:
        while len(block):
            writer = self._writer
            if not writer or not writer.samples_left:
                self._close()
                writer = self._open()
            part, block = block[: writer.samples_left], block[writer.samples_left :]
            before = writer.data_bytes
            try:
                writer.write(part)
            finally:
                self.size_bytes += writer.data_bytes - before
                self.samples = self.size_bytes // writer.sample_bytes
