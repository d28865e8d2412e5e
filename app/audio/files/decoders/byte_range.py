"""A range of a file's bytes, which a decoder can open as if it were a whole file."""

import io
import os
from typing import Any


class ByteRange(io.RawIOBase):
    """It has no name, so a decoder depends on neither a name's suffix nor its encoding."""

    def __init__(self, path: str, span: range) -> None:
        super().__init__()
        self._span = span
        self._position = 0
        self._file = io.FileIO(path)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        """Return -1 for an invalid offset, as FFmpeg expects. PyAV would print an exception."""
        origins = {os.SEEK_SET: 0, os.SEEK_CUR: self._position, os.SEEK_END: len(self._span)}
        if whence not in origins or not 0 <= origins[whence] + offset < 2**62:
            return -1
        self._position = origins[whence] + offset
        return self._position

    def readinto(self, buffer: Any, /) -> int:
        if (left := len(self._span) - self._position) <= 0:
            return 0
        self._file.seek(self._span.start + self._position)
        count = self._file.readinto(memoryview(buffer)[:left]) or 0
        self._position += count
        return count

    def close(self) -> None:
        if hasattr(self, "_file"):  # absent if opening failed
            self._file.close()
        super().close()
