"""Reading the recordings of docs/test-recordings.md, which are not in the repository."""

import csv
import os
import sys
from collections import defaultdict
from pathlib import Path

import soundfile

from tests.scorecard.signals import resampled

VARIABLE = "TONESCOPE_RECORDINGS"
SETS = ("recordings", "field", "ringing", "playing")  # its subfolders


def named_folder():
    """Return the folder that the environment names, or None."""
    return Path(os.environ[VARIABLE]).resolve() if os.environ.get(VARIABLE) else None


def needed_folder():
    return named_folder() or sys.exit(f"Set {VARIABLE} to a folder of recordings.")


def read_table(path):
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_sound(path, rate_hz):
    return resampled(*soundfile.read(path), rate_hz)


def read_clips(folder, kind):
    """Return the row, the sound and the rate of each clip that `kind`.csv lists."""
    rows = read_table(folder / f"{kind}.csv")
    return [(row, *soundfile.read(folder / row["file"])) for row in rows]


def notes_by_instrument(folder, shortest_s=0):
    """Return the sounds by MIDI number, for each (source, instrument, rate)."""
    found = defaultdict(dict)
    for row, sound, rate_hz in read_clips(folder, "notes"):
        if len(sound) >= shortest_s * rate_hz:
            found[row["source"], row["instrument"], rate_hz][int(row["label"])] = sound
    return found
