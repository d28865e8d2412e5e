"""The command line: one module a command, each importing only what its own job needs."""

from app.cli.entry import main

__all__ = ["main"]
