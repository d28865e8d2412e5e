"""WAV files that are valid at every moment of their writing."""

import contextlib
import os
import shutil
import struct
from io import FileIO
from pathlib import Path

import numpy as np

from app.audio.recording.rescue import current_path
from app.audio.ring import Samples
from app.storage import numbered

# WAV counts bytes in 32 bits, and some programs read that count as signed.
MAX_DATA_BYTES = 2**31 - 2**20
_PCM, _FLOAT = 1, 3
_FULL_SCALE = 2**23


class WavWriter:
    """Creates `path`, or the first free numbered name after it. Raises OSError."""

    def __init__(self, path: Path, rate_hz: int, channels: int, *, as_float: bool) -> None:
        self._rate_hz = rate_hz
        self._channels = channels
        self._as_float = as_float
        self.sample_bytes = channels * (4 if as_float else 3)
        self.data_bytes = 0
        self.path, self._file = _create(path)
        try:
            self._data_start = len(self._header(0))
            self._write_all(self._header(0))
        except OSError:
            self._file.close()
            self.path.unlink()
            raise

    @property
    def samples_left(self) -> int:
        """How many more samples fit."""
        return (MAX_DATA_BYTES - self.data_bytes) // self.sample_bytes

    def write(self, block: Samples) -> None:
        """Append samples, then count them in the header. A failure keeps all that fitted."""
        try:
            self._write_all(self._encode(block))
        finally:
            written = self._file.tell() - self._data_start
            self.data_bytes = written - written % self.sample_bytes
            self._update_header(0)

    def sync(self) -> None:
        os.fsync(self._file.fileno())

    def locate(self) -> bool:
        """Bring `path` up to date after a move. Return False if the file has been deleted."""
        path = current_path(self._file.fileno(), self.path)
        self.path = path or self.path
        return path is not None

    def continue_at(self, path: Path) -> None:
        """Copy what is written to a new file, and write on there. A failure changes nothing."""
        path, copy = _create(path)
        try:
            self._file.seek(0)
            with open(copy.fileno(), "wb", closefd=False) as buffered:  # which never writes short
                shutil.copyfileobj(self._file, buffered)
        except OSError:
            copy.close()
            path.unlink()
            raise
        finally:
            self._file.seek(self._data_start + self.data_bytes)
        self._file.close()
        self._file = copy
        self._file.seek(self._data_start + self.data_bytes)
        self.path = path

    def close(self) -> None:
        with self._file:
            self._file.truncate(self._data_start + self.data_bytes)
            if self.data_bytes % 2:  # pad to an even length; readers accept a missing pad byte
                with contextlib.suppress(OSError):
                    self._write_all(b"\0")
                    self._update_header(1)
            self.sync()

    def _encode(self, block: Samples) -> bytes:
        if self._as_float:
            return block.astype("<f4").tobytes()
        scaled = np.rint(np.clip(np.nan_to_num(block), -1, 1) * _FULL_SCALE)
        words = np.minimum(scaled, _FULL_SCALE - 1).astype("<i4")
        return words.reshape(-1, 1).view(np.uint8)[:, :3].tobytes()

    def _header(self, padding: int) -> bytes:
        # The plain format, not the extensible one, which Python 3.11's `wave` cannot open.
        form = struct.pack(
            "<HHIIHH",
            _FLOAT if self._as_float else _PCM,
            self._channels,
            self._rate_hz,
            self._rate_hz * self.sample_bytes,
            self.sample_bytes,
            8 * self.sample_bytes // self._channels,
        )
        if self._as_float:
            count = struct.pack("<I", self.data_bytes // self.sample_bytes)
            chunks = _chunk(b"fmt ", form + b"\0\0") + _chunk(b"fact", count)
        else:
            chunks = _chunk(b"fmt ", form)
        body = b"WAVE" + chunks + b"data" + struct.pack("<I", self.data_bytes)
        return b"RIFF" + struct.pack("<I", len(body) + self.data_bytes + padding) + body

    def _update_header(self, padding: int) -> None:
        self._file.seek(0)
        self._write_all(self._header(padding))
        self._file.seek(self._data_start + self.data_bytes)

    def _write_all(self, data: bytes) -> None:
        rest = memoryview(data)
        while rest:
            rest = rest[self._file.write(rest) :]


def _chunk(name: bytes, data: bytes) -> bytes:
    return name + struct.pack("<I", len(data)) + data


def _create(path: Path) -> tuple[Path, FileIO]:
    names = numbered(path)
    while True:
        name = next(names)
        with contextlib.suppress(FileExistsError, IsADirectoryError):
            return name, FileIO(name, "xb+")  # readable too, so that a deleted file can be copied
