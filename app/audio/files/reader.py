"""Reading sound files in blocks, whatever their name says and however long they are."""

import contextlib
import os
import stat
from collections.abc import Iterator
from typing import Self

import numpy as np

from app.audio.files import containers
from app.audio.files.changes import FileWatch
from app.audio.files.containers.layout import Layout
from app.audio.files.decoders import Decoder, FormatChangedError, NoSoundError, UnreadableError
from app.audio.files.decoders.sndfile import SndfileDecoder
from app.errors import UserError, file_error
from dspcore.arrays import RATE_RANGE_HZ, FloatArray

# Used only for a file dialog's filter. A file's format is detected from its content.
SOUND_SUFFIXES = (
    *("wav", "aif", "aiff", "aifc", "flac", "ogg", "oga", "opus", "caf", "mp3", "m4a", "aac"),
    *("amr", "wma", "mp4", "m4v", "mov", "qta", "3gp", "webm", "mkv", "mka", "avi"),
    *("wmv", "flv", "ts", "mts", "m2ts", "mpg", "w64", "wv"),
)
_BLOCK_VALUES = 2**17  # a megabyte at a time, whatever the channel count
_CONVERT = "convert it with: ffmpeg -i FILE out.wav"
_MAGIC_NUMBERS = (
    b"RIFF",
    b"RIFX",
    b"RF64",
    b"FORM",
    b"fLaC",
    b"OggS",
    b"caff",
    b"ID3",
    b"\x1aE\xdf",
)


class SoundFile:
    """An open sound file. Raises UserError, naming the file, for whatever cannot be read."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._seek_failed = False
        if path == "-" and not os.path.exists(path):
            raise UserError("-: standard input is not read; save the sound as a file and name that")
        try:
            if not stat.S_ISREG(os.stat(path).st_mode):
                kind = "a folder" if os.path.isdir(path) else "not a regular file"
                raise UserError(f"{path}: it is {kind}; name a sound file")
            self.watch = FileWatch(path)
            self._decoder = _open(path)
        except OSError as error:
            raise file_error(path, error) from None
        self.rate_hz = self._decoder.rate_hz
        self.channels = self._decoder.channels
        low, high = RATE_RANGE_HZ
        if not self.length:
            self._refuse("it holds no sound; record or export it again")
        if not low <= self.rate_hz <= high:
            self._refuse(
                f"its rate of {self.rate_hz} Hz is outside {low} to {high} Hz; "
                "resample it with: ffmpeg -i FILE -ar 48000 out.wav"
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def length(self) -> int:
        """In samples. A compressed file's may be off by some frames until its end is read."""
        return self._decoder.length

    @property
    def duration_s(self) -> float:
        return self.length / self.rate_hz

    @property
    def damage(self) -> str | None:
        """What was wrong with the file, once reading has ended."""
        if self._seek_failed:
            return f"{self.path}: it is damaged or cut short there; try an earlier time"
        return self._decoder.damage and f"{self.path}: {self._decoder.damage}"

    def close(self) -> None:
        self._decoder.close()

    def check_channel(self, channel: int | None) -> None:
        if channel and channel > self.channels:
            self._refuse(f"it has no channel {channel}; use --channel 1 to {self.channels}")

    def seek(self, position: int) -> None:
        self.watch.check(must_exist=True)  # a decoder seeks by opening the file again
        self._seek_failed = False
        try:
            self._decoder.seek(position)
        except FormatChangedError:
            raise self.watch.changed_error() from None
        except (UnreadableError, OSError):
            if self._continue_with_ffmpeg(position) and self.length > position:
                return
            self._seek_failed = True
            raise UserError(self.damage) from None

    def read(self, count: int) -> FloatArray:
        """Return up to `count` samples shaped (count, channels); fewer at the end."""
        decoder = self._decoder
        try:
            block = decoder.read(count)
        except (UnreadableError, OSError):
            self.watch.check(must_exist=True)
            raise UserError(f"{self.path}: reading it failed; check the disk, and retry") from None
        self.watch.check(must_exist=False)  # afterwards, so that it covers all of the block
        failed_at = decoder.failed_at if isinstance(decoder, SndfileDecoder) else None
        if failed_at is not None and self._continue_with_ffmpeg(failed_at):
            return np.concatenate([block, self._decoder.read(count - len(block))])
        return block

    def blocks(self) -> Iterator[FloatArray]:
        """Yield the rest of the file."""
        empty = True
        while not self.damage:
            block = self.read(max(1, _BLOCK_VALUES // self.channels))
            if not len(block):
                break
            empty = False
            yield block
        if empty:
            raise UserError(f"{self.path}: it is damaged or cut short; get a whole copy")

    def _continue_with_ffmpeg(self, position: int) -> bool:
        """libsndfile stops at damage in a FLAC, and FFmpeg reads on. Return whether it can."""
        if not isinstance(self._decoder, SndfileDecoder):
            return False
        try:
            decoder = _open_with_ffmpeg(self.path, Layout(has_holes=True))
            if (decoder.rate_hz, decoder.channels) != (self.rate_hz, self.channels):
                return False
            decoder.seek(position)
        except (UnreadableError, UserError, OSError):
            return False
        self._decoder.close()
        self._decoder = decoder
        return True

    def _refuse(self, reason: str) -> None:
        self.close()
        raise UserError(f"{self.path}: {reason}")


def _open(path: str) -> Decoder:
    with open(path, "rb") as file:
        head = file.read(36)
    if not head:
        raise UserError(f"{path}: the file is empty; record or export it again")
    layout = containers.inspect(path)
    if not layout.needs_ffmpeg:
        with contextlib.suppress(UnreadableError):
            return SndfileDecoder(path, layout)
    try:
        return _open_with_ffmpeg(path, layout)
    except NoSoundError:
        reason = "it is a video with no sound; choose one that was recorded with sound"
    except UnreadableError:
        reason = _why_unreadable(head)
    raise UserError(f"{path}: {reason}")


def _open_with_ffmpeg(path: str, layout: Layout) -> Decoder:
    try:
        from app.audio.files.decoders.ffmpeg import FFmpegDecoder  # slow to load, and seldom needed
    except ImportError as error:
        reason = f"reading it needs PyAV, which did not load ({error}); install it, or {_CONVERT}"
        raise UserError(f"{path}: {reason}") from None
    return FFmpegDecoder(path, layout)


def _why_unreadable(head: bytes) -> str:
    if head[8:16] == b"WAVEfmt " and 32 < (bits := int.from_bytes(head[34:], "little")) < 64:
        return f"{bits}-bit integer WAV cannot be read; export it with 32 bits or fewer"
    if head.startswith(_MAGIC_NUMBERS) or head[4:8] == b"ftyp":
        return f"it is damaged, cut short or in a rare encoding; get a whole copy, or {_CONVERT}"
    return "it is not WAV, FLAC, MP3, M4A or any other known sound or video; choose another file"
