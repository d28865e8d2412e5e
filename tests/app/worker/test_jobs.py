import itertools
import threading
from concurrent.futures import Executor, Future

from app.worker.jobs import Jobs, cancellable
from tests.rig import wait_for


class InLine(Executor):
    def submit(self, work, *arguments):
        future = Future()
        try:
            future.set_result(work(*arguments))
        except Exception as error:
            future.set_exception(error)
        return future


def test_results_and_errors_come_only_with_a_poll_and_never_of_a_cancelled_job():
    results, errors = [], []
    jobs = Jobs(errors.append, InLine())
    jobs.submit(lambda: 1, results.append)
    jobs.submit(lambda: 2, results.append).cancel()
    failing = jobs.submit(lambda: 1 / 0, results.append)
    assert (results, errors, failing.is_pending) == ([], [], True)
    jobs.poll()
    assert (results, failing.is_pending) == ([1], False)
    assert [type(error) for error in errors] == [ZeroDivisionError]


def test_endless_work_ends_when_it_is_cancelled():
    errors, started = [], threading.Event()
    jobs = Jobs(errors.append)
    job = jobs.submit(lambda: sum(not started.set() for _ in cancellable(itertools.count())))
    wait_for(started.is_set)
    job.cancel()
    wait_for(job.future.done)
    assert jobs.close(0) and not errors


def test_closing_waits_for_the_jobs_that_a_result_starts():
    results = []
    jobs = Jobs(results.append)
    jobs.submit(lambda: 1, lambda one: jobs.submit(lambda: one + 1, results.append))
    jobs.close(0)
    assert results == [2]


def test_work_that_can_wait_lets_other_work_finish_first():
    done, started, released = [], threading.Event(), threading.Event()
    jobs = Jobs(done.append)

    def patient():
        started.set()
        done.extend(cancellable(["patient"]))

    jobs.submit(lambda: released.wait() and done.append("urgent"))
    jobs.submit(patient, can_wait=True)
    wait_for(started.is_set)
    released.set()
    jobs.close(0)
    assert done == ["urgent", "patient"]
