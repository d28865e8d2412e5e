"""The share of chords on which each step of the talk makes its claim, and has it verified.

    python -m tests.benchmarks.talk_claims

Recorded notes are mixed into chords, and captured as in a talk, by the real analyzer. Whole
instruments are set aside, and were not looked at while the talk was tuned. Needs ../shared.
"""

import csv
from collections import Counter, defaultdict
from types import SimpleNamespace

import numpy as np
import soundfile as sf
from scipy.signal import fftconvolve, resample_poly

from app.formats.moments import Moment
from app.session.talk.last_chord import LastChord
from dspcore import Analyzer
from tests.app.ui.explain.chords import chord_keys, seeded_chord
from tests.benchmarks.recordings import SHARED
from tests.benchmarks.split import ASIDE

RATE_HZ, LEAD_S, RINGS_S = 48000, 0.7, 1.0
SEEDED, MIXED = 210, 120  # chords in each column
INSTRUMENTS = {"piano", "guitar", "acoustic", "home-guitar", "ukulele", "harpsichord", "banjo"}
ALSO_ASIDE = {"Yamaha_Acoustic", "guitar_1", "TunerSamples"}
MOST_SHIFT = 2  # semitones, by which a recording stands in for a key that has none


def instruments(*, aside):
    """Return the files by key, for each instrument of one part."""
    found = defaultdict(dict)
    for table in sorted(SHARED.glob("*/notes.csv")):
        with open(table) as file:
            for row in csv.DictReader(file):
                name = row["source"], row["instrument"]
                if name[1] in INSTRUMENTS and (name in ASIDE or name[0] in ALSO_ASIDE) == aside:
                    found[name][int(row["label"])] = table.parent / row["file"]
    return found


def _read(path, semitones=0):
    sound, rate_hz = sf.read(path)
    return resample_poly(sound, round(1000 * RATE_HZ / rate_hz / 2 ** (semitones / 12)), 1000)


def mixed(files, midis, random, room=None):
    """Return a strum of these keys, up to 6 dB apart, after a faint hiss."""
    sound = np.zeros(round((LEAD_S + RINGS_S) * RATE_HZ))
    for index, midi in enumerate(midis):
        nearest = min(files, key=lambda key: abs(key - midi))
        note = _read(files[nearest], midi - nearest)
        note = note[np.argmax(np.abs(note) > 0.1 * np.abs(note).max()) :]
        start = round((LEAD_S + 0.015 * index) * RATE_HZ)
        note = note[: len(sound) - start]
        sound[start : start + len(note)] += random.uniform(0.5, 1) * note / note.std()
    if room:
        sound = fftconvolve(sound, _read(room))[: len(sound)]
    return 0.4 * sound / np.abs(sound).max() + 3e-4 * random.standard_normal(len(sound))


def captured(sound):
    """Return the moment that the talk would take, or None if it has heard no note."""
    last, analyzer = LastChord(), Analyzer(RATE_HZ, spectrum=None, meters=False)
    for block in np.array_split(sound, 17):
        for frame in analyzer.process(block):
            last.process(SimpleNamespace(frame=frame))
    frame = last.best and last.best.frame
    return frame and Moment(
        frame.samples[-round(1.5 * RATE_HZ) :], RATE_HZ, frame.notes, frame.chord
    )


def recorded_chords(*, aside):
    """Yield moments of each instrument in turn. Every second round is played in a measured room."""
    random, found = np.random.default_rng(int(aside)), list(instruments(aside=aside).values())
    rooms = sorted((SHARED / "field" / "rooms").iterdir())[int(aside) :: 2]
    for index in range(MIXED):
        turn, place = divmod(index, len(found))
        midis = chord_keys(random)
        while any(min(abs(key - midi) for key in found[place]) > MOST_SHIFT for midi in midis):
            midis = chord_keys(random)
        room = rooms[random.integers(len(rooms))] if turn % 2 else None
        yield captured(mixed(found[place], midis, random, room))


def main():
    from tests.app.ui.explain.claims import CHECKS, verdicts

    parts = {
        "seeded": map(seeded_chord, range(10_000, 10_000 + SEEDED)),
        "tuned on": recorded_chords(aside=False),
        "set aside": recorded_chords(aside=True),
    }
    for part, moments in parts.items():
        counts, heard = Counter(), 0
        for moment in filter(None, moments):
            heard += 1
            counts.update(verdicts(moment).items())
        print(f"{part}: {heard} chords heard\n  {'step':16} claimed, other words, denied")
        for name in CHECKS:
            denied = heard - counts[name, True] - counts[name, False]
            print(
                f"  {name:16} {counts[name, True] / heard:7.1%} {counts[name, False]:6} {denied:6}"
            )


if __name__ == "__main__":
    main()
