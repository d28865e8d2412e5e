"""WAV, AIFF, FLAC and CAF, through libsndfile."""

import contextlib
import os

import numpy as np
import soundfile

from app.audio.files.containers.layout import Layout
from app.audio.files.decoders import CUT_SHORT, FormatChangedError, UnreadableError
from app.audio.files.decoders.byte_range import ByteRange
from dspcore.arrays import FloatArray

_UNKNOWN_LENGTH = 2**62  # libsndfile reports the largest 64-bit count for a stream of no length
_SKIP_VALUES = 2**17
_BIG_ENDIAN_FORMATS = ("AIFF", "CAF")  # unless the header says otherwise


class _Sequential(soundfile.SoundFile):  # type: ignore[misc]
    """Claims not to be seekable, because soundfile otherwise seeks after every read."""

    def seekable(self) -> bool:
        return False


def _format(file: _Sequential) -> tuple[int, int, str]:
    return file.samplerate, file.channels, file.subtype


class SndfileDecoder:
    def __init__(self, path: str, layout: Layout) -> None:
        self._path = path
        self._layout = layout
        self._opened = contextlib.ExitStack()
        self._file = self._open()
        self._format = _format(self._file)
        self.rate_hz: int = self._file.samplerate
        self.channels: int = self._file.channels
        self.length: int = self._file.frames
        self.damage: str | None = None
        self._position = 0
        # It seeks in MP3 inexactly, and stops early in one whose header gives no length.
        if self._file.subtype.startswith("MPEG") or self.length >= _UNKNOWN_LENGTH:
            self.close()
            raise UnreadableError

    @property
    def failed_at(self) -> int | None:
        """The sample at which decoding stopped, if that was before the stated end."""
        return self._position if self.damage and self._position < self.length else None

    def read(self, count: int) -> FloatArray:
        # A decoder that fails has often filled part of the block. NaN marks where it stopped.
        block: FloatArray = np.full((count, self.channels), np.nan)
        try:
            filled = len(self._file.read(out=block[: self.length - self._position]))
        except soundfile.SoundFileError:
            filled = int(np.count_nonzero(~np.isnan(block[:, 0])))
        self._position += filled
        if filled < count and (self._position < self.length or self._layout.is_cut):
            self.damage = CUT_SHORT
        return block[:filled]

    def seek(self, position: int) -> None:
        self.close()  # some codecs cannot seek backwards, and errors persist
        self._file = self._open()
        self.damage = None
        if _format(self._file) != self._format:
            raise FormatChangedError
        position = min(position, self.length)
        self._position = position if soundfile.SoundFile.seekable(self._file) else 0
        try:
            if self._position:
                self._file.seek(self._position)
        except soundfile.SoundFileError:
            raise UnreadableError from None
        step = max(_SKIP_VALUES // self.channels, 1)
        for skipped in range(self._position, position, step):
            self.read(min(step, position - skipped))

    def close(self) -> None:
        self._opened.close()

    def _open(self) -> _Sequential:
        """Open by descriptor, so that the name's suffix and encoding do not matter."""
        descriptor = os.open(self._path, os.O_RDONLY | getattr(os, "O_BINARY", 0))
        try:
            file: _Sequential = self._opened.enter_context(_Sequential(descriptor))
            samples = self._layout.samples
            return self._open_raw(file, samples) if samples and not self._layout.is_cut else file
        except (soundfile.SoundFileError, ValueError):
            self.close()
            raise UnreadableError from None

    def _open_raw(self, header: _Sequential, samples: range) -> _Sequential:
        """Read all of `samples` in the header's encoding. Raises ValueError if it is compressed."""
        usual = "BIG" if header.format in _BIG_ENDIAN_FORMATS else "LITTLE"
        raw = _Sequential(
            self._opened.enter_context(ByteRange(self._path, samples)),
            "r",
            format="RAW",
            samplerate=header.samplerate,
            channels=header.channels,
            subtype=header.subtype,
            endian=usual if header.endian == "FILE" else header.endian,
        )
        self._opened.callback(raw.close)
        return raw
