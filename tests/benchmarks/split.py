"""Part the shared recordings into those that the detector may be tuned on and those set aside.

    python -m tests.benchmarks.split FOLDER

writes FOLDER/tuning and FOLDER/aside, each for the scorecard's --data and --field. Whole
instruments are set aside, and every second noise, talker and room. Needs ../shared.
"""

import csv
import sys
from pathlib import Path

from tests.benchmarks.recordings import SHARED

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
    for table in sorted(SHARED.glob(f"*/{kind}.csv")):
        with open(table) as file:
            yield from (row | {"file": table.parent / row["file"]} for row in csv.DictReader(file))


def split(folder):
    for kind in ("notes", "noise", "speech", "rooms"):
        parts = {"tuning": [], "aside": []}
        for index, row in enumerate(_rows(kind)):
            aside = (row["source"], row["instrument"]) in ASIDE if kind == "notes" else index % 2
            parts["aside" if aside else "tuning"].append(row)
        for name, rows in parts.items():
            (folder / name).mkdir(parents=True, exist_ok=True)
            with open(folder / name / f"{kind}.csv", "w", newline="") as file:
                fields = ("file", "source", "instrument", "label")
                writer = csv.DictWriter(file, fields, extrasaction="ignore")
                writer.writeheader()
                writer.writerows(rows)


if __name__ == "__main__":
    split(Path(sys.argv[1]))
