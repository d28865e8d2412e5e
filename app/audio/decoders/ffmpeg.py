"""MP3, voice memos and the sound of videos, through PyAV's FFmpeg.

Time stamps are often rounded, or drift from the sound, so a place in a file is never computed from
them. Samples are counted as they are decoded, and a seek counts on from a frame seen before.
"""

import bisect
import contextlib
import functools
import io
import itertools
import os
import re
from collections.abc import Iterator
from typing import Any

import av
import numpy as np

from app.audio.decoders import CUT_SHORT, NoSoundError, UnreadableError, open_descriptor
from app.audio.decoders.frames import Block, Converter
from dspcore.arrays import FloatArray

# Only formats that hold their own sound: a playlist, or a list of parts, is never even parsed.
# Behind that, with no protocol allowed, FFmpeg cannot open anything but the file that it is given.
_CONTAINERS = "mov,matroska,mp3,aac,ogg,caf,flac,wav,w64,aiff,amr,asf,avi,mpegts,mpeg,ac3,wv,ape"
_ONLY_THIS_FILE = {"format_whitelist": _CONTAINERS, "protocol_whitelist": "none"}
_GUESSED_LENGTH = ("mp3", "aac", "ac3", "amr")  # bare streams: FFmpeg divides size by bit rate
_SEEK_POINT_EVERY_S = 2.0
_PREROLL_S = 1.0  # frames depend on earlier ones: MP3's bit reservoir, Opus's prediction
_LENGTH_TOLERANCE_S = 0.25  # a stated length may include an encoder's padding
_MAX_BAD_PACKETS = 200  # in a row, which is some seconds; decoding then gives up

SeekPoint = tuple[int, int]  # a frame's first sample, and its time stamp


class _File(io.FileIO):
    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        """Return -1 for an invalid offset, as FFmpeg expects. PyAV would print an exception."""
        try:
            return super().seek(offset, whence)
        except OSError:
            return -1


@functools.lru_cache(maxsize=4)
def _seek_points(_path: str, _size: int, _changed_ns: int) -> list[SeekPoint]:
    """One list for all readers of a file, so the player can use those that the overview found."""
    return []


def _stated_s(track: Any) -> float:
    """Return the duration that the file itself gives for a track, or 0."""
    container = track.container
    if container.format.name in _GUESSED_LENGTH:
        return 0.0
    if track.duration:
        return float(track.duration * track.time_base)
    if tag := re.fullmatch(r"(\d{1,4}):(\d\d):(\d\d\.\d+)", track.metadata.get("DURATION", "")):
        return 3600 * int(tag[1]) + 60 * int(tag[2]) + float(tag[3])  # Matroska's way
    alone = len(container.streams) == 1
    return float((container.duration or 0) / av.time_base) if alone else 0.0


def _span_s(track: Any) -> float:
    """Run through a track's packets, which is far quicker than decoding them."""
    first = end = None
    with contextlib.suppress(av.FFmpegError, OSError):
        for packet in track.container.demux(track):
            if packet.pts is not None:
                first = packet.pts if first is None else first
                end = packet.pts + (packet.duration or 0)
    return float(((end or 0) - (first or 0)) * track.time_base)


