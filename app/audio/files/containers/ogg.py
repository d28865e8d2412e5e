"""Walking an Ogg file's pages (RFC 3533), to find its chained streams and any damage."""

import zlib
from collections import deque
from itertools import pairwise
from typing import BinaryIO

from app.audio.files.containers.layout import Layout

_CAPTURE = b"OggS\0"
_HEADER_BYTES = 27
_BEGINS_STREAM, _ENDS_STREAM = 2, 4  # flags
_FULL = 0.95  # of the page before it, in bytes or in time
_SEARCH_BYTES = 2**16
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def inspect(file: BinaryIO, size: int) -> Layout | None:
    if file.read(len(_CAPTURE)) != _CAPTURE:
        return None
    starts: list[int] = []
    newest: deque[bytes] = deque(maxlen=3)  # pages
    position, began, ended, broken, has_holes = 0, False, False, False, False
    while position < size:
        if not (page := _read_page(file, position)):
            broken = not ended  # after the last page, it is a tag or padding
            position = _next_capture(file, position + 1, size)
            continue
        begins = bool(page[5] & _BEGINS_STREAM)
        if begins and not began:  # the first pages of streams that run together are adjacent
            starts.append(position)
        has_holes |= broken
        began, ended, broken = begins, bool(page[5] & _ENDS_STREAM), False
        position += len(page)
        newest.append(page)
    parts = tuple(range(*ends) for ends in pairwise([*starts, size]))
    is_cut = broken or (not ended and _ends_on_a_full_page(newest))
    return Layout(parts, is_cut=is_cut, has_holes=has_holes, needs_ffmpeg=True)


def _ends_on_a_full_page(pages: deque[bytes]) -> bool:
    """Some recorders never flag the end of a stream. But a whole one's last page is seldom full."""
    if len(pages) < 3:
        return False
    first, second, last = (int.from_bytes(page[6:14], "little") for page in pages)  # in samples
    return last - second >= _FULL * (second - first) or len(pages[2]) >= _FULL * len(pages[1])


def _read_page(file: BinaryIO, position: int) -> bytes | None:
    """Return the page at `position`, if it is whole and its checksum is right."""
    file.seek(position)
    header = file.read(_HEADER_BYTES)
    if len(header) < _HEADER_BYTES or not header.startswith(_CAPTURE):
        return None
    lengths = file.read(header[-1])
    page = header + lengths + file.read(sum(lengths))
    return page if _checksum(page[:22] + bytes(4) + page[26:]) == page[22:26] else None


def _checksum(data: bytes) -> bytes:
    """Ogg's CRC is zlib's with the bits in reverse order, and with no inversions."""
    ones = 2**32 - 1
    crc = zlib.crc32(data.translate(_REVERSED_BITS), ones) ^ ones
    return crc.to_bytes(4).translate(_REVERSED_BITS)


def _next_capture(file: BinaryIO, position: int, size: int) -> int:
    for start in range(position, size, _SEARCH_BYTES):
        file.seek(start)
        if (found := file.read(_SEARCH_BYTES + len(_CAPTURE)).find(_CAPTURE)) >= 0:
            return start + found
    return size
