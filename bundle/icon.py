"""The program's icon in the formats of Windows and macOS, drawn from its SVG."""

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer, QSize
from PySide6.QtGui import QImageReader, QImageWriter

_ICO_SIDES = (16, 32, 48, 256)
_ICNS_KINDS = {128: b"ic07", 256: b"ic08", 512: b"ic09", 1024: b"ic10"}


def write_icon(svg: Path, path: Path) -> str:
    """Both formats are a table of PNG pictures. The suffix of `path` says which."""
    if path.suffix == ".icns":
        body = b"".join(_chunk(kind, _png(svg, side)) for side, kind in _ICNS_KINDS.items())
        path.write_bytes(_chunk(b"icns", body))
        return str(path)
    table, pictures = struct.pack("<3H", 0, 1, len(_ICO_SIDES)), b""
    for side in _ICO_SIDES:
        png, offset = _png(svg, side), 6 + 16 * len(_ICO_SIDES) + len(pictures)
        table += struct.pack("<4B2H2I", side % 256, side % 256, 0, 0, 1, 32, len(png), offset)
        pictures += png
    path.write_bytes(table + pictures)
    return str(path)


def _chunk(kind: bytes, body: bytes) -> bytes:
    return kind + struct.pack(">I", 8 + len(body)) + body


def _png(svg: Path, side: int) -> bytes:
    reader, buffer = QImageReader(str(svg)), QBuffer()
    reader.setScaledSize(QSize(side, side))
    if not QImageWriter(buffer, b"png").write(reader.read()):
        raise OSError(f"{svg} could not be drawn: {reader.errorString()}")
    return bytes(buffer.data().data())
