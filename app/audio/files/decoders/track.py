"""One sound track, opened with PyAV: its frames, the gaps between them, and what is missing."""

import contextlib
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import av

from app.audio.files.containers.layout import Layout
from app.audio.files.decoders import NoSoundError, UnreadableError
from app.audio.files.decoders.byte_range import ByteRange

# Only formats that hold their own sound: a playlist, or a list of parts, is never even parsed.
# Behind that, with no protocol allowed, FFmpeg cannot open anything but the file that it is given.
_CONTAINERS = (
    "mov,matroska,mp3,aac,ogg,caf,flac,wav,w64,aiff,amr,asf,avi,mpegts,mpeg,ac3,wv,ape,"
    "flv,eac3,dts,tta"
)
_ONLY_THIS_FILE = {"format_whitelist": _CONTAINERS, "protocol_whitelist": "none"}
# Before version 19, PyAV refuses a file whose tags are not UTF-8 unless it is told to replace the
# bad bytes. Version 19 does so unasked, and no longer has the option.
_ACCEPT_ANY_TAGS: dict[str, Any] = (
    {"metadata_errors": "replace"} if int(av.__version__.partition(".")[0]) < 19 else {}
)
# These state a track's length. For the others, FFmpeg estimates it or gives the whole file's.
_STATED_LENGTH = ("mov", "flac", "wv", "ape", "tta", "caf")
_STATED_FILE_LENGTH = ("matroska", "flv")
_BROADCASTS = ("mpegts", "mpeg")
_MP3_FRAME_COUNT = re.compile(rb"(?:Xing|Info)\0\0\0|VBRI")  # in a frame before the sound
_MP3_LONGEST_FRAME_BYTES = 1441
_DURATION_TAG = re.compile(r"(\d{1,4}):(\d\d):(\d\d\.\d+)")  # of a Matroska track
_TAGS = (b"ID3", b"TAG", b"APETAGEX")  # between joined MP3 files
_LENGTH_TOLERANCE_S = 0.25  # a stated length may include an encoder's padding
_LEAST_LOSS = 0.9  # of a frame: whole frames get lost, and time stamps are rounded
_DELAY_TOLERANCE_S, _PAUSE_TOLERANCE_S = 0.03, 0.25  # less is an encoder's delay, or jitter
_LONGEST_BROADCAST_GAP_S = 10.0  # as in FFmpeg, a longer jump is a new clock
_LONGEST_GAP_S = 4 * 3600.0  # a longer jump is a damaged time stamp
_INTERLEAVE_S = 2.0  # by which a file's pictures may run ahead of its sound
_MOST_FRAMING_BYTES = 512  # between two of Matroska's packets; more were skipped as damaged


class Piece(NamedTuple):
    """A decoded frame, and the silence that belongs before it."""

    frame: Any
    offset: int | None  # of its packet, in bytes
    silence_s: float
    is_loss: bool  # the silence stands for sound that is missing