class FFmpegDecoder:
    def __init__(self, path: str) -> None:
        self._path = path
        self._opened = contextlib.ExitStack()
        status = os.stat(path)
        self._seek_points = _seek_points(path, status.st_size, status.st_mtime_ns)
        self.damage: str | None = None
        self._buffered: FloatArray = np.zeros(0)
        try:
            # Only a decoded frame tells the format: HE-AAC's header gives half of its rate.
            first = next((frame for frame in self._decode(self._open()) if frame), None)
            if first is None:
                raise UnreadableError
            self.rate_hz: int = first.sample_rate
            self.channels: int = first.layout.nb_channels
            self._layout = first.layout
            track = self._open()
            self._stated_s = _stated_s(track)
            self.length = max(round((self._stated_s or _span_s(track)) * self.rate_hz), 1)
            self.seek(0)
        except BaseException:
            self.close()
            raise

    def read(self, count: int) -> FloatArray:
        parts: list[Block] = [self._buffered]
        have = len(self._buffered)
        while have < count and (block := next(self._blocks, None)) is not None:
            parts.append(block)
            have += len(block)
        samples = np.concatenate(parts, dtype=np.float64)
        self._buffered = samples[count:]
        return samples[:count]

    def seek(self, position: int) -> None:
        self.damage = None
        known = bisect.bisect_right(self._seek_points, position, key=lambda point: point[0])
        start, frames = self._resume(self._seek_points[known - 1]) if known else (0, None)
        self._blocks = self._count(frames or self._decode(self._open()), start)
        self._buffered = np.zeros((0, self.channels))
        for skipped in range(start, position, self.rate_hz):
            if not len(self.read(min(self.rate_hz, position - skipped))):
                break

    def close(self) -> None:
        self._opened.close()

    def _open(self) -> Any:
        """Return the sound track, from its start."""
        self.close()
        file = self._opened.enter_context(_File(open_descriptor(self._path)))
        try:
            container = self._opened.enter_context(
                av.open(file, "r", container_options=_ONLY_THIS_FILE, metadata_errors="replace")
            )
        except (av.FFmpegError, OSError):
            raise UnreadableError from None
        if not container.streams.audio:
            raise NoSoundError if container.streams.video else UnreadableError
        # An iPhone's spatial track, which FFmpeg cannot decode, stands beside a plain one.
        tracks = [track for track in container.streams.audio if track.codec_context]
        if not tracks:
            raise UnreadableError
        return max(tracks, key=lambda track: bool(track.disposition & track.disposition.default))

    def _resume(self, seek_point: SeekPoint) -> tuple[int, Iterator[Any] | None]:
        """Return a seek point's position and the frames from there; or 0 and None."""
        position, stamp = seek_point
        track = self._open()
        with contextlib.suppress(av.FFmpegError, OSError):
            track.container.seek(stamp - round(_PREROLL_S / track.time_base), stream=track)
            frames, preroll = self._decode(track), 0
            for frame in frames:
                if frame and frame.pts is not None and frame.pts >= stamp:
                    if frame.pts == stamp and preroll >= _PREROLL_S * self.rate_hz / 2:
                        return position, itertools.chain([frame], frames)
                    break
                preroll += frame.samples if frame else 0
        return 0, None

    def _decode(self, track: Any) -> Iterator[Any]:
        """Yield the frames, and None for each packet that cannot be decoded."""
        bad = 0
        with contextlib.suppress(av.FFmpegError, OSError):  # `_count` sees that it ended early
            for packet in track.container.demux(track):
                try:
                    frames, bad = packet.decode(), 0
                except av.FFmpegError:
                    frames, bad = [None], bad + 1
                yield from frames
                if bad > _MAX_BAD_PACKETS:
                    return

    def _count(self, frames: Iterator[Any], position: int) -> Iterator[Block]:
        """Yield the frames' samples, which begin at `position`, and note seek points and damage."""
        points, every = self._seek_points, _SEEK_POINT_EVERY_S * self.rate_hz
        convert = Converter(self._layout, self.rate_hz)
        bad = concealed = size = 0
        stamp_s = 0.0  # ahead of the count, where a recording was paused
        for frame in frames:
            if frame is None:
                bad += 1
                continue
            if bad and size:  # replace bad packets in mid-file by silence, to keep the timing
                yield np.zeros((bad * size, self.channels))
                position, concealed = position + bad * size, concealed + bad * size
            bad, stamp_s = 0, frame.time or stamp_s
            last_position, last_stamp = points[-1] if points else (0, 0)
            if position >= last_position + every and (frame.pts or 0) > last_stamp:
                points.append((position, frame.pts))
            try:
                blocks = convert(frame)
            except av.FFmpegError:
                blocks, bad = [], 1
            for block in blocks:
                size = len(block)
                position += size
                self.length = max(self.length, position)
                yield block
        self.length = max(position, 1)
        if self._stated_s - max(position / self.rate_hz, stamp_s) > _LENGTH_TOLERANCE_S:
            self.damage = CUT_SHORT
        elif concealed:
            lost_s = max(concealed / self.rate_hz, 0.01)
            self.damage = f"it is damaged, and {lost_s:.2f} s in it were read as silence"
