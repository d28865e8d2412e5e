"""Walking an Ogg file's pages (RFC 3533), to find its chained streams and any damage."""

import zlib
from itertools import pairwise
from typing import BinaryIO

from app.audio.containers.layout import Layout

_CAPTURE = b"OggS\0"
_HEADER_BYTES = 27
_BEGINS_STREAM, _ENDS_STREAM = 2, 4  # flags
_SEARCH_BYTES = 2**16
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def inspect(file: BinaryIO, size: int) -> Layout | None:
    """A missing end-of-stream flag alone is no cut: some recorders never set it."""
    if file.read(len(_CAPTURE)) != _CAPTURE:
        return None
    starts: list[int] = []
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
    parts = tuple(range(*ends) for ends in pairwise([*starts, size]))
    return Layout(parts, is_cut=broken, has_holes=has_holes, needs_ffmpeg=True)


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