class Track:
    """The default sound track in these bytes of a file. Raises UnreadableError."""

    def __init__(self, path: str, span: range, layout: Layout) -> None:
        self.is_cut = False  # set when `pieces` ends
        self._path = path
        self._has_holes = layout.has_holes or layout.lacks_packets
        with contextlib.ExitStack() as opened:
            file = opened.enter_context(ByteRange(path, span))
            options = dict(_ONLY_THIS_FILE)
            if layout.samples and _is_wav(file):  # PyAV warns of an option that a format lacks
                options["ignore_length"] = "1"
            try:
                self._container = opened.enter_context(
                    av.open(file, "r", container_options=options, **_ACCEPT_ANY_TAGS)
                )
            except (av.FFmpegError, OSError):
                raise UnreadableError from None
            self._stream = _default_track(self._container)
            self._opened = opened.pop_all()
        self._format: str = self._container.format.name.partition(",")[0]
        videos = self._container.streams.video
        self._has_video = any(not v.disposition & v.disposition.attached_pic for v in videos)
        self._first_offset = 0
        self._file_end_s = 0.0  # of the packets read so far

    def close(self) -> None:
        self._opened.close()

    def seek(self, time_s: float) -> None:
        """Go to `time_s` of the time stamps, or before it. Raises av.FFmpegError or OSError."""
        self._container.seek(round(time_s / self._stream.time_base), stream=self._stream)

    def estimate_length_s(self) -> float:
        """Where no length is stated, add up the packets. That is far quicker than decoding them."""
        if self._format in _STATED_LENGTH and self._stream.duration and not self._has_video:
            return float(self._stream.duration * self._stream.time_base)
        length_s, end_s = 0.0, self._origin_s()
        with contextlib.suppress(av.FFmpegError, OSError, IndexError):
            for packet in self._container.demux(self._stream):
                if packet.pts is None:
                    continue
                start_s = float(packet.pts * packet.time_base)
                step_s = 0.0 if end_s is None else start_s - end_s
                if abs(step_s) <= _PAUSE_TOLERANCE_S or self._is_pause(step_s, first=not length_s):
                    length_s += step_s
                duration_s = float((packet.duration or 0) * packet.time_base)
                length_s, end_s = length_s + duration_s, start_s + duration_s
        return length_s

    def pieces(self, *, from_start: bool) -> Iterator[Piece]:
        """Yield the frames. Only a video's pauses are kept as silence, so its times stay true."""
        end_s = self._origin_s() if from_start else None
        bad, frame_s, disturbed, is_partial = 0, 0.0, False, False
        for packet, follows_damage in self._packets():
            disturbed |= follows_damage
            is_partial = packet.is_corrupt if packet.size else is_partial
            try:
                frames = packet.decode()
            except av.FFmpegError:
                bad += not bytes(packet).lstrip(b"\0").startswith(_TAGS)
                continue
            for frame in frames:
                start_s = frame.time if frame.pts is not None else end_s
                gap_s = 0.0 if start_s is None or end_s is None else start_s - end_s
                may_be_loss = bad or disturbed or self._has_holes or self._format == "flac"
                if frame_s and may_be_loss and _LEAST_LOSS * frame_s < gap_s <= self._longest_gap_s:
                    yield Piece(frame, packet.pos, gap_s, True)
                elif frame_s and bad:
                    yield Piece(frame, packet.pos, bad * frame_s, True)
                else:
                    is_pause = self._is_pause(gap_s, first=not frame_s)
                    yield Piece(frame, packet.pos, gap_s * is_pause, False)
                bad, frame_s = 0, frame.samples / frame.sample_rate
                disturbed, end_s = packet.is_corrupt, (start_s or 0.0) + frame_s
        ends_in_mid_packet = is_partial and self._format == "mov"
        self.is_cut = ends_in_mid_packet or self._missing_s(end_s or 0.0) > _LENGTH_TOLERANCE_S

    @property
    def _longest_gap_s(self) -> float:
        return _LONGEST_BROADCAST_GAP_S if self._format in _BROADCASTS else _LONGEST_GAP_S

    def _is_pause(self, gap_s: float, *, first: bool) -> bool:
        if first:
            return self._has_video and _DELAY_TOLERANCE_S < gap_s <= _LONGEST_GAP_S
        return self._has_video and _PAUSE_TOLERANCE_S < gap_s <= self._longest_gap_s

    def _origin_s(self) -> float | None:
        """Return the time stamp at which a video begins."""
        start = self._container.start_time
        return start / av.time_base if self._has_video and start is not None else None

    def _packets(self) -> Iterator[tuple[Any, bool]]:
        """Yield the track's packets, and whether the demuxer met damage just before each."""
        streams = () if self._format in _STATED_FILE_LENGTH else (self._stream,)
        end, skipped = 0, False
        # PyAV raises IndexError at the end of a file in which a stream has appeared.
        with contextlib.suppress(av.FFmpegError, OSError, IndexError):
            for packet in self._container.demux(*streams):
                if packet.pos is not None and not streams:
                    skipped |= bool(end) and packet.pos - end > _MOST_FRAMING_BYTES
                    end = max(end, packet.pos) + packet.size
                if packet.pts is not None:
                    end_s = float((packet.pts + (packet.duration or 0)) * packet.time_base)
                    self._file_end_s = max(self._file_end_s, end_s)
                if packet.stream is self._stream:
                    self._first_offset = self._first_offset or packet.pos or 0
                    yield packet, skipped or packet.is_corrupt
                    skipped = False

    def _missing_s(self, end_s: float) -> float:
        """Return how far the sound, which ends at `end_s`, falls short of the stated length."""
        stream = self._stream
        if stream.duration and (self._format in _STATED_LENGTH or self._states_mp3_length()):
            return float(((stream.start_time or 0) + stream.duration) * stream.time_base) - end_s
        if self._format not in _STATED_FILE_LENGTH:
            return 0.0
        if tag := _DURATION_TAG.fullmatch(stream.metadata.get("DURATION", "")):
            return 3600 * int(tag[1]) + 60 * int(tag[2]) + float(tag[3]) - end_s
        if self._file_end_s - end_s > _INTERLEAVE_S:  # the sound ended before the file did
            return 0.0
        return float((self._container.duration or 0) / av.time_base) - self._file_end_s

    def _states_mp3_length(self) -> bool:
        if self._format != "mp3":
            return False
        start = max(self._first_offset - _MP3_LONGEST_FRAME_BYTES, 0)
        with ByteRange(self._path, range(start, self._first_offset)) as before:
            return bool(_MP3_FRAME_COUNT.search(before.read()))


def _default_track(container: Any) -> Any:
    if not container.streams.audio:
        raise NoSoundError if container.streams.video else UnreadableError
    # An iPhone's spatial track, which FFmpeg cannot decode, stands beside a plain one.
    tracks = [track for track in container.streams.audio if track.codec_context]
    if not tracks:
        raise UnreadableError
    return max(
        tracks,
        key=lambda track: (
            bool(track.codec_context.sample_rate),  # a broadcast may list a track that is empty
            bool(track.disposition & track.disposition.default),
        ),
    )


def _is_wav(file: ByteRange) -> bool:
    head = file.read(12) or b""
    file.seek(0)
    return head[8:] == b"WAVE"
