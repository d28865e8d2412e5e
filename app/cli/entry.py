"""The program's start and end: its standard streams, Ctrl+C, and the exit status."""

import atexit
import contextlib
import gc
import io
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence

from app.errors import (
    UsageError,
    UserError,
    complain,
    discard_output,
    file_error,
    is_closed_pipe,
    native_chatter_hidden,
)

_USAGE_ERROR = 2  # argparse's status
_INTERRUPTED = 130  # the shell's status for Ctrl+C


def main(
    argv: Sequence[str] | None = None, *, on_failure: Callable[[object], None] = complain
) -> int:
    # A second BLAS thread only spins on arrays this small. It must be said before numpy loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Python's last garbage collections would take a seventh of the time of one picture.
    atexit.register(gc.freeze)
    _prepare_streams()
    try:
        with _interrupt_quits_at_once():
            from app.cli.dispatch import load_command

            try:
                command = load_command(sys.argv[1:] if argv is None else argv)
            finally:
                sys.stdout.flush()  # --help exits from here, and its output too may fail
        with native_chatter_hidden():
            status = command()
        sys.stdout.flush()
        return status
    except UserError as error:
        on_failure(error)
        return _USAGE_ERROR if isinstance(error, UsageError) else 1
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        discard_output(sys.stdout)
        if is_closed_pipe(error):  # the reader, such as `head`, has had enough
            return 0
        on_failure(file_error(error.filename or "output", error))
        return 1
    except Exception as error:
        from app.log import log_fault

        on_failure(log_fault(error))
        return 1


def _prepare_streams() -> None:
    if sys.stdout is None:  # closed by the shell; writes to a read-only descriptor fail alike
        sys.stdout = open(os.open(os.devnull, os.O_RDONLY), "w")  # noqa: SIM115
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w", errors="replace")  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):  # file names come out whole in every locale
        sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape")


@contextlib.contextmanager
def _interrupt_quits_at_once() -> Iterator[None]:
    """For imports, which have nothing to clean up and can turn Ctrl+C into an ImportError."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: os._exit(_INTERRUPTED))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
