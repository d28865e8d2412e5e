"""Saving a part of a sound as a WAV file."""

import os
from pathlib import Path

import numpy as np

from app.audio.recording.wav import MAX_DATA_BYTES, WavWriter
from app.audio.sound import Excerpt
from app.errors import UserError, file_error
from app.text_format import band_words


def check_length(excerpt: Excerpt) -> None:
    most = MAX_DATA_BYTES // np.dtype(np.float32).itemsize
    if excerpt.end - excerpt.start > most:
        minutes = most // excerpt.rate_hz // 60
        raise UserError(f"A WAV holds {minutes} minutes of this sound. Select less.")


def save_excerpt(path: Path, excerpt: Excerpt, *, prefers_float: bool) -> str:
    """Return the news that it was saved."""
    if path.suffix.lower() != ".wav":
        raise UserError(f"{path}: not saved; end the name in .wav")
    source = excerpt.sound.path
    try:
        if source and path.exists() and os.path.samefile(path, source):
            raise UserError(f"{path}: it is the file that is open; choose another name")
        seconds = _write(path, excerpt, prefers_float=prefers_float)
    except OSError as error:
        raise file_error(path, error) from None
    band = f", {band_words(excerpt.band_hz)}" if excerpt.band_hz else ""
    return f"Saved {path} ({seconds:.2f} s{band})"


def _write(path: Path, excerpt: Excerpt, *, prefers_float: bool) -> float:
    """Return the seconds written. An old file at `path` stays until the new one is whole."""
    # Float where 24 bits would clip, as they would the generator's sums.
    as_float = prefers_float or any(np.abs(block).max(initial=0) > 1 for block in excerpt.blocks())
    writer = WavWriter(path, excerpt.rate_hz, 1, as_float=as_float)
    try:
        try:
            for block in excerpt.blocks():
                writer.write(block.astype(np.float32)[:, np.newaxis])
        finally:
            writer.close()
        writer.path.replace(path)
    except (OSError, UserError):
        writer.path.unlink(missing_ok=True)
        raise
    return writer.data_bytes / writer.sample_bytes / excerpt.rate_hz
