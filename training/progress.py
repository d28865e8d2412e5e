"""A line of progress, with the time that is left."""

import time


class Progress:
    def __init__(self, what: str, done: int, total: int) -> None:
        self._what, self._first, self._total = what, done, total
        self._started_s = time.monotonic()

    def show(self, done: int, remark: str = "") -> None:
        each_s = (time.monotonic() - self._started_s) / (done - self._first)
        left_min = each_s * (self._total - done) / 60
        line = f"{self._what} {done} of {self._total}, {left_min:.0f} min left  {remark}"
        print(line.rstrip(), flush=True)
