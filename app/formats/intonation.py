"""The report on a melody's intonation: one sentence, a table, JSON and CSV."""

import json
from collections.abc import Callable, Iterator

from app.formats.frames import csv_line, csv_path, rounded
from dspcore import Intonation, NoteEvent, NoteSummary, note_name

CSV_HEADER = "file,start_s,end_s,midi,name,cents,vibrato_hz,vibrato_cents"
TOLERANCE_CENTS = 10.0  # about what a listener accepts in a melody


def conclusion(
    intonation: Intonation,
    tolerance_cents: float = TOLERANCE_CENTS,
    name: Callable[[int], str] = note_name,
) -> str:
    """Say what matters most: the player's own A4, and the note that is furthest from it."""
    if intonation.is_mostly_chords:
        return "This is mostly chords. Intonation is judged on one note at a time."
    if intonation.played_a4_hz is None:
        return "No notes were found. Intonation is judged on a tune that is sung or played."
    pitch = f"You play at A = {intonation.played_a4_hz:.1f}."
    if len(intonation.notes) == 1:
        return pitch
    off = [(note, round(intonation.relative_cents(note))) for note in intonation.notes]
    off = [(note, cents) for note, cents in off if abs(cents) > tolerance_cents]
    if not off:
        return f"{pitch} Against that, each note is typically within {tolerance_cents:g} cents."
    # A note that was played once may have been a slip, so a habit comes first.
    note, cents = max(off, key=lambda pair: (pair[0].count > 1, abs(pair[1])))
    direction = "sharp" if cents > 0 else "flat"
    return f"{pitch} Against that, {name(note.midi)} is {abs(cents)} cents {direction}."


def _event(event: NoteEvent) -> dict[str, object]:
    return {
        "start_s": rounded(event.start_s, 3),
        "end_s": rounded(event.end_s, 3),
        "midi": event.midi,
        "name": event.name,
        "cents": rounded(event.cents, 2),
        "vibrato_hz": rounded(event.vibrato_hz, 2),
        "vibrato_cents": rounded(event.vibrato_cents, 1),
    }


def _note(note: NoteSummary) -> dict[str, object]:
    return {
        "midi": note.midi,
        "name": note.name,
        "count": note.count,
        "seconds": rounded(note.seconds, 3),
        "cents": rounded(note.cents, 2),
        "spread_cents": rounded(note.spread_cents, 2),
    }


def json_lines(path: str, intonation: Intonation) -> Iterator[str]:
    yield json.dumps(
        {
            "file": path,
            "events": list(map(_event, intonation.events)),
            "notes": list(map(_note, intonation.notes)),
            "played_a4_hz": rounded(intonation.played_a4_hz, 2),
        }
    )


def csv_lines(path: str, intonation: Intonation) -> Iterator[str]:
    return (csv_line([csv_path(path), *_event(event).values()]) for event in intonation.events)


def csv_file(path: str, intonation: Intonation) -> bytes:
    lines = (CSV_HEADER, *csv_lines(path, intonation))
    return "".join(line + "\n" for line in lines).encode(errors="replace")


def table_lines(path: str, intonation: Intonation) -> Iterator[str]:
    yield path
    if intonation.notes:
        yield f"  note  count  seconds   cents  spread  at {intonation.played_a4_hz:.1f}"
    for note in intonation.notes:
        cents, relative = rounded(note.cents, 1), rounded(intonation.relative_cents(note), 1)
        spread = f"{note.spread_cents:.1f}" if note.count > 1 else "-"
        counts = f"{note.name:<4} {note.count:6} {note.seconds:8.1f}"
        yield f"  {counts} {cents:+7.1f} {spread:>7} {relative:+9.1f}"
    yield f"  {conclusion(intonation)}"


FORMATS: dict[str, Callable[[str, Intonation], Iterator[str]]] = {
    "table": table_lines,
    "json": json_lines,
    "csv": csv_lines,
}
