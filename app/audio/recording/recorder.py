"""A take: one reader of the ring, writing to disk on its own thread."""

import contextlib
import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from app.audio.recording.rescue import rescue_folders
from app.audio.recording.wav import WavWriter
from app.audio.ring import RingBuffer, RingReader, Samples
from app.errors import UserError, file_error
from app.storage import make_folder
from app.text_format import clock

CLIP_LEVEL = 0.999  # a converter's last codes: within 0.01 dB of full scale
NOTHING_RECORDED = "Nothing was recorded, since no sound arrived. Check the input."
_WRITE_EVERY_S = 0.1  # a killed process loses this much, and as much again that is unconfirmed
_WRITES_PER_SYNC = 20  # a power cut loses two seconds
_CONFIRMATION_POLL_S = 0.02  # a fraction of the 0.1 s between an input's confirmations
_CONFIRMATION_POLLS = 100  # two seconds: only a sound server that hangs takes longer
_LEAST_MISSING_END_S = 0.5  # twice the longest burst of a healthy input

log = logging.getLogger(__name__)


class Recorder:
    """Writes the ring's confirmed samples from `start` until `end`, or else until `stop`.

    It never overwrites a file, and leaves none that holds no sound.
    """

    def __init__(
        self, ring: RingBuffer, path: Path, *, start: int, end: int | None = None, as_float: bool
    ) -> None:
        self.ring = ring
        self.paths: list[Path] = []
        self.samples = 0
        self.size_bytes = 0
        self.clipped = False
        self.gaps: list[str] = []  # each says what is missing, and when in the take
        self.deletion: str | None = None  # says that the file was deleted, and what came of it
        self.error: str | None = None
        self._path = path
        self._as_float = as_float
        self._start = start
        self._end = end
        self._missing_end_s = 0.0
        self._lost_samples = 0
        self._gaps_from = start
        self._reader = RingReader(ring, start)
        self._writer: WavWriter | None = None
        self._rescue_failed = False
        self._stopping = threading.Event()
        if end is not None:
            self._stopping.set()
        self.thread = threading.Thread(target=self._run, name="recorder")
        self.thread.start()

    @property
    def duration_s(self) -> float:
        return self.samples / self.ring.rate_hz

    def stop(self) -> None:
        """End the take at this moment. The thread finishes the file."""
        if self._end is None:
            self._missing_end_s = self.ring.overdue_s()
            self._end = self.ring.written
        self._stopping.set()

    def summary(self) -> str:
        if not self.paths and not self.error:
            return NOTHING_RECORDED
        saved = ""
        if self.paths:
            more = f" and {len(self.paths) - 1} more" if len(self.paths) > 1 else ""
            saved = f"Saved {clock(self.duration_s)} to {self.paths[0]}{more}."
        parts = [f"Recording stopped: {self.error}." if self.error else self.deletion, saved]
        parts += ["It clipped; lower the input gain." if self.clipped else "", *self.gaps[:3]]
        parts += [f"There are {len(self.gaps) - 3} more gaps." if len(self.gaps) > 3 else ""]
        return " ".join(filter(None, parts))

    def _run(self) -> None:
        self._attempt(self._record)
        self._attempt(self._close)

    def _attempt(self, step: Callable[[], None]) -> None:
        """Run `step`, and put its failure in `error` unless an earlier one is there."""
        try:
            step()
            return
        except UserError as error:
            failure = str(error)
        except OSError as error:
            failure = str(file_error(self._path, error))
        except Exception as error:
            log.exception("The recorder failed")
            failure = f"the recorder hit a fault ({error!r}); start a new take"
        self.error = self.error or failure

    def _record(self) -> None:
        writes = 0
        # A main thread that died without stopping the take must not leave the process alive.
        while not self._stopping.wait(_WRITE_EVERY_S) and threading.main_thread().is_alive():
            self._drain()
            writes += 1
            if self._writer and not self._rescue_failed:
                self._follow_file(self._writer)
            if self._writer and writes % _WRITES_PER_SYNC == 0:
                self._writer.sync()
        self._wait_for_confirmation()
        self._drain()
        if self.paths and self._missing_end_s >= _LEAST_MISSING_END_S:
            missing = round(self._missing_end_s * self.ring.rate_hz)
            self._note_gap("The input was away until the end, starting", missing, self.samples)

    def _open(self) -> WavWriter:
        make_folder(self._path.parent)
        self._writer = WavWriter(
            self._path, self.ring.rate_hz, self.ring.channels, as_float=self._as_float
        )
        self.paths.append(self._writer.path)
        return self._writer

    def _close(self) -> None:
        if not (writer := self._writer):
            return
        self._writer = None
        with contextlib.closing(writer):
            is_kept = self._follow_file(writer)
        if not is_kept:
            raise UserError(f"{self.paths.pop()}: it was deleted, and no folder took a copy")
        if not writer.data_bytes:  # the disk took only the header
            self.paths.pop().unlink()

    def _follow_file(self, writer: WavWriter) -> bool:
        """Follow a file that was moved, or copy one that was deleted. Return whether it is kept."""
        old = writer.path
        if not writer.locate():
            self._rescue_failed = not self._rescue(writer)
            if self._rescue_failed:
                self.deletion = (
                    f"{old.name} was deleted. Free some disk space before the take ends."
                )
                return False
            self.deletion = f"{old.name} was deleted, so its sound was rescued to {writer.path}."
        if writer.path != old:
            self._path = writer.path.with_name(self._path.name)
            self.paths = [*self._find_earlier_files(), writer.path]
        return True

    def _rescue(self, writer: WavWriter) -> bool:
        for folder in rescue_folders(writer.path):
            with contextlib.suppress(OSError, UserError):
                make_folder(folder)
                writer.continue_at(folder / writer.path.name)
                return True
        return False

    def _find_earlier_files(self) -> Iterator[Path]:
        """Yield the closed files of a long take, which may have moved with the open one."""
        for path in self.paths[:-1]:
            places = (path, self._path.with_name(path.name))
            if found := next(filter(os.path.exists, places), None):
                yield found
            else:
                self.gaps.append(f"{path.name}, an earlier part, was deleted and is lost.")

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
        log.warning("%s: %s", self.paths[-1] if self.paths else self._path, self.gaps[-1])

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
