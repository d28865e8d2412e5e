"""Reading a Scala scale file."""

from pathlib import Path

from app.errors import UserError
from app.storage import read_text
from dspcore.music.temperaments import Scale, parse_scala

LIMIT_BYTES = 1 << 20  # hundreds of times the longest scale


def read_scala(path: Path) -> Scale:
    try:
        return parse_scala(read_text(path, limit_bytes=LIMIT_BYTES), default_name=path.stem)
    except ValueError as error:
        raise UserError(f"{path}: {error}") from None
