"""python -m tests.benchmarks.piano: inharmonicity and stretch on recorded pianos.

The meter was tuned on the even MIDI numbers, so the odd ones are also scored apart.
"""

import argparse
from collections import defaultdict
from pathlib import Path
from statistics import fmean, median

import soundfile

from dspcore import Analyzer, Tuning, note_name
from dspcore.music.notes import cents_between
from dspcore.music.stretch import GUIDE_KEYS, KEYS, derive_stretch, fit_curve, octave_type
from tests.benchmarks.partial_fit import law, offline_fit
from tests.scorecard.recordings import needed_folder, read_table

A1_TO_C6 = range(33, 85)
WITHIN, AGREEING, MISTUNING = 0.1, 0.9, 0.5  # the targets
SHOWN = (21, 33, 45, 57, 69, 81, 93, 108)


def measure(path, midi):
    """Return the median of the frames' B, and the offline fit's; None where there is none."""
    sound, rate_hz = soundfile.read(path)
    frames = Analyzer(rate_hz, spectrum=None).process(sound)
    values = [f.inharmonicity for f in frames if f.inharmonicity and f.target.midi == midi]
    offline = offline_fit(sound, rate_hz, midi) if midi in A1_TO_C6 else None
    return median(values) if values else None, offline


def mistuning_cents(tuning, measured):
    """Return how far apart the chosen partials lie in each octave whose two keys were measured."""

    def partial_hz(midi, order):
        return tuning.note_hz(midi) * law(order, 1, measured[midi]) / law(1, 1, measured[midi])

    return [
        abs(cents_between(*map(partial_hz, (midi, midi + 12), octave_type(midi))))
        for midi in measured
        if midi + 12 in measured
    ]


def score(name, paths):
    both = {midi: measure(path, midi) for midi, path in sorted(paths.items())}
    agree = {
        midi: bool(live and offline and abs(live / offline - 1) <= WITHIN)
        for midi, (live, offline) in both.items()
        if midi in A1_TO_C6
    }
    unseen = [met for midi, met in agree.items() if midi % 2]
    missed = [note_name(m) + " (null)" * (not both[m][0]) for m, met in agree.items() if not met]
    print(f"{name}: B within 10% on {sum(agree.values())} of {len(agree)} keys from A1 to C6")
    print(f"  odd keys {sum(unseen)} of {len(unseen)}; missed: {', '.join(missed) or 'none'}")

    measured = {midi: live for midi, (live, _) in both.items() if live}
    six = [min(measured, key=lambda midi: abs(midi - asked)) for asked in GUIDE_KEYS]
    stretch = derive_stretch(fit_curve({midi: measured[midi] for midi in six}))
    ours, equal = (mistuning_cents(t, measured) for t in (Tuning(stretch=stretch), Tuning()))
    print(
        f"  from {' '.join(map(note_name, six))}: {len(ours)} octaves are {fmean(ours):.2f} cents"
        f" off on average, against {fmean(equal):.2f} ({fmean(ours) / fmean(equal):.2f} times)"
    )
    print("  targets:", *(f"{note_name(m)} {stretch.cents[m - KEYS[0]]:+.1f}" for m in SHOWN))
    return fmean(agree.values()) >= AGREEING and fmean(ours) <= MISTUNING * fmean(equal)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder with a notes.csv of other pianos")
    folder = parser.parse_args().data or needed_folder() / "field"
    pianos = defaultdict(dict)
    for row in read_table(folder / "notes.csv"):
        if row["instrument"] == "piano":
            pianos[row["source"]][int(row["label"])] = folder / row["file"]
    met = [score(name, paths) for name, paths in pianos.items()]
    return int(not (met and all(met)))


if __name__ == "__main__":
    raise SystemExit(main())
