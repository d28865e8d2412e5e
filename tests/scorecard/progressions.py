"""How well `tonescope chords` charts real playing, and `tonescope analyze` lists its notes."""

import re
from collections import defaultdict
from itertools import pairwise

import numpy as np

from tests.scorecard.program import output_of, report, saved
from tests.scorecard.recordings import read_clips, read_table
from tests.scorecard.results import note_f1, within
from tests.scorecard.signals import (
    CHORD_STEPS,
    PITCH_CLASSES,
    chords_among,
    midi_to_hz,
    note_name,
    resampled,
)

_RATE_HZ = 22050
_NOTE_S = 1.4
_NOTE_COUNT = int(_NOTE_S * _RATE_HZ)  # in samples
_MOST_CHORDS = 20  # in one piece
_SEEDS = 2
_STRUM_GAP_S = 0.015
_ARPEGGIO_GAP_S = 0.12
_MIDIS = {note_name(midi): midi for midi in range(128)}


def _chart(sound):
    return report("chords", saved(sound, 0, _RATE_HZ))["chords"]


def _names_between(chords, start_s, end_s):
    """Return the charted name every 20 ms, or None where there is none."""
    return [
        next((one["chord"] for one in chords if one["start_s"] <= time_s < one["end_s"]), None)
        for time_s in np.arange(start_s, end_s, 0.02)
    ]


def _triad(name):
    """Return a chord's root and whether it is minor, or None if it is neither major nor minor."""
    letter, accidental, kind = re.fullmatch(r"([A-G])([#b]?):?(.*)", name).groups()
    root = (PITCH_CLASSES.index(letter) + (accidental == "#") - (accidental == "b")) % 12
    return None if re.search("dim|b5|aug|sus|^5", kind) else (root, bool(re.match("m(?!aj)", kind)))


def _accompaniment(folder):
    """Root and mode against the lead sheet, over time, as in mir_eval's "majmin"."""
    is_right, charted, written = [], 0, 0
    for path in sorted(folder.glob("*_comp.flac")):
        chords = report("chords", path)["chords"]
        sheet = read_table(path.with_suffix(".chords.csv"))
        charted += sum(bool(one["chord"]) for one in chords)
        written += len(sheet)
        for row in sheet:
            if true := _triad(row["chord"]):
                names = _names_between(chords, float(row["start_s"]), float(row["end_s"]))
                is_right += [bool(name) and _triad(name) == true for name in names]
    percent = 100 * np.mean(is_right)
    yield within("accompaniment: time with the right root and mode, %", percent, least=88)
    yield within("accompaniment: chords for each on the sheet", charted / written, 0.85, 1.25)


def _mixed_chords(random, keys, gap_s):
    """Return the name and the sound of each chord that these keys play, a note every `gap_s`."""
    chords = []
    for root, kind in chords_among(keys):
        mix = 0
        for place, step in enumerate(CHORD_STEPS[kind]):
            note = np.pad(keys[root + step], (int(place * gap_s * _RATE_HZ), 0))[:_NOTE_COUNT]
            mix += note / note.std() * random.uniform(0.6, 1)
        chords.append((PITCH_CLASSES[root % 12] + kind, mix))
    return chords


