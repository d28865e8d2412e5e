"""The notes that sound beside a melody's: those of a chord, and those that ring on."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from dspcore.frame import Note
from dspcore.melody.contour import Point
from dspcore.melody.events import NoteEvent
from dspcore.music.cents import cents_to_hz
from dspcore.music.notes import cents_between
from dspcore.music.tuning import Target

_LEAST_S = 0.25  # a note counts if it is heard this long, which an echo of the last is not...
_LEAST_SHARE = 0.7  # ...or for this share of a shorter span
_EDGE_S = 0.2  # the detector finds or loses a note this far from where the span begins or ends
_SAME_NOTE_CENTS = 50.0
_STRUCK_RISE = 1.4  # in amplitude: 3 dB
_ATTACK_S = 0.15  # by when the detector's windows hold the new amplitude


def chord_notes(points: Sequence[Point], lead: NoteEvent) -> list[NoteEvent]:
    """Return all the notes of a span, from low to high. With no others, that is `lead` alone."""
    sounding = [point for point in points if point.is_sounding]
    if all(len(point.notes) < 2 for point in sounding):
        return [lead]
    heard: dict[int, list[tuple[float, Note]]] = defaultdict(list)
    for point in sounding:
        for note in point.notes if len(point.notes) > 1 else ():
            heard[note.midi].append((point.time_s, note))
    least = len(sounding) * min(_LEAST_SHARE, _LEAST_S / lead.seconds)
    events = [_event(readings, lead) for readings in heard.values() if len(readings) >= least]
    others = [event for event in events if not _is_same(event, lead)]
    if not others:
        return [lead]
    # The detector names a chord's notes together, allowing for an instrument that is off pitch.
    target = next((event.target for event in events if _is_same(event, lead)), lead.target)
    return sorted([replace(lead, target=target), *others], key=lambda event: event.hz)


def _is_same(one: NoteEvent, other: NoteEvent) -> bool:
    reach_cents = _SAME_NOTE_CENTS + (other.vibrato_cents or 0.0)
    return abs(cents_between(one.hz, other.hz)) < reach_cents


def _event(readings: list[tuple[float, Note]], lead: NoteEvent) -> NoteEvent:
    (start_s, first), (end_s, _) = readings[0], readings[-1]
    return NoteEvent(
        lead.start_s if start_s - lead.start_s < _EDGE_S else start_s,
        lead.end_s if lead.end_s - end_s < _EDGE_S else end_s,
        median(note.hz for _, note in readings),
        Target(first.midi, first.hz / cents_to_hz(first.cents)),
    )


class ChordTies:
    """Joins a note that rings on through several spans into one event, and puts them in order."""

    def __init__(self) -> None:
        self._events: list[NoteEvent] = []  # by their starts; some may yet be tied
        self._ringing: dict[int, float] = {}  # the amplitude with which the last span left each
        self._was_chord = False

    def process(self, points: Sequence[Point], notes: list[NoteEvent]) -> list[NoteEvent]:
        """Take a span and its notes. Return the events that have ended, with all before them."""
        start_s = min(note.start_s for note in notes)
        is_chord = len(notes) > 1
        attack = _amplitudes([point for point in points if point.time_s < start_s + _EDGE_S])
        is_new_chord = any(note.midi not in self._ringing for note in notes)
        for note in notes:
            is_louder = attack.get(note.midi, 0) > _STRUCK_RISE * self._ringing.get(note.midi, 0)
            is_struck = points[0].onset >= 1 and (is_louder or not is_new_chord)
            if is_struck or not (is_chord or self._was_chord) or not self._tie(note):
                self._events.append(note)
        self._events.sort(key=lambda event: event.start_s)
        end_s = max(note.end_s for note in notes)
        last = _amplitudes([point for point in points if point.time_s > end_s - _ATTACK_S])
        self._ringing = {note.midi: last.get(note.midi, 0.0) for note in notes}
        self._was_chord = is_chord
        count = next(n for n, event in enumerate(self._events) if event.end_s >= end_s)
        ended, self._events = self._events[:count], self._events[count:]
        return ended

    def flush(self) -> list[NoteEvent]:
        ended, self._events = self._events, []
        return ended

    def _tie(self, note: NoteEvent) -> bool:
        for index, event in reversed(list(enumerate(self._events))):
            if event.midi == note.midi and note.start_s - event.end_s < _ATTACK_S:
                longer = max(event, note, key=lambda each: each.seconds)
                self._events[index] = replace(longer, start_s=event.start_s, end_s=note.end_s)
                return True
        return False


def _amplitudes(points: Sequence[Point]) -> dict[int, float]:
    """Return the greatest amplitude of each note."""
    greatest: dict[int, float] = defaultdict(float)
    for point in points:
        for note in point.notes:
            greatest[note.midi] = max(greatest[note.midi], note.amplitude)
    return greatest
