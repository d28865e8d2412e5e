"""Cutting sound into a melody's notes: a live stream as it comes, or a whole file at once."""

from collections import deque
from dataclasses import dataclass, replace

from app.audio.sound import Sound
from app.worker.jobs import cancellable
from dspcore import Analyzer, Frame, NoteEvent, NoteSegmenter
from dspcore.melody.pitch_line import Pitch, dated_pitches

# The queue holds a minute or more, in case the window is too busy to empty it.
_KEPT_BLOCKS = 4096
_LEAST_FRAMES = 12  # that are cut into notes at once, since most of the cost is in numpy's calls


@dataclass(frozen=True)
class MelodyBlock:
    """The pitches of a span of sound, and the notes that were found to have ended meanwhile."""

    start_s: float
    end_s: float
    pitches: list[Pitch]
    events: list[NoteEvent]

    def shifted(self, by_s: float) -> "MelodyBlock":
        return MelodyBlock(
            self.start_s + by_s,
            self.end_s + by_s,
            [(time_s + by_s, hz) for time_s, hz in self.pitches],
            [replace(e, start_s=e.start_s + by_s, end_s=e.end_s + by_s) for e in self.events],
        )


class MelodyQueue:
    """One thread puts frames in, and another takes blocks out."""

    def __init__(self) -> None:
        self._blocks: deque[MelodyBlock] = deque(maxlen=_KEPT_BLOCKS)
        self._segmenter = NoteSegmenter()
        self._waiting: list[Frame] = []
        self._end_s: float | None = None
        self._shift_s = 0.0

    def process(self, frames: list[Frame], shift_s: float = 0.0) -> None:
        """Take some frames. Their times plus `shift_s` are those of the blocks."""
        self._end_s, self._shift_s = frames[-1].time_s, shift_s
        self._waiting += frames
        events = self._cut() if len(self._waiting) >= _LEAST_FRAMES else []
        block = MelodyBlock(frames[0].time_s, self._end_s, dated_pitches(frames), events)
        self._blocks.append(block.shifted(shift_s))

    def flush(self) -> None:
        """End the last note, if any frames have come since the last call."""
        if self._end_s is not None:
            block = MelodyBlock(self._end_s, self._end_s, [], self._cut() + self._segmenter.flush())
            self._blocks.append(block.shifted(self._shift_s))
            self._end_s = None

    def take(self) -> list[MelodyBlock]:
        return [self._blocks.popleft() for _ in range(len(self._blocks))]

    def _cut(self) -> list[NoteEvent]:
        frames, self._waiting = self._waiting, []
        return self._segmenter.process(frames)


def read_melody(sound: Sound, channel: int, queue: MelodyQueue) -> None:
    """Put all of a sound into the queue. It is the work of a job."""
    analyzer = Analyzer(sound.rate_hz, spectrum=None, meters=False)
    try:
        for block in cancellable(sound.read(channel, sound.first, sound.end)):
            if frames := analyzer.process(block):
                queue.process(frames)
    finally:
        queue.flush()
