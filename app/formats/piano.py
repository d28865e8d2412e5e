"""A saved piano: its versioned JSON file, and its table as CSV."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from app.errors import UserError
from app.storage import read_text
from dspcore.music.notes import cents_between, midi_to_hz, note_name, parse_note
from dspcore.music.stretch import KEYS, STRETCH_RANGE_PERCENT, Stretch
from dspcore.music.tuning import Tuning

FORMAT_VERSION = 1
LONGEST_NAME = 60
CSV_HEADER = (
    "midi,note,target_hz,target_cents,curve_inharmonicity,"
    "measured_hz,measured_cents,measured_inharmonicity"
)
_LIMIT_BYTES = 1 << 20
_B_RANGE = (1e-9, 1.0)
_HZ_RANGE = (1.0, 20000.0)
_CENTS_RANGE = (-1200.0, 1200.0)


@dataclass(frozen=True)
class Key:
    """How a key was last measured."""

    hz: float
    inharmonicity: float | None = None  # as it would be with the string at pitch


@dataclass(frozen=True)
class Piano:
    name: str
    keys: Mapping[int, Key] = field(default_factory=dict)  # by MIDI number
    stretch: Stretch | None = None  # None until the first notes have been measured
    stretch_percent: float = 100.0


def piano_json(piano: Piano) -> bytes:
    """The targets themselves are stored, so that no later fit or release can move them."""
    stretch = piano.stretch
    stored = {
        "version": FORMAT_VERSION,
        "name": piano.name,
        "stretch_percent": piano.stretch_percent,
        "curve": stretch and {"inharmonicity": stretch.inharmonicity, "cents": stretch.cents},
        "keys": {note_name(midi): vars(key) for midi, key in sorted(piano.keys.items())},
    }
    return json.dumps(stored, indent=2).encode() + b"\n"


def read_piano(path: Path) -> Piano:
    try:
        stored = json.loads(read_text(path, limit_bytes=_LIMIT_BYTES))
        if stored["version"] > FORMAT_VERSION:
            raise UserError(f"{path}: this piano was saved by a newer Tonescope; update to use it")
        return _piano(stored)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise UserError(
            f"{path}: it is damaged, or not a saved piano; restore it from a backup or remove it"
        ) from None


def _piano(stored: Any) -> Piano:
    name = stored["name"].strip()
    curve = stored["curve"]
    stretch = None
    if curve is not None:
        stretch = Stretch(
            tuple(_within(b, _B_RANGE) for b in curve["inharmonicity"]),
            tuple(_within(cents, _CENTS_RANGE) for cents in curve["cents"]),
        )
    keys = {
        parse_note(note): Key(
            _within(key["hz"], _HZ_RANGE),
            None if key["inharmonicity"] is None else _within(key["inharmonicity"], _B_RANGE),
        )
        for note, key in stored["keys"].items()
    }
    if not 0 < len(name) <= LONGEST_NAME or not set(keys) <= set(KEYS):
        raise ValueError
    return Piano(name, keys, stretch, _within(stored["stretch_percent"], STRETCH_RANGE_PERCENT))


def _within(value: float, bounds: tuple[float, float]) -> float:
    if not bounds[0] <= value <= bounds[1]:
        raise ValueError
    return float(value)


def from_equal_cents(hz: float, midi: int, tuning: Tuning) -> float:
    """Return how far `hz` is from the equal-tempered key, as the graph and its table count."""
    return cents_between(hz, midi_to_hz(midi, a4_hz=tuning.a4_hz))


def piano_csv(piano: Piano, tuning: Tuning) -> bytes:
    """One row a key. What was not measured is left empty."""

    def pitch(hz: float, midi: int) -> str:
        return f"{hz:.4f},{round(from_equal_cents(hz, midi, tuning), 2) + 0.0:.2f}"

    def stiffness(b: float | None) -> str:
        return f"{b:.{3 - math.floor(math.log10(b))}f}" if b else ""

    lines = [CSV_HEADER]
    for midi in KEYS:
        key = piano.keys.get(midi)
        curve = stiffness(piano.stretch.b(midi) if piano.stretch else None)
        measured = f"{pitch(key.hz, midi)},{stiffness(key.inharmonicity)}" if key else ",,"
        target = pitch(tuning.note_hz(midi), midi)
        lines.append(f"{midi},{note_name(midi)},{target},{curve},{measured}")
    return "".join(f"{line}\n" for line in lines).encode()
