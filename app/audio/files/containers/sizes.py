"""Comparing the size that a header states with the file's: WAV, AIFF, CAF, AU, AVI and ASF.

A header that states too much belongs to a file that was cut. One that states too little was left
by a recorder that stopped before it could update the header.
"""

import re
from collections.abc import Iterator
from typing import BinaryIO, Literal, NamedTuple

from app.audio.files.containers.layout import Layout

# Programs that write to a pipe state about one of these sizes, in place of the true one.
_PLACEHOLDERS, _PLACEHOLDER_TOLERANCE = (0x7F000000, 2**31, 2**32, 2**63, 2**64), 2**16
_MOST_CHUNKS = 1000  # before the samples
_MOST_STRAY_BYTES = 512  # after the last chunk, that are taken for padding and not for sound
_HEAD_BYTES = 4096
_TAG = re.compile(rb"ID3[\2-\4]\0|APETAGEX|LIST|id3 |ID3 ")
_ASF = bytes.fromhex("3026b2758e66cf11")
_ASF_FILE_PROPERTIES = bytes.fromhex("a1dcab8c47a9cf118ee400c00c205365")


class _ChunkFormat(NamedTuple):
    first: int  # the offset of the first chunk
    name_bytes: int
    size_bytes: int
    order: Literal["little", "big"]
    alignment: int = 2
    data_name: bytes = b"data"
    data_prefix: int = 0  # bytes of the data chunk that come before its samples
    counts_header: bool = False  # a chunk's size includes its name and size


_RIFF = _ChunkFormat(12, 4, 4, "little")
_FORMATS = {
    b"RIFF": _RIFF,
    b"RF64": _RIFF,
    b"BW64": _RIFF,
    b"RIFX": _ChunkFormat(12, 4, 4, "big"),
    b"FORM": _ChunkFormat(12, 4, 4, "big", data_name=b"SSND", data_prefix=8),
    b"riff": _ChunkFormat(40, 16, 8, "little", alignment=8, counts_header=True),  # Wave64
    b"caff": _ChunkFormat(8, 4, 8, "big", alignment=1, data_prefix=4),
}


def inspect(file: BinaryIO, size: int) -> Layout | None:
    head = file.read(_HEAD_BYTES)
    if head[:4] == b"RIFF" and head[8:12] == b"AVI ":
        return Layout(is_cut=_is_cut(0, 8 + int.from_bytes(head[4:8], "little"), size))
    if head.startswith(_ASF) and (at := head.find(_ASF_FILE_PROPERTIES)) > 0:
        return Layout(is_cut=_is_cut(0, int.from_bytes(head[at + 40 : at + 48], "little"), size))
    if head[:4] == b".snd":
        return Layout(is_cut=_is_cut(int.from_bytes(head[4:8]), int.from_bytes(head[8:12]), size))
    if not (form := _FORMATS.get(head[:4])):
        return None
    chunks = _chunks(file, form, form.first, size)
    data = next((chunk for chunk in chunks if chunk.name == form.data_name), None)
    if data is None:
        return Layout()
    stated = int.from_bytes(head[28:36], "little") if head[12:16] == b"ds64" else data.size
    if data.start + stated > size:
        is_file_size = stated in (size, size - 8)  # some programs write that here by mistake
        if _is_cut(data.start, stated, size) and not is_file_size:
            return Layout(samples=range(data.start + form.data_prefix, size), is_cut=True)
    elif _ends_the_sound(file, form, data.start + stated, size):
        return Layout()
    return Layout(samples=range(data.start + form.data_prefix, size))


class _Chunk(NamedTuple):
    name: bytes
    start: int  # of its content
    size: int


def _chunks(file: BinaryIO, form: _ChunkFormat, position: int, size: int) -> Iterator[_Chunk]:
    header_bytes = form.name_bytes + form.size_bytes
    for _ in range(_MOST_CHUNKS):
        if position + header_bytes > size:
            return
        file.seek(position)
        header = file.read(header_bytes)
        stated = int.from_bytes(header[form.name_bytes :], form.order)
        stated = max(stated - header_bytes * form.counts_header, 0)
        yield _Chunk(header[:4], position + header_bytes, stated)
        position += header_bytes + stated + -stated % form.alignment


def _is_cut(start: int, stated: int, size: int) -> bool:
    is_placeholder = any(abs(stated - one) <= _PLACEHOLDER_TOLERANCE for one in _PLACEHOLDERS)
    return not is_placeholder and start + stated > size + 1  # a last padding byte may be absent


def _ends_the_sound(file: BinaryIO, form: _ChunkFormat, end: int, size: int) -> bool:
    """Return whether what follows `end` is padding, a tag or another chunk, and so no sound."""
    if size - end <= _MOST_STRAY_BYTES:
        return True
    for position in {end, end + -end % form.alignment}:  # some programs leave the padding out
        file.seek(position)
        following = file.read(8)
        name, start, stated = next(_chunks(file, form, position, size))
        if _TAG.match(following) or (re.fullmatch(rb"[\w ]{4}", name) and start + stated <= size):
            return True
    return False
