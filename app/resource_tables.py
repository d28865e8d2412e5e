"""The files under resources/, and the instrument and temperament tables among them."""

import re
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from app.storage import with_plain_minus
from dspcore.music.notes import parse_note
from dspcore.music.temperaments import Scale, parse_pitch
from dspcore.music.tuning import Tuning

_PACKAGE = Path(__file__).parent
# A wheel carries the folder inside the package; a checkout has it beside.
RESOURCES = next(p for p in (_PACKAGE / "resources", _PACKAGE.parent / "resources") if p.is_dir())

CHROMATIC = "chromatic"
PIANO = "stretched-piano"  # a tuning of one's own may well be called "piano"
REEDS = "beating-reeds"  # chromatic, with the beat shown
MAX_STRINGS = 12
MAX_OFFSET_CENTS = 50  # further off, a string is another note


def read_table(name: str) -> dict[str, Any]:
    return tomllib.loads((RESOURCES / f"{name}.toml").read_text(encoding="utf-8"))


def find_name(text: str, names: Iterable[str]) -> str | None:
    """Find a name whatever its case and punctuation: "Flat top" is flat-top."""
    return next((n for n in names if _letters(n) == _letters(text)), None)


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


class OpenString(NamedTuple):
    midi: int
    flat: bool | None  # how its accidental is written, if it has one
    offset_cents: float


def parse_tuning(text: str) -> tuple[OpenString, ...]:
    """Read a tuning written as "D2 A2 F#3-14", where the last string is 14 cents flat."""
    words = re.sub(r"\s+(?=[+-])", "", with_plain_minus(text)).replace(",", " ").split()
    if not 0 < len(words) <= MAX_STRINGS:
        raise ValueError(f"a tuning has 1 to {MAX_STRINGS} notes, such as D2 A2 D3 G3 B3 E4")
    return tuple(map(_parse_string, words))


def _parse_string(word: str) -> OpenString:
    name = word[0] + re.split(r"[+-]", word[1:])[0]
    midi, offset = parse_note(name), word[len(name) :] or "+0"
    if not re.fullmatch(r"[+-]\d+(\.\d+)?", offset) or abs(float(offset)) > MAX_OFFSET_CENTS:
        raise ValueError(
            f"“{word}” has no usable offset; write up to {MAX_OFFSET_CENTS} cents: B3-12, E2+3.5"
        )
    return OpenString(midi, None if name[1].isdigit() else name[1] in "b♭", float(offset))


def parse_strings(text: str) -> tuple[int, ...]:
    """Return the MIDI numbers of a tuning."""
    return tuple(string.midi for string in parse_tuning(text))


def with_strings(tuning: Tuning, strings: Sequence[OpenString]) -> Tuning:
    offsets = tuple(string.offset_cents for string in strings)
    midis = tuple(string.midi for string in strings)
    return replace(tuning, strings=midis, string_offsets_cents=offsets if any(offsets) else ())


@cache
def written_strings() -> dict[str, str]:
    return {name: row["strings"] for name, row in read_table("instruments").items()}


@cache
def bowed_instruments() -> set[str]:
    return {name for name, row in read_table("instruments").items() if row.get("bowed")}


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
