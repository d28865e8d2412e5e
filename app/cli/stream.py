"""Streaming a file, with progress on a terminal."""

import sys
from collections.abc import Iterator

import numpy as np

from app.audio.files.reader import SoundFile
from app.errors import complain
from dspcore import Analyzer, Frame, channels
from dspcore.arrays import MAX_SAMPLE, FloatArray

_PROGRESS_FROM_S = 30.0  # shorter sounds are done before progress could be read
_ERASE_LINE = "\r\x1b[K"


class Progress:
    """One line on stderr that rewrites itself, if that is a terminal."""

    def __init__(self, verb: str) -> None:
        self._verb = verb
        self._line = ""

    def show(self, share: float) -> None:
        line = f"{min(share, 1):4.0%} {self._verb}"
        if line != self._line and sys.stderr.isatty():
            print(line, end="\r", file=sys.stderr, flush=True)
            self._line = line

    def erase(self) -> None:
        if self._line:
            print(_ERASE_LINE, end="", file=sys.stderr, flush=True)
            self._line = ""


def file_blocks(
    sound: SoundFile, progress: Progress, start: int, end: int | None, *, quiet: bool = False
) -> Iterator[FloatArray]:
    """Yield a newly opened file from `start` to `end`; then, unless `quiet`, tell its faults."""
    if start:
        sound.seek(start)
    wanted = min(sound.length, end or sound.length) - start
    count = invalid = 0
    try:
        for block in sound.blocks():
            if wanted > _PROGRESS_FROM_S * sound.rate_hz:
                progress.show(count / wanted)
            block = block[: end and end - start - count]
            count += len(block)
            invalid += block.size - int(np.count_nonzero(np.abs(block) <= MAX_SAMPLE))
            yield block
            if start + count == end:
                break
    finally:
        progress.erase()
    if quiet:
        return
    if sound.damage and start + count != end:
        complain(f"{sound.damage} (stopped after {(start + count) / sound.rate_hz:.2f} s)")
    elif invalid:
        complain(
            f"{sound.path}: {invalid} samples are NaN, infinite or over {MAX_SAMPLE:g} times "
            "full scale, and were read as silence; export it again with full scale at 1"
        )


def loudest_channel(sound: SoundFile, start: int, end: int | None) -> int:
    """Return one channel, counting from 1, for the whole span: a change would be a click."""
    if sound.channels == 1:
        return 1
    with SoundFile(sound.path) as again:
        progress = Progress("searched for the loudest channel")
        return channels.loudest_channel(file_blocks(again, progress, start, end, quiet=True))


def file_frames(
    sound: SoundFile, analyzer: Analyzer, start: int = 0, end: int | None = None
) -> Iterator[Frame]:
    """Yield the frames from `start` to `end`, at least one, in constant memory."""
    progress, count = Progress("analysed"), 0
    for block in file_blocks(sound, progress, start, end):
        frames = analyzer.process(block)
        progress.erase()  # results may go to the same terminal
        count += len(block)
        yield from frames
    if count < analyzer.hop:
        yield from analyzer.process(np.zeros((analyzer.hop - count, sound.channels)))
