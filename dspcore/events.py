"""Note events: runs of frames that read the same note."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from dspcore.frame import Frame

_SHORTEST_S = 0.05  # anything briefer is a slide through a note, not a note


@dataclass(frozen=True)
class NoteEvent:
    start_s: float
    end_s: float
    note: str
    cents: float  # the median


class _Run:
    """Counts cents in hundredths, so that a long note takes no more memory than a short one."""

    def __init__(self, note: str, start_s: float) -> None:
        self.note, self.start_s = note, start_s
        self.counts: dict[float, int] = {}

    def add(self, cents: float) -> None:
        key = round(cents, 2)
        self.counts[key] = self.counts.get(key, 0) + 1

    def median_cents(self) -> float:
        left = sum(self.counts.values()) / 2
        for cents in sorted(self.counts):
            left -= self.counts[cents]
            if left <= 0:
                break
        return cents


def _sounding(frame: Frame) -> dict[str, float]:
    """A chord's notes, or else the tuner's reading, with their cents."""
    if len(frame.notes) > 1:
        return {note.name: note.cents for note in frame.notes}
    note, cents = frame.note, frame.cents
    return {} if note is None or cents is None else {note: cents}


def note_events(frames: Iterable[Frame]) -> Iterator[NoteEvent]:
    """Yield each note when it ends; those that end together come in order of their starts."""
    runs: dict[str, _Run] = {}
    time_s = 0.0

    def finish(names: list[str]) -> Iterator[NoteEvent]:
        for run in map(runs.pop, names):
            if time_s - run.start_s >= _SHORTEST_S:
                yield NoteEvent(run.start_s, time_s, run.note, run.median_cents())

    for frame in frames:
        time_s, sounding = frame.time_s, _sounding(frame)
        yield from finish([name for name in runs if name not in sounding])
        for name, cents in sounding.items():
            if name not in runs:
                runs[name] = _Run(name, time_s)
            runs[name].add(cents)
    yield from finish(list(runs))
