"""Part the recordings into those that the detector may be tuned on and those set aside.

    python -m tests.scorecard.split FOLDER

writes FOLDER/tuning and FOLDER/aside, each for `./run score --recordings`. They hold only tables,
which point at the recordings that TONESCOPE_RECORDINGS names. Whole instruments are set aside, and
every second noise, talker and room.
"""

import csv
import sys
from pathlib import Path

from tests.scorecard.recordings import needed_folder, read_table

ASIDE = {
    ("salamander", "piano"),
    ("old-piano-fb", "piano"),
    ("karoryfer", "bowed"),
    ("martin-hd28", "guitar"),
    ("ukulele", "ukulele"),
    ("freesound-packs", "harpsichord"),
    ("ixox-flute", "flute"),
    ("accordion-hn", "accordion"),
    ("vcsl", "kalimba"),
}


def _rows(kind):
    for table in sorted(needed_folder().glob(f"*/{kind}.csv")):
        yield from (row | {"file": table.parent / row["file"]} for row in read_table(table))


def split(folder):
    for kind in ("notes", "noise", "speech", "rooms"):
        parts = {"tuning": [], "aside": []}
        for index, row in enumerate(_rows(kind)):
            aside = (row["source"], row["instrument"]) in ASIDE if kind == "notes" else index % 2
            parts["aside" if aside else "tuning"].append(row)
        for name, rows in parts.items():
            path = folder / name / ("recordings" if kind == "notes" else "field") / f"{kind}.csv"
            path.parent.mkdir(parents=True, exist_ok=True)
            with open(path, "w", encoding="utf-8", newline="") as file:
                fields = ("file", "source", "instrument", "label")
                writer = csv.DictWriter(file, fields, extrasaction="ignore")
                writer.writeheader()
                writer.writerows(rows)


if __name__ == "__main__":
    split(Path(sys.argv[1]))
