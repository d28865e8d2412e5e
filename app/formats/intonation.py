"""The report on a melody's intonation: a table, JSON and CSV."""

import json
from collections.abc import Callable, Iterator

from app.formats.frames import csv_line, csv_path, rounded
from app.formats.verdict import particulars, verdict, vibrato_words
from dspcore import Intonation, NoteEvent, NoteSummary
from dspcore.melody.intonation import TOLERANCE_CENTS
from dspcore.music.notes import Naming

CSV_HEADER = "file,start_s,end_s,midi,name,cents,vibrato_hz,vibrato_cents"
_ASCII = str.maketrans({"♭": "b", "♯": "#", "±": "+/-"})  # which any terminal can show


def plain_verdict(intonation: Intonation) -> str:
    naming = Naming().in_key(intonation.likely_key)
    return verdict(intonation, TOLERANCE_CENTS, naming.note).translate(_ASCII)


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
            "key": str(intonation.key) if intonation.key else None,
            "drift_cents": rounded(intonation.drift_cents, 1),
            "in_tune_percent": rounded(intonation.in_tune_percent(), 1),
        }
    )


def csv_lines(path: str, intonation: Intonation) -> Iterator[str]:
    return (csv_line([csv_path(path), *_event(event).values()]) for event in intonation.events)


def csv_file(path: str, intonation: Intonation) -> bytes:
    lines = (CSV_HEADER, *csv_lines(path, intonation))
    return "".join(line + "\n" for line in lines).encode(errors="replace")


def table_lines(path: str, intonation: Intonation) -> Iterator[str]:
    naming = Naming().in_key(intonation.likely_key)
    yield path
    if intonation.notes:
        has_vibrato = any(note.vibrato_hz for note in intonation.notes)
        yield "  note  count  seconds   cents  spread" + "  vibrato" * has_vibrato
    for note in intonation.notes:
        counts = f"{naming.note(note.midi):<4} {note.count:6} {note.seconds:8.1f}"
        spread = f"{note.spread_cents:.1f}" if note.count > 1 else "-"
        vibrato = vibrato_words(note.vibrato_hz, note.vibrato_cents)
        yield f"  {counts} {note.cents:+z7.1f} {spread:>7}  {vibrato}".rstrip().translate(_ASCII)
    if parts := particulars(intonation, naming):
        yield f"  {', '.join(parts)}".translate(_ASCII)
    yield f"  {plain_verdict(intonation)}"


FORMATS: dict[str, Callable[[str, Intonation], Iterator[str]]] = {
    "table": table_lines,
    "json": json_lines,
    "csv": csv_lines,
}
