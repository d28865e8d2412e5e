"""The text formats of `tonescope analyze`. Each turns one file's frames into lines."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter

from dspcore import Frame, Note, NoteEvent, Tuning
from dspcore.melody.transcriber import all_notes
from dspcore.tuner.strum import Strum

CSV_HEADER = "file,time_s,pitch_hz,note,cents,notes,chord,level_dbfs"
_of_reading = attrgetter("pitch_hz", "target", "notes", "chord")
_of_meters = attrgetter("inharmonicity", "beat", "strum")


def rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else round(value, digits) + 0.0  # adding zero clears -0.0


def _number(value: float | None, form: str) -> str:
    return "null" if value is None else format(value, form)


def _name(name: str | None) -> str:
    return "null" if name is None else f'"{name}"'  # no note's or chord's name needs escapes


def _json_note(note: Note) -> str:
    return (
        f'{{"midi": {note.midi}, "name": {_name(note.name)}, "hz": {note.hz:.5f}, '
        f'"cents": {note.cents:z.3f}, "amplitude": {note.amplitude:.8f}}}'
    )


def _json_reading(frame: Frame) -> str:
    return (
        f'"pitch_hz": {_number(frame.pitch_hz, ".5f")}, "note": {_name(frame.note)}, '
        f'"cents": {_number(frame.cents, "z.3f")}, '
        f'"notes": [{", ".join(map(_json_note, frame.notes))}], "chord": {_name(frame.chord)}'
    )


def _json_meters(frame: Frame) -> str:
    return (
        f'"inharmonicity": {_number(frame.inharmonicity, ".8f")}, '
        f'"beat_hz": {_number(frame.beat_hz, ".3f")}, '
        f'"strings": {json.dumps(_strings(frame.strum))}'
    )


def _strings(strum: Strum | None) -> list[dict[str, object]] | None:
    if strum is None:
        return None
    return [
        {"midi": target.midi, "cents": rounded(cents, 2)}
        for target, cents in zip(strum.targets, strum.cents, strict=True)
    ]


def jsonl_lines(path: str, frames: Iterable[Frame], _tuning: Tuning) -> Iterator[str]:
    """Encoding is a good part of the command's time, so values that stand are encoded once."""
    file, reading, meters = json.dumps(path), "", ""
    last_read = last_metered = None
    for frame in frames:
        if (read := _of_reading(frame)) != last_read:
            last_read, reading = read, _json_reading(frame)
        if (metered := _of_meters(frame)) != last_metered:
            last_metered, meters = metered, _json_meters(frame)
        yield (
            f'{{"file": {file}, "time_s": {frame.time_s:.6f}, {reading}, '
            f'"level_dbfs": {frame.level_dbfs:z.2f}, {meters}}}'
        )


def csv_path(path: str) -> str:
    """A spreadsheet would run a name such as "=1+1.wav" as a formula. "./" names the same file."""
    return f"./{path}" if path.startswith(tuple("=+-@\t\r")) else path


def csv_line(values: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(values)
    return line.getvalue().removesuffix("\r\n")


def csv_lines(path: str, frames: Iterable[Frame], _tuning: Tuning) -> Iterator[str]:
    for frame in frames:
        tuner = rounded(frame.pitch_hz, 5), frame.note, rounded(frame.cents, 3)
        notes, level = " ".join(note.name for note in frame.notes), rounded(frame.level_dbfs, 2)
        yield csv_line((csv_path(path), round(frame.time_s, 6), *tuner, notes, frame.chord, level))


def _table_row(event: NoteEvent) -> str:
    level = "-" if event.level_dbfs is None else f"{event.level_dbfs:z.1f}"
    times = f"{event.start_s:9.2f} {event.seconds:9.2f}"
    return f"{times}  {event.name:<4} {event.cents:+z6.1f} {level:>10}"


def table_lines(path: str, frames: Iterable[Frame], tuning: Tuning) -> Iterator[str]:
    rows = map(_table_row, all_notes(frames, tuning))
    first = next(rows, "  no notes")
    yield from (path, "  start_s  length_s  note  cents  level_dbfs", first)
    yield from rows


def label_lines(_path: str, frames: Iterable[Frame], tuning: Tuning) -> Iterator[str]:
    return (f"{e.start_s:.6f}\t{e.end_s:.6f}\t{e.name}" for e in all_notes(frames, tuning))


FORMATS: dict[str, Callable[[str, Iterable[Frame], Tuning], Iterator[str]]] = {
    "table": table_lines,
    "csv": csv_lines,
    "jsonl": jsonl_lines,
    "labels": label_lines,
}
