"""The decoders of sound files: libsndfile where it is exact, and FFmpeg for the rest."""

from typing import Protocol

from dspcore.arrays import FloatArray


class UnreadableError(Exception):
    """The decoder cannot open the file, or cannot go to that place in it."""


class NoSoundError(UnreadableError):
    """The file is understood, and has no sound track."""


class FormatChangedError(Exception):
    """The file was opened again for a seek, and has another rate, encoding or channel count."""


class Decoder(Protocol):
    """Reading in blocks, or after a seek, gives the samples of one whole decode."""

    rate_hz: int
    channels: int
    length: int  # may be an estimate until the end has been read
    damage: str | None  # set when the end is reached, if the file was not whole

    def read(self, count: int) -> FloatArray:
        """Return `count` samples shaped (count, channels); fewer at the end."""

    def seek(self, position: int) -> None: ...

    def close(self) -> None: ...


CUT_SHORT = "it is damaged or cut short; only the start was read"
