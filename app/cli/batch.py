"""What the commands that take several files share: the loop, its messages and its status."""

import contextlib
import io
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Generator
from functools import partial
from pathlib import Path
from typing import TextIO

from app.cli.outputs import check_output, check_pattern, output_paths
from app.errors import UserError, complain, discard_output, is_closed_pipe

# It is given a sound file, the file to write for it if -o names one, and the flags. It prints its
# results and may raise UserError. Other processes look it up by name, so it is a module's function.
Report = Callable[[str, Path | None, Namespace], None]


class _OutputError(Exception):
    """Standard output takes no more. That is no fault of the file being read."""

    def __init__(self, cause: OSError) -> None:
        self.cause = cause


class _Output(io.TextIOBase):
    """Standard output. If it is `optional`, a closed pipe only loses what is printed."""

    def __init__(self, stream: TextIO, *, optional: bool) -> None:
        self._stream = stream
        self._optional = optional

    def write(self, text: str) -> int:
        self._attempt(self._stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def close(self) -> None:
        """The stream is only borrowed."""

    def _attempt(self, step: Callable[..., object], *arguments: str) -> None:
        try:
            step(*arguments)
        except OSError as error:
            discard_output(self._stream)
            if not (self._optional and is_closed_pipe(error)):
                raise _OutputError(error) from None


def run_batch(report: Report, args: Namespace, *, header: str | None = None) -> int:
    """Report on each of `args.files`, `args.jobs` at a time, and return the exit status.

    One file's failure does not stop the others. Nor does a reader that closes the pipe, such as
    `head`, while there are files to write.
    """
    pattern: Path | None = getattr(args, "output", None)
    outputs: list[Path | None] = [None] * len(args.files)
    if pattern:
        check_pattern(args.files, pattern)
        outputs = [*output_paths(args.files, pattern)]
    status = 0
    try:
        with contextlib.redirect_stdout(_Output(sys.stdout, optional=pattern is not None)):
            if header:
                print(header, flush=True)
            with contextlib.closing(_successes(report, outputs, args)) as successes:
                for succeeded in successes:
                    status |= not succeeded
                    sys.stdout.flush()
    except _OutputError as error:
        if not is_closed_pipe(error.cause):
            raise error.cause from None
    return status


def _successes(
    report: Report, outputs: list[Path | None], args: Namespace
) -> Generator[bool, None, None]:
    """Yield for each file, after its output, whether it succeeded."""
    attempt = partial(_attempt, report, outputs, args)
    jobs = min(args.jobs or _core_count(), len(args.files))
    if jobs == 1:
        yield from map(attempt, range(len(args.files)))
    else:
        from app.cli.workers import in_parallel  # one file should not wait for this to load

        yield from in_parallel(attempt, args.files, jobs)


def _attempt(report: Report, outputs: list[Path | None], args: Namespace, index: int) -> bool:
    path, output = args.files[index], outputs[index]
    try:
        if output:
            check_output(output, args.files)
        report(path, output, args)
        return True
    except _OutputError:
        raise
    except UserError as error:
        complain(error)
    except Exception as error:
        from app.log import log_fault

        complain(f"{path}: {log_fault(error)}")
    return False


def _core_count() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
