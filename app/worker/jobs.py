"""Work in the background, on one executor. Results come back to the thread that polls."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

T = TypeVar("T")

# Threads start only when all are busy. There are enough that saving never waits behind the jobs
# that read a whole file: its envelope, its picture, its notes, a selection and an export.
_MOST_THREADS = 8

_REST_S = 0.2  # that a job which can wait leaves free after another, since zooms come in runs
_WAIT_STEP_S = 0.02

_running = threading.local()  # `job` is the one that this thread is doing


class Job:
    """A piece of work, until its result has been delivered."""

    future: Future[Any]

    def __init__(self, then: Callable[[Any], object] | None, must_wait: Callable[[], bool]) -> None:
        self.then = then
        self.must_wait = must_wait  # asked before each step
        self.is_cancelled = False
        self.is_pending = True

    def cancel(self) -> None:
        """Drop its result. The work itself ends at its next step through `cancellable`."""
        self.is_cancelled = True
        self.is_pending = False


def cancellable(steps: Iterable[T]) -> Iterator[T]:
    """Pass on the steps of a job's work, and end that job if it has been cancelled."""
    iterator = iter(steps)
    while not ((job := getattr(_running, "job", None)) and job.is_cancelled):
        if job and job.must_wait():
            time.sleep(_WAIT_STEP_S)
            continue
        try:
            yield next(iterator)
        except StopIteration:
            return
    raise CancelledError


class Jobs:
    """Its public methods belong to one thread, in which `then` and `on_error` are called too."""

    def __init__(
        self, on_error: Callable[[BaseException], object], executor: Executor | None = None
    ) -> None:
        self._on_error = on_error
        self._executor = executor or ThreadPoolExecutor(_MOST_THREADS, "job")
        self._jobs: list[Job] = []
        self._urgent: set[Future[Any]] = set()  # of the running jobs that cannot wait
        self._free_from_s = 0.0

    def submit(
        self,
        work: Callable[[], T],
        then: Callable[[T], object] | None = None,
        *,
        can_wait: bool = False,
    ) -> Job:
        """Start `work`. If it succeeds, a later `poll` gives `then` its result.

        Work that `can_wait` pauses while other jobs run. Python's threads take turns, so it would
        slow them several times over.
        """
        job = Job(then, self._is_busy if can_wait else lambda: False)
        job.future = self._executor.submit(_run, job, work)
        self._jobs.append(job)
        if not can_wait:
            self._urgent.add(job.future)
            job.future.add_done_callback(self._on_urgent_done)
        return job

    def poll(self) -> None:
        """Deliver the results and the errors of the jobs that have ended."""
        while job := next((job for job in self._jobs if job.future.done()), None):
            self._jobs.remove(job)
            job.is_pending = False
            if job.is_cancelled:
                continue
            if error := job.future.exception():
                self._on_error(error)
            elif job.then:
                job.then(job.future.result())

    def finish(self) -> None:
        """Wait for every job that is still wanted, and for those that their results start."""
        while wanted := [job.future for job in self._jobs if not job.is_cancelled]:
            wait(wanted)
            self.poll()

    def close(self, patience_s: float) -> bool:
        """Finish the jobs and end the threads. Return False if a cancelled job still hangs."""
        self.finish()
        self._executor.shutdown(wait=False)
        return not wait([job.future for job in self._jobs], patience_s).not_done

    def _is_busy(self) -> bool:
        return bool(self._urgent) or time.perf_counter() < self._free_from_s

    def _on_urgent_done(self, future: Future[Any]) -> None:
        self._free_from_s = time.perf_counter() + _REST_S
        self._urgent.discard(future)


def _run(job: Job, work: Callable[[], T]) -> T | None:
    _running.job = job
    try:
        return None if job.is_cancelled else work()
    finally:
        _running.job = None
