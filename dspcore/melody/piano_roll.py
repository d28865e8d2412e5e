"""The notes of several voices at once: each lasts from its strike until it is no longer heard."""

from dataclasses import dataclass, field
from statistics import median

from dspcore.arrays import amplitude_to_dbfs
from dspcore.frame import Note
from dspcore.melody.events import NoteEvent
from dspcore.melody.strikes import Reading
from dspcore.music.cents import cents_to_hz
from dspcore.music.tuning import Target


@dataclass(frozen=True)
class RollLimits:
    """Tuned on the same clips as `StrikeLimits`."""

    apart_s: float = 0.085  # of two strikes this close, the one with more evidence counts
    gap_s: float = 0.3  # a note that is lost for less, and is not struck again, is still the same
    sure_probability: float = 0.5  # a note ends where it last had this much
    unstruck_frames: int = 12  # a note with no attack, as in a slur, must be sure in so many
    listing_s: float = 0.03  # it began this long before the first of them
    measured_frames: int = 200  # the pitch is the median of the first so many


LIMITS = RollLimits()


def fundamental_dbfs(amplitude: float) -> float | None:
    """Return a note's level, or None if its fundamental is missing."""
    return amplitude_to_dbfs(amplitude) if amplitude else None


@dataclass
class _OpenNote:
    start_s: float
    end_s: float
    evidence_db: float | None = None  # None if it was not struck
    heard: list[Note] = field(default_factory=list)
    sure_frames: int = 0
    amplitude: float = 0.0  # the greatest

    def hear(self, note: Note, reading: Reading) -> None:
        if len(self.heard) < LIMITS.measured_frames:
            self.heard.append(note)
        self.amplitude = max(self.amplitude, note.amplitude)
        is_sure = reading.probabilities.get(note.midi, 0.0) > LIMITS.sure_probability
        self.sure_frames += is_sure
        if is_sure or not self.sure_frames:
            self.end_s = reading.time_s

    def events(self) -> list[NoteEvent]:
        """Return the note so far, or nothing if it is too doubtful."""
        is_doubtful = self.evidence_db is None and self.sure_frames < LIMITS.unstruck_frames
        start_s = max(self.start_s, 0.0)
        if is_doubtful or not self.heard or self.end_s <= start_s:
            return []
        first = self.heard[0]
        event = NoteEvent(
            start_s,
            self.end_s,
            median(note.hz for note in self.heard),
            Target(first.midi, first.hz / cents_to_hz(first.cents)),
            level_dbfs=fundamental_dbfs(self.amplitude),
        )
        return [event]


class PianoRoll:
    """Takes a `StrikeFinder`'s readings, and returns each note once it has ended."""

    def __init__(self) -> None:
        self._open: dict[int, _OpenNote] = {}
        self.time_s = 0.0  # of the newest reading

    @property
    def sounding(self) -> list[NoteEvent]:
        """The notes that have not ended, as far as they have come."""
        return [event for note in self._open.values() for event in note.events()]

    @property
    def open_starts_s(self) -> list[float]:
        """When those began, and the ones that are still too doubtful to be among them."""
        return [note.start_s for note in self._open.values()]

    def process(self, reading: Reading) -> list[NoteEvent]:
        self.time_s = time_s = reading.time_s
        ended = []
        for note in reading.notes:
            if note.midi not in self._open:
                self._open[note.midi] = _OpenNote(time_s - LIMITS.listing_s, time_s)
            self._open[note.midi].hear(note, reading)
        for midi, evidence_db in reading.struck.items():
            ended += self._strike(midi, evidence_db)
        for midi, open_note in list(self._open.items()):
            if time_s - open_note.end_s > LIMITS.gap_s:
                ended += self._open.pop(midi).events()
        return ended

    def flush(self) -> list[NoteEvent]:
        ended, self._open = self.sounding, {}
        return ended

    def _strike(self, midi: int, evidence_db: float) -> list[NoteEvent]:
        """Begin a note, and return the one of that pitch which it ends."""
        old = self._open.get(midi)
        is_same = old is not None and self.time_s - old.start_s < LIMITS.apart_s
        if old and is_same and (old.evidence_db or 0.0) > evidence_db:
            return []
        self._open[midi] = _OpenNote(self.time_s, self.time_s, evidence_db)
        return old.events() if old and not is_same else []
