"""Finding where an MPEG transport stream (ISO 13818-1) changes its streams.

FFmpeg keeps to the streams and codecs that it found at the start, so each part is opened anew.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import BinaryIO

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from app.audio.files.containers.layout import Layout

_SYNC, _PACKET_BYTES = 0x47, 188
_STRIDES = (188, 192)  # a camcorder's M2TS has four more bytes before each packet
_READ_PACKETS = 4096
_STARTS_UNIT, _HAS_ADAPTATION = 0x40, 0x20  # flags of a packet's second and fourth byte
_ASSOCIATION_TABLE, _PROGRAM_MAP = 0, 2
_ID_MASK = _STUFFING_ID = 0x1FFF
_ELEMENTARY_START = b"\0\0\1"  # begins sound or pictures, and no table
_CRC_BYTES = 4


def inspect(file: BinaryIO, size: int) -> Layout | None:
    head = file.read(8 * max(_STRIDES))
    found = [(s, m.start()) for s in _STRIDES if (m := _sync_pattern(s, 6).search(head))]
    if not found or found[0][1] >= found[0][0]:
        return None
    stride, first = found[0]
    scan = _Scan(stride)
    for position, packets in _packets(file, first, stride):
        scan.process(position, packets)
    if not scan.programs:
        return None
    file.seek(scan.end)
    rest = file.read(_PACKET_BYTES)
    return Layout(
        parts=tuple(range(*ends) for ends in pairwise([*scan.starts, size])),
        is_cut=0 < len(rest) < _PACKET_BYTES and rest[0] == _SYNC,
        lacks_packets=scan.lacks_packets,
        needs_ffmpeg=True,
    )


def _sync_pattern(stride: int, packets: int) -> re.Pattern[bytes]:
    return re.compile(b"G(?:.{%d}G){%d}" % (stride - 1, packets - 1), re.DOTALL)


def _packets(file: BinaryIO, position: int, stride: int) -> Iterator[tuple[int, NDArray[np.uint8]]]:
    """Yield runs of whole packets as rows, each run with its position."""
    while True:
        file.seek(position)
        data = file.read(_READ_PACKETS * stride)
        if len(data) < _PACKET_BYTES:
            return
        if data[0] != _SYNC:
            match = _sync_pattern(stride, 3).search(data)
            position += match.start() if match else len(data)
            continue
        packets = sliding_window_view(np.frombuffer(data, np.uint8), _PACKET_BYTES)[::stride]
        packets = packets[np.logical_and.accumulate(packets[:, 0] == _SYNC)]
        yield position, packets
        position += len(packets) * stride


class _Scan:
    """Tracks the tables that list the streams, and each stream's continuity counter."""

    def __init__(self, stride: int) -> None:
        self.starts, self.end = [0], 0  # of the parts, and of the last whole packet
        self.programs = b""
        self.lacks_packets = False
        self._stride = stride
        self._programs_at = 0
        self._streams: dict[bytes, list[bytes]] = {}  # by program number
        self._counters: dict[int, int] = {}  # the latest, by packet identifier

    def process(self, position: int, packets: NDArray[np.uint8]) -> None:
        self.end = position + len(packets) * self._stride
        ids = (packets[:, 1].astype(int) << 8 | packets[:, 2]) & _ID_MASK
        for one in set(ids.tolist()) - {_STUFFING_ID}:
            counters = packets[ids == one, 3].astype(int)
            steps = np.diff(counters, prepend=self._counters.get(one, counters[0])) % 16
            self.lacks_packets |= bool(steps.max() > 1)
            self._counters[one] = int(counters[-1])
        for index in np.flatnonzero(packets[:, 1] & _STARTS_UNIT).tolist():
            packet = packets[index].tobytes()
            payload = packet[5 + packet[4] :] if packet[3] & _HAS_ADAPTATION else packet[4:]
            if payload and not payload.startswith(_ELEMENTARY_START):
                table = payload[1 + payload[0] :]
                self._read_table(position + index * self._stride, int(ids[index]), table)

    def _read_table(self, position: int, packet_id: int, table: bytes) -> None:
        body = table[8 : 3 + (int.from_bytes(table[1:3]) & 0xFFF) - _CRC_BYTES]
        if body and packet_id == 0 and table[0] == _ASSOCIATION_TABLE:
            changed = self.programs not in (b"", body)
            self.programs, self._programs_at = body, position
        elif body and table[0] == _PROGRAM_MAP and packet_id in _map_ids(self.programs):
            streams = _streams(body)
            changed = self._streams.setdefault(table[3:5], streams) != streams
        else:
            return
        if changed:
            self._streams = {}
            if (start := self._programs_at - (self._stride - _PACKET_BYTES)) > self.starts[-1]:
                self.starts.append(start)


def _map_ids(programs: bytes) -> list[int]:
    """Return the packet identifier of each program's map."""
    return [int.from_bytes(programs[at : at + 2]) & _ID_MASK for at in range(2, len(programs), 4)]


def _streams(body: bytes) -> list[bytes]:
    """Return the type and packet identifier of each stream in a program map."""
    position, streams = 4 + (int.from_bytes(body[2:4]) & 0xFFF), []
    while position + 5 <= len(body):
        streams.append(body[position : position + 3])
        position += 5 + (int.from_bytes(body[position + 3 : position + 5]) & 0xFFF)
    return streams
