"""Every note of a stream, for a list, a piano roll or a MIDI file.

Two methods cut the same frames into notes. The `PianoRoll` follows several strings at once. The
`NoteSegmenter` follows one line through scoops, slurs and vibrato, so its note takes the place of
the roll's wherever nothing else sounds.
"""

import math
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, takewhile
from operator import attrgetter

from dspcore.frame import Frame, Note
from dspcore.melody.events import NoteEvent
from dspcore.melody.piano_roll import PianoRoll, fundamental_dbfs
from dspcore.melody.segmenter import NoteSegmenter
from dspcore.melody.strikes import Reading, StrikeFinder
from dspcore.music.notes import cents_between
from dspcore.music.tuning import Tuning

_BATCH_FRAMES = 64  # enough to spread the cost of numpy's calls
_EARLY_S = 0.08  # the roll may date a note this much earlier than the line does
_MOST_VOICES = 1.15  # the mean number of the roll's notes during one that is played alone
_WAIT_S = 10.0  # for so long after its end, a note waits for the other method's answer
_HEARD_FRAMES = 6000  # of a note that lasts over a minute, the level is that of its end
_SAME_CENTS = 100.0
_DEFAULT_TUNING = Tuning()


class NoteTranscriber:
    """Cuts one `Analyzer`'s frames into notes, chords included, in bounded memory.

    `level_dbfs` is that of a note's fundamental at its loudest, or None if that is missing.

    >>> import numpy as np
    >>> time_s = np.arange(8000) / 8000
    >>> chord = sum(np.sin(2 * np.pi * hz * time_s) for hz in (262, 311, 392)) / 10
    >>> transcriber = NoteTranscriber()
    >>> events = transcriber.process(Analyzer(8000).process(chord)) + transcriber.flush()
    >>> sorted((event.name, round(event.level_dbfs)) for event in events)
    [('C4', -20), ('D#4', -20), ('G4', -20)]
    """

    def __init__(self, *, tuning: Tuning = _DEFAULT_TUNING) -> None:
        self._segmenter = NoteSegmenter(tuning=tuning)
        self._reset()

    def _reset(self) -> None:
        self._strikes: StrikeFinder | None = None
        self._roll = PianoRoll()
        self._line: deque[NoteEvent] = deque()  # the line's notes that wait for the roll
        self._ended: list[NoteEvent] = []  # the roll's notes that wait for the line
        self._heard: deque[tuple[float, tuple[Note, ...]]] = deque(maxlen=_HEARD_FRAMES)
        self._line_s = -math.inf  # the end of the line's last note that has been decided on

    @property
    def pending(self) -> list[NoteEvent]:
        """The notes that have begun and have not been returned. They may still change."""
        return self._ended + self._roll.sounding

    @property
    def settled_s(self) -> float:
        """Every note that begins before this time has been returned."""
        ended_starts_s = (event.start_s for event in self._ended)
        return min((self._line_s, *ended_starts_s, *self._roll.open_starts_s)) - _EARLY_S

    def process(self, frames: Iterable[Frame]) -> list[NoteEvent]:
        """Take the next frames, and return the notes that are now settled, in no strict order."""
        stream, settled = iter(frames), []
        while batch := list(islice(stream, _BATCH_FRAMES)):
            self._strikes = self._strikes or StrikeFinder(batch[0].rate_hz)
            self._line += self._segmenter.process(batch)
            self._follow(self._strikes.process(batch))
            while self._line and self._can_choose(self._line[0]):
                settled += self._choose(self._line.popleft())
            settled += self._release()
        return settled

    def flush(self) -> list[NoteEvent]:
        """End the stream. The next frames may be those of another."""
        self._follow(self._strikes.flush() if self._strikes else [])
        self._ended += self._roll.flush()
        line = [*self._line, *self._segmenter.flush()]
        settled = [event for note in line for event in self._choose(note)]
        settled += self._ended
        self._reset()
        return settled

    def _follow(self, readings: list[Reading]) -> None:
        for reading in readings:
            self._ended += self._roll.process(reading)
            self._heard.append((reading.time_s, reading.notes))

    def _is_outlasted(self, note: NoteEvent) -> bool:
        """Whether a note of the roll that began during this one of the line still sounds."""
        return any(_begins_during(start_s, note) for start_s in self._roll.open_starts_s)

    def _can_choose(self, note: NoteEvent) -> bool:
        return self._roll.time_s > note.end_s + (_WAIT_S if self._is_outlasted(note) else 0.0)

    def _choose(self, note: NoteEvent) -> list[NoteEvent]:
        """Return a note of the line if it was played alone, and then drop the roll's for it."""
        self._line_s = note.end_s
        rolled = self.pending
        own = [event for event in rolled if _begins_during(event.start_s, note)]
        end_s = max(event.end_s for event in (note, *own))
        voices = sum(_share(event, note.start_s, end_s) for event in rolled)
        rings_on = any(
            event.midi == note.midi and _share(event, note.start_s, note.end_s) > 1 / 2
            for event in rolled
            if event not in own
        )
        if voices > _MOST_VOICES or rings_on or self._is_outlasted(note):
            return []
        self._ended = [event for event in self._ended if event not in own]
        return [replace(note, level_dbfs=self._level_dbfs(note))]

    def _level_dbfs(self, event: NoteEvent) -> float | None:
        since = takewhile(lambda heard: heard[0] > event.start_s, reversed(self._heard))
        amplitudes = (
            note.amplitude
            for time_s, notes in since
            for note in notes
            if time_s < event.end_s and abs(cents_between(note.hz, event.hz)) < _SAME_CENTS
        )
        return fundamental_dbfs(max(amplitudes, default=0.0))

    def _release(self) -> list[NoteEvent]:
        """Return the roll's notes that no later note of the line can concern."""
        until_s = self._line[0].start_s if self._line else self._roll.time_s - _WAIT_S
        until_s = max(until_s, self._line_s) - _EARLY_S
        released = [event for event in self._ended if event.end_s < until_s]
        self._ended = [event for event in self._ended if event.end_s >= until_s]
        return released


def _begins_during(start_s: float, note: NoteEvent) -> bool:
    return note.start_s <= start_s + _EARLY_S < note.end_s


def _share(event: NoteEvent, start_s: float, end_s: float) -> float:
    """Return the share of a span during which a note sounds."""
    overlap_s = min(event.end_s, end_s) - max(event.start_s, start_s)
    return overlap_s / (end_s - start_s) if overlap_s > 0 else 0.0


def all_notes(frames: Iterable[Frame], tuning: Tuning) -> Iterator[NoteEvent]:
    """Yield a whole stream's notes in order of their starts, and a chord's from low to high."""
    transcriber, stream = NoteTranscriber(tuning=tuning), iter(frames)
    order = attrgetter("start_s", "midi")
    events: list[NoteEvent] = []
    while batch := list(islice(stream, _BATCH_FRAMES)):
        events = sorted(events + transcriber.process(batch), key=order)
        while events and events[0].start_s < transcriber.settled_s:
            yield events.pop(0)
    yield from sorted(events + transcriber.flush(), key=order)
