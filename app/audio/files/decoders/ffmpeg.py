"""MP3, Ogg, voice memos and the sound of videos, through PyAV's FFmpeg.

Time stamps are often rounded, or drift from the sound, so a place in a file is never computed from
them. Samples are counted as they are decoded, and a seek counts on from a frame seen before.
"""

import bisect
import contextlib
import functools
import itertools
import os
from collections.abc import Generator, Iterator
from typing import Any, NamedTuple

import av
import numpy as np

from app.audio.files.containers.layout import Layout
from app.audio.files.decoders import CUT_SHORT, UnreadableError
from app.audio.files.decoders.frames import Block, Converter
from app.audio.files.decoders.track import Piece, Track
from dspcore.arrays import FloatArray

_SEEK_POINT_EVERY_S = 2.0
_PREROLL_S = 1.0  # frames depend on earlier ones: MP3's bit reservoir, Opus's prediction


class _SeekPoint(NamedTuple):
    position: int  # of the frame's first sample
    part: int
    stamp_s: float
    offset: int | None  # in bytes, since joined recordings repeat their time stamps


@functools.lru_cache(maxsize=4)
def _seek_points(_path: str, _size: int, _changed_ns: int) -> list[_SeekPoint]:
    """One list for all readers of a file, so the player can use those that the overview found."""
    return []


class FFmpegDecoder:
    """Joins the file's parts, at the highest rate and the most channels that any begins with."""

    def __init__(self, path: str, layout: Layout) -> None:
        self._path = path
        self._layout = layout
        status = os.stat(path)
        self._seek_points = _seek_points(path, status.st_size, status.st_mtime_ns)
        self._parts: list[range] = []
        firsts, length_s, refusal = [], 0.0, UnreadableError()
        for span in layout.parts or [range(status.st_size)]:
            try:
                firsts.append(self._first_frame(span))
                with self._open(span) as track:
                    length_s += track.estimate_length_s()
                self._parts.append(span)
            except UnreadableError as error:  # a part may hold only headers, or only pictures
                refusal = error
        if not firsts:
            raise refusal
        self.rate_hz: int = max(frame.sample_rate for frame in firsts)
        self._channel_layout = max((frame.layout for frame in firsts), key=lambda c: c.nb_channels)
        self.channels: int = self._channel_layout.nb_channels
        self.length = max(round(length_s * self.rate_hz), 1)
        self.damage: str | None = None
        self._buffered: FloatArray = np.zeros((0, self.channels))
        self._blocks = self._decode(None)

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
        self.close()
        known = bisect.bisect_right(self._seek_points, position, key=lambda point: point.position)
        # A point just after the start of a part has no frames before it to prime the decoder.
        nearest = reversed(self._seek_points[max(known - 2, 0) : known])
        point = next(filter(self._can_resume, nearest), None)
        self._blocks, self.damage = self._decode(point), None
        self._buffered = np.zeros((0, self.channels))
        for skipped in range(point.position if point else 0, position, self.rate_hz):
            if not len(self.read(min(self.rate_hz, position - skipped))):
                break

    def close(self) -> None:
        self._blocks.close()

    def _open(self, span: range) -> contextlib.closing[Track]:
        return contextlib.closing(Track(self._path, span, self._layout))

    def _first_frame(self, span: range) -> Any:
        """Only a decoded frame tells the format: HE-AAC's header gives half of its rate."""
        with self._open(span) as track:
            for piece in track.pieces(from_start=True):
                return piece.frame
        raise UnreadableError

    def _can_resume(self, point: _SeekPoint) -> bool:
        with self._open(self._parts[point.part]) as track:
            return next(_pieces_from(track, point), None) is not None

    def _decode(self, point: _SeekPoint | None) -> Generator[Block, None, None]:
        """Yield the samples from a seek point or from the start, and note the damage at the end."""
        position, first_part = point[:2] if point else (0, 0)
        convert = Converter(self._channel_layout, self.rate_hz)
        lost_s, is_cut = 0.0, self._layout.is_cut
        for part in range(first_part, len(self._parts)):
            with self._open(self._parts[part]) as track:
                resumes = point if part == first_part else None
                pieces = _pieces_from(track, resumes) if resumes else track.pieces(from_start=True)
                for piece in pieces:
                    silence = round(piece.silence_s * self.rate_hz)
                    lost_s += piece.silence_s * piece.is_loss
                    self._add_seek_point(position + silence, part, piece)
                    for block in itertools.chain(self._silence(silence), convert(piece.frame)):
                        position += len(block)
                        self.length = max(self.length, position)
                        yield block
                is_cut |= track.is_cut
        self.length = max(position, 1)
        if is_cut:
            self.damage = CUT_SHORT
        elif lost_s:
            self.damage = f"it is damaged, and {max(lost_s, 0.01):.2f} s in it were read as silence"
        elif self._layout.has_holes:
            self.damage = "it is damaged, and some of its sound is missing"

    def _add_seek_point(self, position: int, part: int, piece: Piece) -> None:
        last = self._seek_points[-1].position if self._seek_points else 0
        can_be_found = piece.frame.pts is not None and piece.offset is not None
        if can_be_found and position >= last + _SEEK_POINT_EVERY_S * self.rate_hz:
            self._seek_points.append(_SeekPoint(position, part, piece.frame.time, piece.offset))

    def _silence(self, count: int) -> Iterator[Block]:
        for start in range(0, count, self.rate_hz):
            yield np.zeros((min(self.rate_hz, count - start), self.channels))


def _pieces_from(track: Track, point: _SeekPoint) -> Iterator[Piece]:
    """Yield the pieces from a seek point on, or none if the demuxer does not find it again."""
    try:
        track.seek(point.stamp_s - _PREROLL_S)
    except (av.FFmpegError, OSError):
        return
    pieces, preroll_s = track.pieces(from_start=False), 0.0
    for piece in pieces:
        frame = piece.frame
        if frame.pts is not None and frame.time >= point.stamp_s:
            is_same = (frame.time, piece.offset) == (point.stamp_s, point.offset)
            if is_same and preroll_s >= _PREROLL_S / 2:
                yield piece._replace(silence_s=0.0)
                yield from pieces
            return
        preroll_s += frame.samples / frame.sample_rate