def _piece(random, chords):
    """Return a sound in which no chord follows itself, and each chord's start, end and name.

    Some chords are short. The hand damps one as it plays the next.
    """
    order = [chords[index] for index in random.permutation(len(chords))[:_MOST_CHORDS]]
    order = order[:1] + [chord for before, chord in pairwise(order) if chord[0] != before[0]]
    sounds, truth, start_s = [], [], 0.5
    for name, sound in order:
        sound = sound[: int(random.choice([0.8, 1.2, 2.0]) * _RATE_HZ)]
        damping = np.minimum(1, np.arange(len(sound), 0, -1) / (0.04 * _RATE_HZ))
        sounds.append(0.05 * sound / sound.std() * damping)
        end_s = start_s + len(sound) / _RATE_HZ
        truth.append((start_s, end_s, name))
        start_s = end_s
    sound = np.pad(np.concatenate(sounds), _RATE_HZ // 2)
    return sound + 1e-4 * random.standard_normal(len(sound)), truth


def _instruments(folder):
    """Return the sounds by MIDI number, of each plucked or struck instrument with many chords."""
    found = defaultdict(dict)
    for row, sound, rate_hz in read_clips(folder, "notes"):
        midi = int(row["label"])
        rings = re.search("guitar|piano|ukulele", row["instrument"])
        if rings and len(sound) >= _NOTE_S * rate_hz and 43 <= midi <= 79:
            keys = found[row["source"], row["instrument"]]
            keys[midi] = resampled(sound, rate_hz, _RATE_HZ)[:_NOTE_COUNT]
    return [keys for _, keys in sorted(found.items()) if len(chords_among(keys)) >= 8]


def _progressions(random, label, instruments, gap_s):
    shares_named, is_dated = [], []
    for keys in instruments:
        sound, truth = _piece(random, _mixed_chords(random, keys, gap_s))
        chords = _chart(sound)
        for start_s, end_s, name in truth:
            names = _names_between(chords, start_s, end_s)
            shares_named.append(names.count(name) / len(names))
            is_dated.append(any(abs(one["start_s"] - start_s) <= 0.1 for one in chords))
    yield within(f"{label}: time with the exact name, %", 100 * np.mean(shares_named), least=88)
    yield within(f"{label}: changes dated within 0.1 s, %", 100 * np.mean(is_dated), least=85)


def _held_chord(random):
    time_s = np.arange(2 * _RATE_HZ) / _RATE_HZ
    midis = np.array(CHORD_STEPS[""]) + random.integers(52, 66)
    levels_dbfs = dict(zip(midis, random.permutation([-14, -18, -22]), strict=True))
    sound = sum(
        10 ** (dbfs / 20) * np.sin(2 * np.pi * k * midi_to_hz(midi) * time_s + k) / k**2
        for midi, dbfs in levels_dbfs.items()
        for k in (1, 2, 3)
    )
    fade = np.minimum(1, np.minimum(time_s, 2 - time_s) / 0.02)
    chords = _chart(np.pad(sound * fade, _RATE_HZ // 2))
    got = {note["midi"]: note["level_dbfs"] for chord in chords for note in chord["notes"]}
    worst_db = max(abs(got.get(midi, np.inf) - dbfs) for midi, dbfs in levels_dbfs.items())
    yield within("a held chord: the worst note's error in level, dB", worst_db, most=1)


def _talk_and_noise(folder):
    pieces = [
        0.03 * resampled(sound, rate_hz, _RATE_HZ)[: 3 * _RATE_HZ] / sound.std()
        for kind in ("speech", "noise")
        for _, sound, rate_hz in read_clips(folder, kind)[:16]
    ]
    sound = np.concatenate(pieces)
    named_s = sum(one["end_s"] - one["start_s"] for one in _chart(sound) if one["chord"])
    percent = 100 * named_s * _RATE_HZ / len(sound)
    yield within("talk and noise: time with a chord, %", percent, most=2)


def progressions(options):
    recordings = options.recordings
    yield from _accompaniment(recordings / "playing")
    yield from _talk_and_noise(recordings / "field")
    instruments = _instruments(recordings / "recordings")
    for seed in range(options.seed, options.seed + _SEEDS):
        random = np.random.default_rng(seed)
        yield from _progressions(random, "mixed strums", instruments, _STRUM_GAP_S)
        yield from _progressions(random, "arpeggios", instruments, _ARPEGGIO_GAP_S)
        yield from _held_chord(random)


def note_events(options):
    """The notes that a piano roll and a MIDI file show."""
    for kind, label, least in (("comp", "accompaniment", 65), ("solo", "solos", 85)):
        scores = []
        for path in sorted((options.recordings / "playing").glob(f"*_{kind}.flac")):
            lines = output_of("analyze", "--format", "labels", path).splitlines()
            found = [(float(start), _MIDIS[name]) for start, _, name in map(str.split, lines)]
            rows = read_table(path.with_suffix(".notes.csv"))
            played = [(float(row["start_s"]), int(row["midi"])) for row in rows]
            scores.append(note_f1(played, found))
        yield within(f"{label}: F1 of notes that start within 80 ms", np.mean(scores), least)
