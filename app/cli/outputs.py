"""The output files of a command that takes several inputs."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from app.errors import UsageError, UserError
from app.storage import numbered

_NAME = "{name}"
_PAGE_PX = (1600, 900)


def check_pattern(files: Sequence[str], pattern: Path) -> None:
    if len(files) > 1 and _NAME not in str(pattern):
        example = pattern.with_stem(_NAME)
        raise UsageError(f"several files need {_NAME} in the output's name, as in -o '{example}'")


def output_paths(files: Sequence[str], pattern: Path) -> list[Path]:
    """Put each file's name into the pattern. Names that repeat, in any case, are numbered."""
    plain = [Path(str(pattern).replace(_NAME, Path(path).stem)) for path in files]
    reserved, outputs = {str(path).casefold() for path in plain}, []
    given: set[str] = set()
    for path in plain:
        if str(path).casefold() in given:
            path = next(name for name in numbered(path) if str(name).casefold() not in reserved)
        for names in (reserved, given):
            names.add(str(path).casefold())
        outputs.append(path)
    return outputs


def check_output(output: Path, files: Sequence[str]) -> None:
    """Refuse, before the work is done, an output that cannot or must not be written."""
    if (identity := _identity(output)) and identity in map(_identity, files):
        raise UserError(f"{output}: it is one of the sound files; choose another name")
    if not os.path.isdir(output.parent):
        raise UserError(f"{output}: its folder does not exist; make it, or choose another")


def page_size(least_aspect: float) -> tuple[int, int]:
    """Return the pixels of a report, whose height must be at least this share of its width."""
    width, height = _PAGE_PX
    return width, max(height, round(width * least_aspect))


@contextmanager
def importing_qt(output: Path) -> Iterator[None]:
    """Only a picture needs Qt, so the commands import it late, inside this."""
    try:
        yield
    except ImportError as error:
        raise UserError(f"{output}: Qt did not load ({error}); install that library") from None


def _identity(path: str | Path) -> tuple[int, int] | None:
    """Return what is the same for every name of one file."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_dev, status.st_ino
