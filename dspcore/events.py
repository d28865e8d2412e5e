"""Note events: runs of frames that read the same note."""

from bisect import bisect_left
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate

from dspcore.frame import Frame

_SHORTEST_S = 0.05  # anything briefer is a slide through a note, not a note
_LONGEST_BLINK_S = 0.035  # a frame or two without the note do not make it two notes


@dataclass(frozen=True)
class NoteEvent:
    start_s: float
    end_s: float
    note: str
    cents: float  # the median


class _Run:
    """Counts cents in hundredths, so that a long note takes no more memory than a short one."""

    def __init__(self, note: str, start_s: float) -> None:
        self._note = note
        self._start_s = self._end_s = start_s
        self._counts: Counter[float] = Counter()

    def add(self, time_s: float, cents: float) -> None:
        self._end_s = time_s
        self._counts[round(cents, 2)] += 1

    def is_over(self, time_s: float) -> bool:
        return time_s - self._end_s > _LONGEST_BLINK_S

    def events(self) -> Iterator[NoteEvent]:
        """Yield the run's event, unless it was too short to be one."""
        if self._end_s - self._start_s >= _SHORTEST_S:
            values = sorted(self._counts)
            ranks = list(accumulate(self._counts[value] for value in values))
            median = values[bisect_left(ranks, ranks[-1] / 2)]
            yield NoteEvent(self._start_s, self._end_s, self._note, median)


def _sounding(frame: Frame) -> dict[str, float]:
    """A chord's notes, or else the tuner's reading, with their cents."""
    if len(frame.notes) > 1:
        return {note.name: note.cents for note in frame.notes}
    note, cents = frame.note, frame.cents
    return {} if note is None or cents is None else {note: cents}


def note_events(frames: Iterable[Frame]) -> Iterator[NoteEvent]:
    """Yield the notes in order of their starts, each as soon as it and all before it have ended."""
    runs: deque[_Run] = deque()
    newest: dict[str, _Run] = {}
    for frame in frames:
        for name, cents in _sounding(frame).items():
            if name not in newest or newest[name].is_over(frame.time_s):
                newest[name] = _Run(name, frame.time_s)
                runs.append(newest[name])
            newest[name].add(frame.time_s, cents)
        while runs and runs[0].is_over(frame.time_s):
            yield from runs.popleft().events()
    for run in runs:
        yield from run.events()
