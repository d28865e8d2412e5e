"""Frames in, note events out."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from dspcore.frame import Frame
from dspcore.melody.articulation import ArticulationMarker
from dspcore.melody.contour import STEP_S, Point, contour_points
from dspcore.melody.events import NoteEvent, measure_note
from dspcore.melody.interference import InterferenceMarker
from dspcore.melody.modulation import VibratoMarker
from dspcore.melody.partials import PITCH_LAG_S
from dspcore.melody.spans import SpanCutter
from dspcore.music.notes import overtone_midi
from dspcore.music.tuning import Tuning, check_tuning

_BATCH_FRAMES = 64  # enough to spread the cost of numpy's calls
_RINGING_NOTES = 2  # so many of a melody's latest notes may ring on without making a chord
# Nor do the notes at these intervals: a trill's or a slide's neighbours, and overtones.
_OWN_SEMITONES = (-2, -1, 0, 1, 2, *(overtone_midi(0, order) for order in (2, 3, 4)))
_CHORD_POWER_SHARE = 0.05  # other notes that have less are an accompaniment
_CHORD_TIME_SHARE = 0.4  # of a note; both were set on recorded guitar chords and solos
_DEFAULT_TUNING = Tuning()


class NoteSegmenter:
    """Cuts one `Analyzer`'s frames into the notes of a melody, in bounded memory.

    A note is returned within about a second of its end, and `flush` returns the last ones. Of a
    chord it gives one note, marked `in_chord`. An accompaniment that is heard in the rests gives
    notes too, which `Intonation` leaves out. `tuning` may be changed between calls.

    >>> import numpy as np
    >>> time_s = np.arange(4000) / 8000
    >>> tune = np.concatenate([np.sin(2 * np.pi * hz * time_s) for hz in (440, 498)])
    >>> segmenter = NoteSegmenter()
    >>> events = segmenter.process(Analyzer(8000).process(tune)) + segmenter.flush()
    >>> [(event.name, round(event.start_s, 1), round(event.cents)) for event in events]
    [('A4', 0.0, 0), ('B4', 0.5, 14)]
    """

    def __init__(self, *, tuning: Tuning = _DEFAULT_TUNING) -> None:
        check_tuning(tuning)
        self.tuning = tuning
        self._spans = _Spans()
        self._latest: deque[int] = deque(maxlen=_RINGING_NOTES)

    def process(self, frames: Iterable[Frame]) -> list[NoteEvent]:
        """Take the next frames, and return the notes that are now known to have ended."""
        return [self._event(span) for span in self._spans.process(frames)]

    def flush(self) -> list[NoteEvent]:
        """End the stream. The next frames may be those of another."""
        events = [self._event(span) for span in self._spans.flush()]
        self._spans = _Spans()
        self._latest.clear()
        return events

    def _event(self, span: Sequence[Point]) -> NoteEvent:
        lead = measure_note(span, self.tuning)
        own = {*self._latest, *(lead.midi + interval for interval in _OWN_SEMITONES)}
        if not _has_other_notes(span, own):
            self._latest.append(lead.midi)
            return lead
        self._latest.clear()
        return replace(lead, in_chord=True)


def _has_other_notes(span: Sequence[Point], own_midis: set[int]) -> bool:
    """Whether notes beside these sound for long enough, and loudly enough, to make a chord."""
    sounding = [point for point in span if point.is_sounding]
    count = sum(
        sum(note.amplitude**2 for note in point.notes if note.midi not in own_midis)
        > _CHORD_POWER_SHARE * point.power
        for point in sounding
        if len(point.notes) > 1
    )
    return count > _CHORD_TIME_SHARE * len(sounding)


class _Spans:
    """The stages from frames to the points of each note."""

    def __init__(self) -> None:
        self._interference = InterferenceMarker()
        self._articulation = ArticulationMarker()
        self._vibrato = VibratoMarker()
        self._cutter = SpanCutter()

    def process(self, frames: Iterable[Frame]) -> Iterator[list[Point]]:
        stream = iter(frames)
        while batch := list(islice(stream, _BATCH_FRAMES)):
            for point in contour_points(batch):
                yield from self._articulate(self._interference.process(point))

    def flush(self) -> Iterator[list[Point]]:
        yield from self._articulate(self._interference.flush())
        last = self._articulation.flush()
        if last:  # the pitch lags, so the contour stops short of the stream's end
            last.append(replace(last[-1], time_s=last[-1].time_s + PITCH_LAG_S - STEP_S, onset=0.0))
        yield from self._cut(last)
        for point in self._vibrato.flush():
            yield from self._cutter.process(point)
        yield from self._cutter.flush()

    def _articulate(self, points: list[Point]) -> Iterator[list[Point]]:
        for point in points:
            yield from self._cut(self._articulation.process(point))

    def _cut(self, points: list[Point]) -> Iterator[list[Point]]:
        for point in points:
            for marked in self._vibrato.process(point):
                yield from self._cutter.process(marked)
