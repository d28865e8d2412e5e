"""Mix strummed guitar chords from the scorecard's single notes, and score how they are named.

    python -m tests.benchmarks.strums [--seed N] [score.py's options, such as --need 'named>=80']

Each strum is an open or barre voicing on a slightly mistuned guitar, with uneven strings, in a
reverberant and noisy room, through a microphone that loses bass. Needs ../shared.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile as sf

from dspcore.arrays import FloatArray
from tests.benchmarks.recordings import SHARED, recorded_notes

RATE_HZ = 44100  # of the recordings
LENGTH_S = 1.3
OPEN_STRINGS = (40, 45, 50, 55, 59, 64)
# The fret on each string, low to high; x is not played.
VOICINGS = {
    "C": "x32010 332010 032010 x35553",
    "D": "xx0232 x00232 200232 x57775",
    "E": "022100",
    "F": "133211 xx3211",
    "G": "320003 320033 355433",
    "A": "x02220 002220 577655",
    "A#": "x13331",
    "B": "x24442",
    "Am": "x02210 577555",
    "Bm": "x24432",
    "Cm": "x35543",
    "Dm": "xx0231 x57765",
    "Em": "022000",
    "F#m": "244222",
    "A7": "x02020",
    "B7": "x21202",
    "C7": "x32310",
    "D7": "xx0212",
    "E7": "020100",
    "G7": "320001",
    "Cmaj7": "x32000",
    "Fmaj7": "xx3210",
    "Am7": "x02010",
    "Dm7": "xx0211",
    "Dsus4": "xx0233",
    "Asus2": "x02200",
}

Guitar = dict[int, FloatArray]


def pluck(guitar: Guitar, midi: float) -> FloatArray:
    """The nearest recorded note, played faster or slower to reach `midi`."""
    nearest = min(guitar, key=lambda recorded: abs(recorded - midi))
    note = guitar[nearest]
    note = np.fft.irfft(np.fft.rfft(note), round(len(note) * 2 ** ((nearest - midi) / 12)))
    return np.asarray(note / note[: RATE_HZ // 2].std())


def strum(rng: np.random.Generator, guitar: Guitar, frets: str) -> FloatArray:
    """One stroke, down or up, across strings that differ in tuning and loudness."""
    midis = [m + int(fret) for m, fret in zip(OPEN_STRINGS, frets, strict=True) if fret != "x"]
    gap = round(rng.uniform(0.005, 0.03) * RATE_HZ)
    offset_cents = rng.uniform(-15, 15)
    sound = np.zeros(round(LENGTH_S * RATE_HZ))
    for order, midi in enumerate(midis if rng.random() < 0.75 else midis[::-1]):
        note = pluck(guitar, midi + rng.normal(offset_cents, 6) / 100)[: len(sound) - order * gap]
        sound[order * gap :][: len(note)] += note * 10 ** (rng.uniform(-9, 0) / 20)
    return sound


def room(rng: np.random.Generator, sound: FloatArray) -> FloatArray:
    """Add reverberation, cut the bass, and add noise 20 to 35 dB down."""
    decay = np.logspace(0, -3, round(rng.uniform(0.2, 0.7) * RATE_HZ))
    echoes = rng.standard_normal(len(decay)) * decay
    echoes *= rng.uniform(0.2, 0.8) / np.linalg.norm(echoes)
    size = 2 * RATE_HZ  # room for the echoes' tail
    hz = np.fft.rfftfreq(size, 1 / RATE_HZ)
    s = 1j * hz / rng.uniform(40, 200)
    response = (1 + np.fft.rfft(echoes, size)) * s**2 / (s**2 + np.sqrt(2) * s + 1)
    sound = np.fft.irfft(np.fft.rfft(sound, size) * response)[: len(sound)]
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(size)) / np.hypot(hz, 200))[: len(sound)]
    sound += noise / noise.std() * sound.std() * 10 ** (rng.uniform(-35, -20) / 20)
    return np.asarray(0.5 * sound / np.abs(sound).max())


def strums(seed: int, shared: Path) -> Iterator[tuple[str, str, str, FloatArray]]:
    """Every voicing on every guitar, as (guitar's name, chord, frets, sound)."""
    rng = np.random.default_rng(seed)
    for (name, _, _), guitar in recorded_notes(shared, ["guitar"]).items():
        for chord, shapes in VOICINGS.items():
            for frets in shapes.split():
                yield name, chord, frets, room(rng, strum(rng, guitar, frets))


def main() -> int:
    parser = argparse.ArgumentParser(description="Score the naming of strummed guitar chords.")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--shared", type=Path, default=SHARED)
    args, options = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as folder:
        rows = [("file", "instrument", "label")]
        for name, chord, frets, sound in strums(args.seed, args.shared):
            file = f"{name}-{chord}-{frets}.wav"
            sf.write(Path(folder, file), sound, RATE_HZ)
            rows.append((file, name, chord))
        with open(Path(folder, "strums.csv"), "w", newline="") as table:
            csv.writer(table).writerows(rows)
        score = args.shared / "scorecard" / "score.py"
        return subprocess.call([sys.executable, score, "strums", "--data", folder, *options])


if __name__ == "__main__":
    sys.exit(main())
