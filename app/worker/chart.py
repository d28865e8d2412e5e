"""Charting chords and notes: those of a live stream as it comes, or a whole sound's at once."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from app.audio.sound import Sound
from app.worker.jobs import cancellable
from dspcore import Analyzer, ChordEvent, ChordSegmenter, Frame, NoteEvent, Target, Tuning
from dspcore.melody.transcriber import NoteTranscriber
from dspcore.music.notes import midi_to_hz

Timed = TypeVar("Timed", bound=ChordEvent | NoteEvent)

_UPDATE_S = 0.25  # of live sound, between two looks at what is pending
_PIECE_S = 0.7  # of a whole sound: analysed between two looks at whether to stop
_KEPT_EVENTS = 4096  # for a window that is too busy to take them


class Pending(NamedTuple):
    """The events that may still change, as they seemed when the sound had reached `time_s`."""

    time_s: float = 0.0
    chords: Sequence[ChordEvent] = ()
    notes: Sequence[NoteEvent] = ()


class ChartQueue:
    """One thread puts frames in. Another takes `chords` and `notes` out, and reads `pending`.

    Transcribing each note costs several times what the chords do. Without it, a chord's notes
    stand for all of the chord's time.
    """

    def __init__(self) -> None:
        self.chords: deque[ChordEvent] = deque(maxlen=_KEPT_EVENTS)
        self.notes: deque[NoteEvent] = deque(maxlen=_KEPT_EVENTS)
        self.pending = Pending()
        self._segmenter: ChordSegmenter | None = None
        self._tuning: Tuning | None = None
        self._transcriber: NoteTranscriber | None = None
        self._transcribed_s = (0.0, 0.0)  # the latest span whose notes were transcribed
        self._shift_s = 0.0

    def process(self, frames: list[Frame], shift_s: float, tuning: Tuning | None) -> None:
        """Take frames whose times are `shift_s` early. With a `tuning`, transcribe their notes."""
        self._shift_s = shift_s
        self._segmenter = self._segmenter or ChordSegmenter()
        time_s = frames[-1].time_s + shift_s
        if tuning != self._tuning:
            self._set_tuning(tuning, frames[0].time_s + shift_s)
        notes = self._shifted(self._transcriber.process(frames) if self._transcriber else [])
        chords = self._shifted(self._segmenter.process(frames))
        self.notes.extend([*notes, *self._untranscribed_notes(chords)])
        self.chords.extend(chords)
        if chords or time_s >= self.pending.time_s + _UPDATE_S:
            chords = self._shifted(self._segmenter.pending())
            notes = self._shifted(self._transcriber.pending if self._transcriber else [])
            self.pending = Pending(time_s, chords, [*notes, *self._untranscribed_notes(chords)])

    def flush(self) -> None:
        """End the last chord and notes, if any frames have come since the last call."""
        if self._segmenter:
            chords = self._shifted(self._segmenter.flush())
            self._segmenter = None
            self.notes.extend(self._untranscribed_notes(chords))
            self._set_tuning(None, self.pending.time_s)
            self.chords.extend(chords)
            self.pending = Pending(self.pending.time_s)

    def _set_tuning(self, tuning: Tuning | None, time_s: float) -> None:
        first_s = self._transcribed_s[0] if self._transcriber else time_s
        if self._transcriber:
            self.notes.extend(self._shifted(self._transcriber.flush()))
        self._tuning = tuning
        self._transcriber = NoteTranscriber(tuning=tuning) if tuning else None
        self._transcribed_s = (first_s, math.inf if tuning else time_s)

    def _shifted(self, events: Sequence[Timed]) -> list[Timed]:
        by_s = self._shift_s
        return [replace(e, start_s=e.start_s + by_s, end_s=e.end_s + by_s) for e in events]

    def _untranscribed_notes(self, chords: Sequence[ChordEvent]) -> Iterator[NoteEvent]:
        first_s, last_s = self._transcribed_s
        for chord in chords:
            for midi, level_dbfs in () if first_s < chord.end_s <= last_s else chord.notes:
                hz = midi_to_hz(midi)
                yield NoteEvent(
                    chord.start_s, chord.end_s, hz, Target(midi, hz), level_dbfs=level_dbfs
                )


def chart_sound(sound: Sound, channel: int, tuning: Tuning, queue: ChartQueue) -> None:
    """Read all of a sound into `queue`, as a job that can be cancelled."""
    analyzer = Analyzer(sound.rate_hz, tuning=tuning, spectrum=None, meters=False)
    size = round(_PIECE_S * sound.rate_hz)
    blocks = sound.read(channel, sound.first, sound.end)
    pieces = (block[n : n + size] for block in blocks for n in range(0, len(block), size))
    try:
        for piece in cancellable(pieces):
            if frames := analyzer.process(piece):
                queue.process(frames, 0.0, tuning)
    finally:
        queue.flush()  # what came before a fault is kept
