"""The text formats of `tonescope analyze`. Each turns one file's frames into lines."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Iterator

from dspcore import Frame, Tuning
from dspcore.melody.segmenter import all_notes
from dspcore.tuner.strum import Strum

CSV_HEADER = "file,time_s,pitch_hz,note,cents,notes,chord,level_dbfs"


def rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else round(value, digits) + 0.0  # adding zero clears -0.0


def _reading(frame: Frame) -> dict[str, object]:
    return {
        "pitch_hz": rounded(frame.pitch_hz, 5),
        "note": frame.note,
        "cents": rounded(frame.cents, 3),
        "notes": [
            {
                "midi": note.midi,
                "name": note.name,
                "hz": round(note.hz, 5),
                "cents": rounded(note.cents, 3),
                "amplitude": round(note.amplitude, 8),
            }
            for note in frame.notes
        ],
        "chord": frame.chord,
    }


def _strings(strum: Strum | None) -> list[dict[str, object]] | None:
    if strum is None:
        return None
    return [
        {"midi": target.midi, "cents": rounded(cents, 2)}
        for target, cents in zip(strum.targets, strum.cents, strict=True)
    ]


def _record(path: str, frame: Frame) -> dict[str, object]:
    start = {"file": path, "time_s": round(frame.time_s, 6)}
    return start | _reading(frame) | {"level_dbfs": rounded(frame.level_dbfs, 2)}


def _json(value: float | None, digits: int) -> str:
    return "null" if value is None else repr(float(round(value, digits)) + 0.0)


def jsonl_lines(path: str, frames: Iterable[Frame], _tuning: Tuning) -> Iterator[str]:
    """Encoding is a good part of the command's time, so a reading that stands is encoded once."""
    file, before, reading = json.dumps(path), None, ""
    strum, strings = None, "null"
    for frame in frames:
        if strum is not (strum := frame.strum):
            strings = json.dumps(_strings(strum))
        if before != (before := (frame.pitch_hz, frame.target, frame.notes, frame.chord)):
            reading = json.dumps(_reading(frame))[1:-1]
        yield (
            f'{{"file": {file}, "time_s": {_json(frame.time_s, 6)}, {reading}, '
            f'"level_dbfs": {_json(frame.level_dbfs, 2)}, '
            f'"inharmonicity": {_json(frame.inharmonicity, 8)}, '
            f'"beat_hz": {_json(frame.beat_hz, 3)}, "strings": {strings}}}'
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
        record = _record(csv_path(path), frame) | {"notes": " ".join(n.name for n in frame.notes)}
        yield csv_line(record.values())


def table_lines(path: str, frames: Iterable[Frame], tuning: Tuning) -> Iterator[str]:
    rows = (
        f"{e.start_s:9.2f} {e.seconds:9.2f}  {e.name:<4} {round(e.cents, 1) + 0.0:+6.1f}"
        for e in all_notes(frames, tuning)
    )
    first = next(rows, "  no notes")
    yield from (path, "  start_s  length_s  note  cents", first)
    yield from rows


def label_lines(_path: str, frames: Iterable[Frame], tuning: Tuning) -> Iterator[str]:
    return (f"{e.start_s:.6f}\t{e.end_s:.6f}\t{e.name}" for e in all_notes(frames, tuning))


FORMATS: dict[str, Callable[[str, Iterable[Frame], Tuning], Iterator[str]]] = {
    "table": table_lines,
    "csv": csv_lines,
    "jsonl": jsonl_lines,
    "labels": label_lines,
}
