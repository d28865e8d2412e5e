"""The files under resources/, and the instrument and temperament tables among them."""

import re
import tomllib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from dspcore.music.notes import parse_note
from dspcore.music.temperaments import Scale, parse_pitch

_PACKAGE = Path(__file__).parent
# A wheel carries the folder inside the package; a checkout has it beside.
RESOURCES = next(p for p in (_PACKAGE / "resources", _PACKAGE.parent / "resources") if p.is_dir())

CHROMATIC = "chromatic"
PIANO = "stretched-piano"  # a tuning of one's own may well be called "piano"
MAX_STRINGS = 12


def read_table(name: str) -> dict[str, Any]:
    return tomllib.loads((RESOURCES / f"{name}.toml").read_text(encoding="utf-8"))


def find_name(text: str, names: Iterable[str]) -> str | None:
    """Find a name whatever its case and punctuation: "Flat top" is flat-top."""
    return next((n for n in names if _letters(n) == _letters(text)), None)


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


def parse_strings(text: str) -> tuple[int, ...]:
    """Return the MIDI numbers of a tuning written as "D2 A2 D3"."""
    names = text.replace(",", " ").split()
    if not 0 < len(names) <= MAX_STRINGS:
        raise ValueError(f"a tuning has 1 to {MAX_STRINGS} notes, such as D2 A2 D3 G3 B3 E4")
    return tuple(map(parse_note, names))


def spellings(text: str) -> tuple[tuple[int, bool], ...]:
    """Return the strings that a tuning writes with an accidental, and whether that is a flat."""
    names = text.replace(",", " ").split()
    return tuple((parse_note(name), name[1] in "b♭") for name in names if not name[1].isdigit())


@cache
def written_strings() -> dict[str, str]:
    return {name: row["strings"] for name, row in read_table("instruments").items()}


@cache
def instruments() -> dict[str, tuple[str, tuple[int, ...]]]:
    """Return each instrument's title and open strings, by its command-line name."""
    rows = read_table("instruments")
    return {CHROMATIC: ("Chromatic", ())} | {
        name: (row["title"], parse_strings(row["strings"])) for name, row in rows.items()
    }


@cache
def temperaments() -> dict[str, Scale]:
    return {
        name: Scale(row["title"], tuple(map(parse_pitch, row["pitches"].split())))
        for name, row in read_table("temperaments").items()
    }
