"""Working on files in several processes, with the output that one process would have given.

A worker sends what it prints to the main process. That prints the output of the earliest
unfinished file at once, and keeps that of later files on disk until their turn.
"""

import contextlib
import io
import multiprocessing
import os
import pickle
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Generator, Sequence
from multiprocessing.connection import wait
from typing import Any, Literal, NamedTuple

from app.errors import UserError, complaint, file_error

_MOST_JOBS = 60  # Windows can wait for 63 handles at once
_MOST_FILES_AHEAD = 128  # each may hold a descriptor, and macOS allows 256
_SPOOL_BYTES = 1 << 16  # of one file's output in memory; more goes to a temporary file
_WRITES_PER_MESSAGE = 64
_STOP_PATIENCE_S = 1.0  # for a worker to remove an output file that it has half written
_DIED = "its process was killed or crashed; if memory is short, use --jobs 1"

Attempt = Callable[[int], bool]  # works on the file of this index, and returns whether it succeeded
StreamName = Literal["stdout", "stderr"]


class _Write(NamedTuple):
    stream: StreamName
    text: str | None  # None is a flush


class _Message(NamedTuple):
    writes: list[_Write]
    succeeded: bool | None = None  # set in a file's last message


def in_parallel(attempt: Attempt, files: Sequence[str], jobs: int) -> Generator[bool, None, None]:
    """Print each file's output in order, and then yield whether the file succeeded."""
    workers = [_Worker(attempt) for _ in range(min(jobs, _MOST_JOBS))]
    results: dict[int, _Result] = {}
    begun = 0
    try:
        for index in range(len(files)):
            while True:
                for worker in workers:
                    if not worker.result and begun < min(len(files), index + _MOST_FILES_AHEAD):
                        results[begun] = worker.begin(begun, files[begun])
                        begun += 1
                results[index].show()
                if results[index].succeeded is not None:
                    break
                busy = {worker.pipe: worker for worker in workers if worker.result}
                for pipe in wait(list(busy)):
                    busy[pipe].receive()
            yield bool(results.pop(index).succeeded)
    finally:
        for worker in workers:
            worker.stop()


class _Result:
    """One file's output, which is held back until `show` is called."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.succeeded: bool | None = None
        self._spool = tempfile.SpooledTemporaryFile(_SPOOL_BYTES)  # noqa: SIM115
        self._held_count = 0

    def add(self, message: _Message) -> None:
        self.succeeded = message.succeeded
        if self._spool.closed:
            _replay(message.writes)
            return
        try:
            pickle.dump(message.writes, self._spool)
            self._spool.flush()
        except OSError as error:
            reason = file_error(error.filename or "the folder for temporary files", error)
            raise UserError(f"{reason}, or use --jobs 1") from None
        self._held_count += 1

    def show(self) -> None:
        if not self._spool.closed:
            with self._spool:
                self._spool.seek(0)
                for _ in range(self._held_count):
                    _replay(pickle.load(self._spool))


def _replay(writes: list[_Write]) -> None:
    for name, text in writes:
        stream = getattr(sys, name)
        # As in `complain`, a terminal that is gone does not stop the work.
        with contextlib.suppress(OSError):
            if text is None:
                stream.flush()
            else:
                stream.write(text)


class _Worker:
    """The main process's side of a worker. One that dies is replaced for the next file."""

    def __init__(self, attempt: Attempt) -> None:
        self.result: _Result | None = None  # of the file that it is working on
        self.pipe: Any = None
        self._attempt = attempt
        self._process: Any = None

    def begin(self, index: int, path: str) -> _Result:
        if not (self._process and self._process.is_alive()):
            self._start()
        with contextlib.suppress(OSError):  # it has just died, which `receive` will report
            self.pipe.send(index)
        self.result = _Result(path)
        return self.result

    def receive(self) -> None:
        assert self.result
        try:
            message = self.pipe.recv()
        except (EOFError, OSError):
            self.stop()
            line = complaint(f"{self.result.path}: {_DIED}")
            message = _Message([_Write("stderr", line)], succeeded=False)
        self.result.add(message)
        if message.succeeded is not None:
            self.result = None

    def stop(self) -> None:
        if self._process:
            self._process.terminate()
            self._process.join(_STOP_PATIENCE_S)
            self._process.kill()
            self._process.join()

    def _start(self) -> None:
        context: Any = multiprocessing.get_context("fork" if _can_fork() else "spawn")
        self.pipe, theirs = context.Pipe()
        arguments = (self._attempt, theirs, sys.stderr.isatty())
        process = context.Process(target=_serve, args=arguments, daemon=True)
        try:
            with theirs:
                process.start()
        except OSError as error:
            raise UserError(f"no process could be started ({error}); use --jobs 1") from None
        self._process = process


def _can_fork() -> bool:
    """A fork saves loading Python and numpy again, but is safe only on Linux with one thread."""
    try:
        return sys.platform == "linux" and len(os.listdir("/proc/self/task")) == 1
    except OSError:
        return False


def _serve(attempt: Attempt, pipe: Any, is_terminal: bool) -> None:
    """A worker's whole life. Ctrl+C is left to the main process, which then terminates it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    threading.Thread(target=_end_with_parent, daemon=True).start()
    writes: list[_Write] = []

    def send(succeeded: bool | None = None) -> None:
        try:
            pipe.send(_Message(writes, succeeded))
        except OSError:  # the main process is gone
            sys.exit(1)
        writes.clear()

    def record(write: _Write) -> None:
        writes.append(write)
        if write.text is None or len(writes) >= _WRITES_PER_MESSAGE:
            send()

    with (
        contextlib.redirect_stdout(_RecordedStream("stdout", record, is_terminal=False)),
        contextlib.redirect_stderr(_RecordedStream("stderr", record, is_terminal=is_terminal)),
        contextlib.suppress(EOFError, OSError),
    ):
        while True:
            send(attempt(pipe.recv()))


def _end_with_parent() -> None:
    """A main process that is killed cannot stop its workers."""
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(_STOP_PATIENCE_S)
    os._exit(1)  # a decoder's callback has swallowed the exit


class _RecordedStream(io.TextIOBase):
    def __init__(
        self, name: StreamName, record: Callable[[_Write], None], *, is_terminal: bool
    ) -> None:
        self._name = name
        self._record = record
        self._is_terminal = is_terminal

    def write(self, text: str) -> int:
        self._record(_Write(self._name, text))
        return len(text)

    def flush(self) -> None:
        self._record(_Write(self._name, None))

    def isatty(self) -> bool:
        return self._is_terminal

    def close(self) -> None:
        """There is nothing to close or to flush."""
