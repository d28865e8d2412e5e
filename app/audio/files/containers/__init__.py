"""Inspecting a file's container, for what the decoders overlook or do not report."""

import functools
import os

from app.audio.files.containers import mpegts, ogg, sizes
from app.audio.files.containers.layout import Layout


def inspect(path: str) -> Layout:
    """Raises OSError."""
    status = os.stat(path)
    return _inspect(path, status.st_size, status.st_mtime_ns)


@functools.lru_cache(maxsize=4)
def _inspect(path: str, size: int, _changed_ns: int) -> Layout:
    """Ogg and MPEG-TS are read to the end, so all readers of a file share the result."""
    with open(path, "rb") as file:
        for container in (sizes, ogg, mpegts):
            file.seek(0)
            layout: Layout | None = container.inspect(file, size)
            if layout:
                return layout
    return Layout()
