"""What a file's own structure says about the sound in it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Layout:
    parts: tuple[range, ...] = ()  # the bytes of streams that follow one another; none if only one
    samples: range | None = None  # the bytes of the samples, where the header's count is wrong
    is_cut: bool = False  # the file ends before its structure does
    has_holes: bool = False  # data are missing or damaged before the end
    lacks_packets: bool = False  # of some stream, so a jump in the sound's time stamps is a loss
    needs_ffmpeg: bool = False  # libsndfile would open it, but might not read it whole
