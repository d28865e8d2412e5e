"""The share of chords on which each step of the talk makes its claim, and has it verified.

    python -m tests.benchmarks.talk_claims

Recorded notes are mixed into chords, and captured as in a talk, by the real analyzer. Whole
instruments are set aside, and were not looked at while the talk was tuned.
TONESCOPE_RECORDINGS names the folder of recordings.
"""

from collections import Counter, defaultdict
from types import SimpleNamespace

import numpy as np
import soundfile as sf
from scipy.signal import fftconvolve, resample_poly

from app.formats.moments import Moment
from app.session.talk.last_chord import LastChord
from dspcore import Analyzer
from tests.app.ui.explain.chords import chord_keys, guitar_keys, seeded_chord
from tests.app.ui.explain.claims import CHECKS, MADE, MAIN_PATH, OWN, UNTAUGHT, verdicts
from tests.scorecard.recordings import needed_folder, read_table
from tests.scorecard.split import ASIDE

RATE_HZ, LEAD_S, RINGS_S = 48000, 0.7, 1.0
SEEDED, MIXED = 210, 120  # chords in each column
SEEDED_GUITARS = 60
PLAYED_S = 2
GUITARS = {"guitar", "acoustic", "home-guitar"}
INSTRUMENTS = GUITARS | {"piano", "ukulele", "harpsichord", "banjo"}
ALSO_ASIDE = {"Yamaha_Acoustic", "guitar_1", "TunerSamples"}
MOST_SHIFT = 2  # semitones, by which a recording stands in for a key that has none


def instruments(*, aside):
    """Return the files by key, for each instrument of one part."""
    found = defaultdict(dict)
    for table in sorted(needed_folder().glob("*/notes.csv")):
        for row in read_table(table):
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


def _can_play(files, midis):
    return all(min(abs(key - midi) for key in files) <= MOST_SHIFT for midi in midis)


def recorded_chords(choose_keys, kinds, *, aside):
    """Yield moments of each instrument in turn. Every second round is played in a measured room."""
    random = np.random.default_rng(int(aside))
    found = [files for (_, kind), files in instruments(aside=aside).items() if kind in kinds]
    rooms = sorted((needed_folder() / "field" / "rooms").iterdir())[int(aside) :: 2]
    for index in range(MIXED):
        turn, place = divmod(index, len(found))
        midis = choose_keys(random)
        while not _can_play(found[place], midis):
            midis = choose_keys(random)
        room = rooms[random.integers(len(rooms))] if turn % 2 else None
        yield captured(mixed(found[place], midis, random, room))


def played_chords():
    """Yield the last chord of every two seconds of a guitarist's accompaniment."""
    for path in sorted((needed_folder() / "playing").glob("*_comp.flac")):
        sound = _read(path)
        for start in range(0, len(sound) - PLAYED_S * RATE_HZ, PLAYED_S * RATE_HZ):
            lead = np.zeros(round(LEAD_S * RATE_HZ))
            moment = captured(np.append(lead, sound[start : start + PLAYED_S * RATE_HZ]))
            yield moment if moment and len(moment.notes) > 1 else None


def parts():
    """Return the moments of each column of the table. None is a chord that was not heard."""
    return {
        "seeded": map(seeded_chord, range(10_000, 10_000 + SEEDED)),
        "seeded, six strings": (
            seeded_chord(10_000 + n, guitar_keys) for n in range(SEEDED_GUITARS)
        ),
        "mixed": recorded_chords(chord_keys, INSTRUMENTS, aside=False),
        "guitar": recorded_chords(guitar_keys, GUITARS, aside=False),
        "mixed, set aside": recorded_chords(chord_keys, INSTRUMENTS, aside=True),
        "guitar, set aside": recorded_chords(guitar_keys, GUITARS, aside=True),
        "played": played_chords(),
    }


def report(part, moments):
    counts, heard, taught, all_own = Counter(), 0, 0, 0
    for moment in filter(None, moments):
        found = verdicts(moment)
        on_path = {found[name] for name in MAIN_PATH}
        counts.update(found.items())
        heard += 1
        taught += on_path <= {OWN, MADE}
        all_own += on_path == {OWN}
    print(f"{part}: {heard} chords heard")
    print(f"  the main path teaches every idea on {taught}; with no made example on {all_own}")
    print(f"  {'step':16} own sound, made example, not taught, denied")
    for name in CHECKS:
        own, made, untaught = (counts[name, verdict] for verdict in (OWN, MADE, UNTAUGHT))
        if own < heard:
            print(f"  {name:16} {own:9} {made:13} {untaught:11} {heard - own - made - untaught:7}")


def main():
    for part, moments in parts().items():
        report(part, moments)


if __name__ == "__main__":
    main()
