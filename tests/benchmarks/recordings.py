"""The scorecard's recorded notes, for benchmarks that mix their own sound from them."""

import csv
from collections import defaultdict
from pathlib import Path

import soundfile as sf

SHARED = Path(__file__).resolve().parents[3] / "shared"


def recorded_notes(shared, instruments, shortest_s=0):
    """Notes by MIDI number, for each (source, instrument, rate) among `instruments`."""
    found = defaultdict(dict)
    with open(shared / "recordings" / "notes.csv") as table:
        for row in csv.DictReader(table):
            if row["instrument"] in instruments:
                sound, rate_hz = sf.read(shared / "recordings" / row["file"])
                if len(sound) >= shortest_s * rate_hz:
                    found[row["source"], row["instrument"], rate_hz][int(row["label"])] = sound
    return found
