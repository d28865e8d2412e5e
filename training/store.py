"""Keep slow results on disk, so that an interrupted run goes on where it stopped."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray


@contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """Open a file that takes its name only once it is whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.{os.getpid()}.part")
    try:
        with partial.open("wb") as file:
            yield file
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def kept(path: Path, make: Callable[[], NDArray[Any]]) -> NDArray[Any]:
    """The array at `path`, mapped into memory. It is made first if it is not there."""
    if not path.exists():
        made = make()
        with writing(path) as file:
            np.save(file, made)
    return np.asarray(np.load(path, mmap_mode="r"))
