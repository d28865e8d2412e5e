"""Messages for the user, and the background jobs that end in one."""

import logging
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from app.errors import UserError

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Notification:
    text: str
    is_problem: bool = False
    until: Callable[[], bool] | None = None  # true once the problem's cause has gone


class Notifications:
    """Any thread may post; the GUI thread takes."""

    def __init__(self) -> None:
        self._waiting: deque[Notification] = deque()
        self._jobs: list[threading.Thread] = []
        self._changes = 0  # of what a refusal may have depended on

    def notify(self, text: str) -> None:
        self._waiting.append(Notification(text))

    def warn(self, text: str, *, until: Callable[[], bool] | None = None) -> None:
        self._waiting.append(Notification(text, is_problem=True, until=until))

    def take(self) -> list[Notification]:
        return [self._waiting.popleft() for _ in range(len(self._waiting))]

    def refuse(self, text: str) -> None:
        """Say why something was not done. It stands until `expire_refusals`."""
        changes = self._changes
        self.warn(text, until=lambda: self._changes != changes)

    def expire_refusals(self) -> None:
        """The user has tried something else, or what they lacked may have come."""
        self._changes += 1

    def attempt(self, job: Callable[[], object]) -> None:
        """Run `job` now, and post the reason if it is refused."""
        self.expire_refusals()
        try:
            job()
        except UserError as error:
            self.refuse(str(error))

    def run(self, job: Callable[[], str | None]) -> None:
        """Run `job` off the GUI thread, and post what it returns or the reason that it failed."""
        self._jobs = [thread for thread in self._jobs if thread.is_alive()]
        self._jobs.append(threading.Thread(target=self._work, args=(job,), name="job"))
        self._jobs[-1].start()

    def finish_jobs(self) -> None:
        for thread in self._jobs:
            thread.join()

    def _work(self, job: Callable[[], str | None]) -> None:
        try:
            if result := job():
                self.notify(result)
        except UserError as error:
            self.warn(str(error))
        except Exception as error:
            log.exception("A background job failed")
            self.warn(f"That did not work ({error!r}). The log has the details.")
