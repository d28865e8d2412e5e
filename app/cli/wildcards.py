"""Expanding `*.wav` where the shell leaves that to the program, as on Windows."""

import glob
from argparse import Namespace


def expand_wildcards(args: Namespace) -> None:
    if "files" in args:
        args.files = [path for pattern in args.files for path in _matches(pattern)]
    elif getattr(args, "file", None) and len(found := _matches(args.file)) == 1:
        args.file = found[0]


def _matches(pattern: str) -> list[str]:
    """Brackets are ordinary letters in a Windows name. What matches nothing stays as it is."""
    wild = "*" in pattern or "?" in pattern
    return (wild and sorted(glob.glob(pattern.replace("[", "[[]")))) or [pattern]
