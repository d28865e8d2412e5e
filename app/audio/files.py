"""Reading sound files in blocks, whatever their name says and however long they are."""

import os
import stat
from collections.abc import Iterator
from typing import Self

import numpy as np
import soundfile

from app.errors import UserError, file_error
from dspcore.analyzer import RATE_RANGE_HZ
from dspcore.arrays import FloatArray

_BLOCK_VALUES = 2**17  # a megabyte at a time, whatever the channel count
_MP3_SOUND_SHARE = 0.95  # the rest of the file may be tags
_CONVERT = "convert it with: ffmpeg -i FILE out.wav"
_UNKNOWN_LENGTH = 2**62  # libsndfile reports the largest 64-bit count for a stream of no length


class SoundFile:
    """An open sound file. Raises UserError, naming the file, for whatever cannot be read."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.damage: str | None = None  # why reading ended early, if it did
        try:
            if not stat.S_ISREG(os.stat(path).st_mode):
                kind = "a folder" if os.path.isdir(path) else "not a regular file"
                raise UserError(f"{path}: it is {kind}; name a sound file")
            with open(path, "rb") as file:
                head = file.read(64)
        except OSError as error:
            raise file_error(path, error) from None
        try:
            self._file = _open_by_content(path)
        except soundfile.SoundFileError as error:
            raise UserError(f"{path}: {_why_unreadable(head, error)}") from None
        self.rate_hz: int = self._file.samplerate
        self.channels: int = self._file.channels
        self.length: int = self._file.frames
        low, high = RATE_RANGE_HZ
        if not self.length:
            self._refuse("it holds no sound; record or export it again")
        if self.length >= _UNKNOWN_LENGTH:
            self._refuse(f"it does not state its length; {_CONVERT}")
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
    def duration_s(self) -> float:
        return self.length / self.rate_hz

    def close(self) -> None:
        self._file.close()

    def check_channel(self, channel: int | None) -> None:
        if channel and channel > self.channels:
            self._refuse(f"it has no channel {channel}; use --channel 1 to {self.channels}")

    def seek(self, position: int) -> None:
        try:
            if self.damage or not self._file.seekable():  # start afresh: the decoder cannot go back
                self._file.close()
                self._file, self.damage = _open_by_content(self.path), None
            if self._file.seekable():
                self._file.seek(min(position, self.length))
            else:
                for start in range(0, position, _BLOCK_VALUES):
                    self.read(min(_BLOCK_VALUES, position - start))
        except (soundfile.SoundFileError, OSError):
            self.damage = f"{self.path}: it is damaged or cut short there; try an earlier time"
            raise UserError(self.damage) from None

    def read(self, count: int) -> FloatArray:
        """Return up to `count` samples shaped (count, channels); fewer at the end or at damage."""
        # A decoder that fails has often filled part of the block. NaN marks where it stopped.
        block: FloatArray = np.full((count, self.channels), np.nan)
        try:
            block = self._file.read(out=block)
        except soundfile.SoundFileError:
            self.damage = f"{self.path}: it is damaged or cut short; only the start was read"
            return block[: np.count_nonzero(~np.isnan(block[:, 0]))]
        if len(block) < count and self._file.format == "MP3":
            # With no length in its header the decoder guesses one, and stops there.
            read_bytes = os.lseek(self._file.name, 0, os.SEEK_CUR)
            if read_bytes < _MP3_SOUND_SHARE * os.fstat(self._file.name).st_size:
                self.damage = f"{self.path}: only its start can be read; {_CONVERT}"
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

    def _refuse(self, reason: str) -> None:
        self.close()
        raise UserError(f"{self.path}: {reason}")


def _open_by_content(path: str) -> soundfile.SoundFile:
    """Open by descriptor: no name, so no extension can mislead and no encoding can fail."""
    return soundfile.SoundFile(os.open(path, os.O_RDONLY | getattr(os, "O_BINARY", 0)))


def _why_unreadable(head: bytes, error: Exception) -> str:
    if not head:
        return "the file is empty; record or export it again"
    if head[4:8] == b"ftyp" or head[:2] in (b"\xff\xf1", b"\xff\xf9"):
        return f"AAC and MP4 sound (.m4a) cannot be read; {_CONVERT}"
    if head[:4] == b"fLaC" and len(head) > 21:
        bits = ((head[20] & 1) << 4 | head[21] >> 4) + 1
        if bits not in (8, 16, 24):
            return f"{bits}-bit FLAC cannot be read; {_CONVERT}"
    if head[:4] == b"RIFF" and head[12:16] == b"fmt ":
        bits = int.from_bytes(head[34:36], "little")
        if bits > 32:
            return f"{bits}-bit integer WAV cannot be read; export it with 32 bits or fewer"
    if head[:4] in (b"RIFF", b"RIFX", b"RF64", b"FORM", b"fLaC", b"OggS"):
        detail = getattr(error, "error_string", "").rstrip(".")
        return f"it is damaged, cut short or in a rare encoding ({detail}); {_CONVERT}"
    return f"it is not WAV, AIFF, FLAC, Ogg or MP3 sound; if it is other sound, {_CONVERT}"
