"""Messages for the user, and the background jobs that end in one."""

import logging
import threading
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from app.errors import NoSoundError, UserError
from app.session.events import Event, connect
from app.worker.jobs import Job, Jobs

T = TypeVar("T")

log = logging.getLogger(__name__)


@dataclass(eq=False)
class Notification:
    text: str
    is_problem: bool = False
    is_withdrawn: bool = False  # the problem's cause has gone


class Notifications:
    """Any thread may call `notify` and `warn`. The rest belongs to the GUI thread."""

    def __init__(self) -> None:
        self.posted = Event()  # there is something to `take`
        self.withdrawn = Event()  # a notification's `is_withdrawn` has become true
        self.sound_began = Event()  # the window emits it when it paints a frame after none
        self._refusals_expired = Event()
        self._waiting: deque[Notification] = deque()
        self.jobs = Jobs(self._report_failure)
        self._gui_thread = threading.current_thread()

    def notify(self, text: str) -> None:
        self._post(Notification(text))

    def warn(self, text: str, *, until: Sequence[Event] = ()) -> None:
        """Report a problem. The first of the events in `until` withdraws it."""
        notification = Notification(text, is_problem=True)

        def withdraw() -> None:
            for event in until:
                event.disconnect(withdraw)
            notification.is_withdrawn = True
            self.withdrawn.emit()

        connect(withdraw, *until)
        self._post(notification)

    def take(self) -> list[Notification]:
        return [self._waiting.popleft() for _ in range(len(self._waiting))]

    def refuse(self, error: UserError) -> None:
        """Say why something was not done, until `expire_refusals` or the sound that it lacked."""
        until = [self._refusals_expired]
        if isinstance(error, NoSoundError):
            until.append(self.sound_began)
        self.warn(str(error), until=until)

    def expire_refusals(self) -> None:
        """Withdraw the refusals: the user has tried something else, or their cause may be gone."""
        self._refusals_expired.emit()

    def attempt(self, job: Callable[[], object]) -> None:
        """Run `job` now, and post the reason if it is refused."""
        self.expire_refusals()
        try:
            job()
        except UserError as error:
            self.refuse(error)

    def run(self, work: Callable[[], str | None]) -> Job:
        """Run `work` off the GUI thread, and post what it returns or the reason that it failed."""
        return self.jobs.submit(work, lambda result: self.notify(result) if result else None)

    def compute(self, work: Callable[[], T], then: Callable[[T], object]) -> Job:
        """Run `work` off the GUI thread. If it succeeds, a later `poll` gives `then` its result."""
        return self.jobs.submit(work, then)

    def poll(self) -> None:
        """Deliver the results and messages of other threads."""
        self.jobs.poll()
        if self._waiting:
            self.posted.emit()

    def finish_jobs(self) -> None:
        self.jobs.finish()
        self.poll()

    def _post(self, notification: Notification) -> None:
        self._waiting.append(notification)
        if threading.current_thread() is self._gui_thread:
            self.posted.emit()

    def _report_failure(self, error: BaseException) -> None:
        if isinstance(error, UserError):
            self.warn(str(error))
        else:
            log.error("A background job failed", exc_info=error)
            self.warn(f"That did not work ({error!r}). The log has the details.")
