"""Play one recorded note over another that still rings, and score how the new one takes over.

    python -m tests.benchmarks.takeover [--seed N] [--check]

The second note comes 0.6 to 0.75 s after the first, on the same instrument, 0.6 to 1.2 times as
loud. The figure is the time that it is read rightly, from 0.25 s after its onset. Needs ../shared.
"""

import argparse
import sys

import numpy as np

from dspcore.music.notes import midi_to_hz
from tests.benchmarks.recordings import SHARED, recorded_notes
from tests.dspcore.detect.sounds import read

RINGING_INSTRUMENTS = ("bass", "guitar", "home-guitar", "piano", "ukulele")
# The leaps in semitones, and the least figure: a little under that in docs/accuracy.md.
LEAPS = {
    "the same note": ((0,), 98.5),
    "a fourth or fifth": ((-5, 5, 7), 96.5),
    "an octave down": ((-12,), 99),
    "an octave up": ((12,), 83),
    "a twelfth or two octaves up": ((19, 24), 93),
}
LENGTH_S = 1.4
SETTLE_S = 0.25  # these two are as in the scorecard
RIGHT_CENTS = 60


def levelled(note, rate_hz):
    return 0.03 * note[: round(LENGTH_S * rate_hz)] / note[: rate_hz // 2].std()


def percent_right(rng, rate_hz, old, new, new_midi):
    old, new = levelled(old, rate_hz), levelled(new, rate_hz)
    onset = round(rng.uniform(0.6, 0.75) * rate_hz)
    sound = old + 3e-5 * rng.standard_normal(len(old))
    sound[onset:] += rng.uniform(0.6, 1.2) * new[:-onset]
    readings = read(sound, rate_hz).during(onset / rate_hz + SETTLE_S)
    return 100 * np.mean(abs(readings.cents_from(midi_to_hz(new_midi))) <= RIGHT_CENTS)


def main() -> int:
    parser = argparse.ArgumentParser(description="Score a new note over a ringing one.")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--check", action="store_true", help="fail below the documented figures")
    args = parser.parse_args()
    rng = np.random.default_rng(args.seed)
    recorded = recorded_notes(SHARED, RINGING_INSTRUMENTS, LENGTH_S)
    met = True
    for name, (leaps, least) in LEAPS.items():
        scores = [
            percent_right(rng, rate_hz, notes[midi], notes[midi + leap], midi + leap)
            for (_, _, rate_hz), notes in recorded.items()
            for midi in notes
            for leap in leaps
            if midi + leap in notes
        ]
        print(f"takeover, {name}: n={len(scores)}  right={np.mean(scores):.1f}")
        met &= np.mean(scores) >= least
    return int(args.check and not met)


if __name__ == "__main__":
    sys.exit(main())
