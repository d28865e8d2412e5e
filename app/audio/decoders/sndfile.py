"""WAV, AIFF, FLAC, Ogg and CAF, through libsndfile."""

import numpy as np
import soundfile

from app.audio.decoders import CUT_SHORT, UnreadableError, open_descriptor
from dspcore.arrays import FloatArray

_UNKNOWN_LENGTH = 2**62  # libsndfile reports the largest 64-bit count for a stream of no length
_LAST_PAGE = 255 * 4096  # the most samples on an Ogg page; a seek into Vorbis's last one misses
_SKIP_VALUES = 2**17


class _Sequential(soundfile.SoundFile):  # type: ignore[misc]
    """Claims not to be seekable, because soundfile otherwise seeks after every read."""

    def seekable(self) -> bool:
        return False


class SndfileDecoder:
    def __init__(self, path: str) -> None:
        self._path = path
        self._file = self._open()
        self.rate_hz: int = self._file.samplerate
        self.channels: int = self._file.channels
        self.length: int = self._file.frames
        self.damage: str | None = None
        # It seeks in MP3 inexactly, and stops early in one whose header gives no length.
        if self._file.subtype.startswith("MPEG") or self.length >= _UNKNOWN_LENGTH:
            self.close()
            raise UnreadableError

    def read(self, count: int) -> FloatArray:
        # A decoder that fails has often filled part of the block. NaN marks where it stopped.
        block: FloatArray = np.full((count, self.channels), np.nan)
        try:
            filled = len(self._file.read(out=block))
        except soundfile.SoundFileError:
            self.damage = CUT_SHORT
            filled = int(np.count_nonzero(~np.isnan(block[:, 0])))
        return block[:filled]

    def seek(self, position: int) -> None:
        fresh = self._open()  # some codecs cannot seek backwards, and errors persist
        self._file.close()
        self._file, self.damage = fresh, None
        start = position = min(position, self.length)
        if not soundfile.SoundFile.seekable(fresh):
            start = 0
        elif fresh.subtype == "VORBIS":
            start = max(min(position, self.length - _LAST_PAGE), 0)
        try:
            if start:
                fresh.seek(start)
        except soundfile.SoundFileError:
            raise UnreadableError from None
        step = max(_SKIP_VALUES // self.channels, 1)
        for skipped in range(start, position, step):
            self.read(min(step, position - skipped))

    def close(self) -> None:
        self._file.close()

    def _open(self) -> _Sequential:
        try:
            return _Sequential(open_descriptor(self._path))
        except soundfile.SoundFileError:
            raise UnreadableError from None
