"""Running the analyzer over a file, with progress on a terminal."""

import sys
from collections.abc import Iterator

import numpy as np

from app.audio.files import SoundFile
from app.errors import complain
from dspcore import Analyzer, Frame

_PROGRESS_FROM_S = 30.0  # shorter files are done before progress could be read
_ERASE_LINE = "\r\x1b[K"


def file_frames(sound: SoundFile, analyzer: Analyzer) -> Iterator[Frame]:
    """Yield the frames of the rest of `sound`, at least one, in constant memory."""
    show_progress = sys.stderr.isatty() and sound.duration_s > _PROGRESS_FROM_S
    count = invalid = 0
    for block in sound.blocks():
        if show_progress:
            print(f"{count / sound.length:4.0%} analysed", end="\r", file=sys.stderr, flush=True)
        frames = analyzer.process(block)
        if show_progress:  # results go to the same terminal
            print(_ERASE_LINE, end="", file=sys.stderr, flush=True)
        count += len(block)
        invalid += block.size - int(np.isfinite(block).sum())
        yield from frames
    if count < analyzer.hop:
        yield from analyzer.process(np.zeros((analyzer.hop - count, sound.channels)))
    if sound.damage:
        complain(f"{sound.damage} (stopped after {count / sound.rate_hz:.2f} s)")
    elif invalid:
        complain(f"{sound.path}: {invalid} samples are NaN or infinite and were read as silence")
