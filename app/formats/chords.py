"""A chart of chords as a table, JSON, CSV, Audacity's labels, Harte's syntax, and plain text."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from app.formats.frames import csv_line, csv_path, rounded
from app.formats.midi import midi_file
from dspcore import ChordEvent, NoteEvent
from dspcore.harmony.events import chart_key
from dspcore.music.keys import SHARP_NAMES
from dspcore.music.notes import Naming, split_chord

CSV_HEADER = "file,start_s,end_s,chord,notes,levels_dbfs"
NO_CHORDS = "No chords were found. A chord is several notes that sound together."

# The kinds that Harte's syntax writes in another way. It has "X" for no name and "N" for no chord.
_HARTE_KINDS = {
    "": "maj",
    "m": "min",
    "m7": "min7",
    "6": "maj6",
    "m6": "min6",
    "m7b5": "hdim7",
    "add9": "maj(9)",
    "m9": "min9",
}

Chart = Sequence[ChordEvent]


def chart_naming(naming: Naming, chords: Chart) -> Naming:
    """Return the naming that spells for the chart's likeliest key."""
    return naming.in_key(chart_key(chords).key) if chords else naming


def chart_text(chords: Chart, naming: Naming) -> str:
    """Write the named chords for a player, as "C G Am F"."""
    return " ".join(naming.chord(event.chord) for event in chords if event.chord)


def chart_midi(chords: Chart, notes: Iterable[NoteEvent]) -> bytes:
    return midi_file(notes, [(event.start_s, event.chord) for event in chords if event.chord])


def _label(event: ChordEvent) -> str:
    """Notes that have no name as a chord stand for themselves, as "C4+D4"."""
    return event.chord or "+".join(note.name for note in event.notes)


def table_lines(path: str, chords: Chart) -> Iterator[str]:
    yield path
    if not chords:
        yield f"  {NO_CHORDS}"
        return
    yield "  start_s  length_s  chord    notes, each with its level in dBFS"
    for event in chords:
        notes = "  ".join(f"{note.name:<3} {note.level_dbfs:z3.0f}" for note in event.notes)
        yield f"{event.start_s:9.2f} {event.seconds:9.2f}  {event.chord or '-':<8} {notes}"
    if key := chart_key(chords).sure_key:
        yield f"  The key is {key}."


def json_lines(path: str, chords: Chart) -> Iterator[str]:
    key = chart_key(chords).sure_key
    yield json.dumps({"file": path, "chords": list(map(_json, chords)), "key": key and str(key)})


def _json(event: ChordEvent) -> dict[str, object]:
    return {
        "start_s": rounded(event.start_s, 3),
        "end_s": rounded(event.end_s, 3),
        "chord": event.chord,
        "notes": [
            {"midi": note.midi, "name": note.name, "level_dbfs": rounded(note.level_dbfs, 2)}
            for note in event.notes
        ],
    }


def csv_lines(path: str, chords: Chart) -> Iterator[str]:
    for event in chords:
        times = rounded(event.start_s, 3), rounded(event.end_s, 3)
        names = " ".join(note.name for note in event.notes)
        levels = " ".join(f"{note.level_dbfs:z.2f}" for note in event.notes)
        yield csv_line((csv_path(path), *times, event.chord, names, levels))


def label_lines(_path: str, chords: Chart) -> Iterator[str]:
    return (_timed(event.start_s, event.end_s, _label(event)) for event in chords)


def lab_lines(_path: str, chords: Chart) -> Iterator[str]:
    charted_s = 0.0
    for event in chords:
        if round(event.start_s, 3) > round(charted_s, 3):
            yield _timed(charted_s, event.start_s, "N")
        yield _timed(event.start_s, event.end_s, _harte(event.chord))
        charted_s = event.end_s


def _timed(start_s: float, end_s: float, text: str) -> str:
    return f"{start_s:.3f}\t{end_s:.3f}\t{text}"


def _harte(chord: str | None) -> str:
    if chord is None:
        return "X"
    root, kind = split_chord(chord)
    return f"{SHARP_NAMES[root]}:{_HARTE_KINDS.get(kind, kind)}"


FORMATS: dict[str, Callable[[str, Chart], Iterator[str]]] = {
    "table": table_lines,
    "json": json_lines,
    "csv": csv_lines,
    "labels": label_lines,
    "lab": lab_lines,
}


def chart_files(
    path: str, chords: Chart, notes: Iterable[NoteEvent]
) -> dict[str, Callable[[], bytes]]:
    """Return, by its suffix, what makes each file of data."""

    def text(name: str, *header: str) -> bytes:
        lines = (*header, *FORMATS[name](path, chords))
        return "".join(line + "\n" for line in lines).encode(errors="replace")

    return {
        ".mid": partial(chart_midi, chords, notes),
        ".csv": partial(text, "csv", CSV_HEADER),
        ".json": partial(text, "json"),
        ".lab": partial(text, "lab"),
        ".txt": partial(text, "labels"),
    }
