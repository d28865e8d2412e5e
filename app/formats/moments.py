"""A captured moment, and its file: a WAV with one more chunk, which says what was heard in it."""

import json
import math
import struct
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from app.errors import UserError, file_error
from dspcore.arrays import RATE_RANGE_HZ, FloatArray
from dspcore.frame import Note
from dspcore.lessons.sound import SHORTEST_S, STEADY_S, Example, Sound
from dspcore.music.notes import SHARP_NAMES

VERSION = 1
_CHUNK = b"tsmo"
_FLOAT = 3  # WAV's format tag
_LIMIT_BYTES = 16 << 20  # over three times a moment at the highest rate
_MOST_NOTES = 24
_LOUDEST = 1e12  # as the analyzer takes it
_EXAMPLE_SIZES = range(4, 2**16 + 1)


@dataclass(frozen=True, eq=False)
class Moment:
    """The sound that the talk is about, and what the analyzer heard at its end."""

    samples: FloatArray
    rate_hz: float
    notes: tuple[Note, ...]
    chord: str | None
    example: Example | None = None

    @property
    def sound(self) -> Sound:
        notes_hz = tuple(note.hz for note in self.notes)
        return Sound(self.samples, self.rate_hz, notes_hz, self.example)


def encode_moment(moment: Moment) -> bytes:
    facts = {
        "version": VERSION,
        "notes": [{key: getattr(n, key) for key in _NOTE_RANGES} for n in moment.notes],
        "chord": moment.chord,
        "example": moment.example and asdict(moment.example),
    }
    rate_hz = round(moment.rate_hz)
    chunks = {
        b"fmt ": struct.pack("<HHIIHHH", _FLOAT, 1, rate_hz, 4 * rate_hz, 4, 32, 0),
        b"fact": struct.pack("<I", len(moment.samples)),
        _CHUNK: json.dumps(facts).encode(),
        b"data": moment.samples.astype("<f4").tobytes(),
    }
    body = b"WAVE" + b"".join(
        name + struct.pack("<I", len(data)) + data + b"\0" * (len(data) % 2)
        for name, data in chunks.items()
    )
    return b"RIFF" + struct.pack("<I", len(body)) + body


def is_moment(path: Path) -> bool:
    """Tell a saved moment from other sound files by its first chunks."""
    try:
        return _CHUNK in _chunks(_read(path, 4096))
    except UserError:
        return False


def read_moment(path: Path) -> Moment:
    data = _read(path, _LIMIT_BYTES + 1)
    chunks = _chunks(data)
    if _CHUNK not in chunks:
        raise UserError(
            f"{path}: it is not a saved moment; play it as a sound file and capture one"
        )
    if len(data) > _LIMIT_BYTES:
        raise UserError(f"{path}: it is over the limit of {_LIMIT_BYTES >> 20} MiB for a moment")
    try:
        facts = json.loads(chunks[_CHUNK])
        if facts["version"] > VERSION:
            raise UserError(f"{path}: a newer Tonescope saved it; upgrade, or capture it again")
        return _moment(facts, chunks)
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError, struct.error):
        raise UserError(f"{path}: the saved moment is damaged; capture and save it again") from None


_NOTE_RANGES = {
    "midi": (0, 150),
    "hz": (1, math.inf),
    "cents": (-4800, 4800),
    "amplitude": (0, _LOUDEST),
}


def _moment(facts: dict[str, Any], chunks: dict[bytes, bytes]) -> Moment:
    """Raise ValueError for anything that `encode_moment` could not have written."""
    tag, channels, rate_hz, _, _, bits = struct.unpack_from("<HHIIHH", chunks[b"fmt "])
    samples = np.frombuffer(chunks[b"data"], "<f4").astype(float)
    samples.flags.writeable = False
    rows, chord, example = facts["notes"], facts["chord"], facts["example"]
    notes = [Note(int(n["midi"]), n["hz"], n["cents"], n["amplitude"]) for n in rows]
    example = None if example is None else Example(int(example["start"]), int(example["size"]))
    margin = STEADY_S * rate_hz
    if not (
        (tag, channels, bits) == (_FLOAT, 1, 32)
        and RATE_RANGE_HZ[0] <= rate_hz <= RATE_RANGE_HZ[1]
        and (len(samples),) == struct.unpack("<I", chunks[b"fact"])
        and len(samples) >= SHORTEST_S * rate_hz
        and np.abs(samples).max() <= _LOUDEST
        and len(notes) <= _MOST_NOTES
        and all(low <= n[key] <= high for n in rows for key, (low, high) in _NOTE_RANGES.items())
        and all(note.hz <= rate_hz / 2 for note in notes)
        and (chord is None or _is_chord(chord))
        and (example is None or example.size in _EXAMPLE_SIZES)
        and (example is None or margin <= example.start <= len(samples) - example.size - margin)
    ):
        raise ValueError("out of range")
    return Moment(samples, rate_hz, tuple(sorted(notes, key=lambda n: n.hz)), chord, example)


def _is_chord(text: object) -> bool:
    if not (isinstance(text, str) and len(text) < 12 and text.isprintable()):
        return False
    return (text[:2] if text[1:2] == "#" else text[:1]) in SHARP_NAMES


def _read(path: Path, most_bytes: int) -> bytes:
    try:
        if path.exists() and not (path.is_file() or path.is_dir()):  # a pipe would wait for ever
            raise UserError(f"{path}: it is not a regular file; choose another")
        with path.open("rb") as file:
            return file.read(most_bytes)
    except OSError as error:
        raise file_error(path, error) from None


def _chunks(data: bytes) -> dict[bytes, bytes]:
    chunks: dict[bytes, bytes] = {}
    position = 12 if data[:4] + data[8:12] == b"RIFFWAVE" else len(data)
    while position + 8 <= len(data) and b"data" not in chunks:
        name, size = struct.unpack_from("<4sI", data, position)
        chunks[name] = data[position + 8 : position + 8 + size]
        position += 8 + size + size % 2
    return chunks
