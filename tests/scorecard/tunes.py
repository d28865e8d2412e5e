"""How well `tonescope intonation` cuts a tune into notes, and judges them."""

import numpy as np

from tests.scorecard.cases.practice import clicks, drone
from tests.scorecard.program import report, saved
from tests.scorecard.recordings import read_clips, read_sound
from tests.scorecard.results import note_f1, within
from tests.scorecard.signals import (
    RATE_HZ,
    clock,
    hz_to_midi,
    in_measured_room,
    midi_to_hz,
    phase_of,
    resampled,
    smoothed,
    times_of,
)

_SCALE = (62, 64, 66, 67, 69, 71, 73, 74)
_FAULTS_CENTS = (-18, -9, -4, 0, 0, 4, 10, 20)
_WHISTLES = 3  # each of another seed
_SINGING = "recordings/singing"
_ROOMS = 6


def _starts_and_pitches(found):
    return [(event["start_s"], event["midi"] + event["cents"] / 100) for event in found["events"]]


def _whistled(midi, cents, seconds):
    """Return a tongued note that is scooped from below. A long one has vibrato."""
    time_s = clock(seconds)
    vibrato = 20 * (seconds > 1) * np.sin(2 * np.pi * 5.5 * time_s)
    phase = phase_of(midi_to_hz(midi + (cents - 40 * np.exp(-time_s / 0.02) + vibrato) / 100))
    tongued = np.clip(np.minimum(time_s, time_s[-1] - 0.03 - time_s) / 0.015, 0.02, 1)
    return 0.1 * tongued * sum(np.sin(k * phase) / k**1.5 for k in range(1, 7))


def _whistle(random):
    """A sharp instrument with faults of its own. Some of its notes are repeated."""
    sharp_cents = random.uniform(5, 15)
    cents = dict(zip(_SCALE, sharp_cents + random.permutation(_FAULTS_CENTS), strict=True))
    order = random.permutation(np.tile(_SCALE, 3))
    notes, played, start_s = [], [], 0.5
    for midi in np.repeat(order, random.choice([1, 1, 2], len(order))):
        notes.append(_whistled(midi, cents[midi], random.choice([0.25, 0.4, 1.2])))
        played.append((start_s, midi + cents[midi] / 100))
        start_s += len(notes[-1]) / RATE_HZ
    sound = np.pad(np.concatenate(notes), RATE_HZ // 2)
    found = report("intonation", saved(sound + 3e-4 * random.standard_normal(len(sound)), 0))

    f1 = note_f1(played, _starts_and_pitches(found), within_s=0.04)
    yield within("F1 of notes that start within 40 ms", f1, least=97)
    read = {note["midi"]: note["cents"] for note in found["notes"]}
    worst_cents = max(abs(read.get(midi, np.inf) - true) for midi, true in cents.items())
    yield within("the worst note's error, cents", worst_cents, most=1.5)
    error_hz = abs(found["played_a4_hz"] - midi_to_hz(69 + sharp_cents / 100))
    yield within("the played A4's error, Hz", error_hz, most=1)
    long_notes = [event for event in found["events"] if event["end_s"] - event["start_s"] > 1]
    rates_hz = [event["vibrato_hz"] or 0 for event in long_notes]
    yield within("the vibrato's rate, Hz", np.median(rates_hz or [0]), least=5.2, most=5.8)


def whistle(options):
    for seed in range(options.seed, options.seed + _WHISTLES):
        yield from _whistle(np.random.default_rng(seed))


def _annotated(path):
    start_s, hz, _ = np.loadtxt(path, delimiter=",").T
    return np.column_stack([start_s, hz_to_midi(hz)])


def singer(options):
    """The data set's two annotators agree with each other at an F1 of 89."""
    folder = options.recordings / _SINGING
    found = _starts_and_pitches(report("intonation", folder / "vocadito_1.flac"))
    scores = [note_f1(_annotated(path), found) for path in sorted(folder.glob("*notesA*.csv"))]
    yield within("F1 of notes that start within 80 ms", np.mean(scores), least=80)


def practising_singer(options):
    """The same singer in measured rooms, with a metronome, and over a drone 20 dB down."""
    folder = options.recordings / _SINGING
    sound = read_sound(folder / "vocadito_1.flac", RATE_HZ)
    played = _annotated(folder / "vocadito_1_notesA1.csv")
    time_s = times_of(sound)
    loud = np.sqrt(np.percentile(smoothed(sound * sound, 0.05), 75))

    def f1(heard):
        return note_f1(played, _starts_and_pitches(report("intonation", saved(heard))))

    clips = read_clips(options.recordings / "field", "rooms")[:_ROOMS]
    rooms = [resampled(response, rate_hz, RATE_HZ) for _, response, rate_hz in clips]
    in_rooms = [f1(in_measured_room(sound, room[np.abs(room).argmax() :])) for room in rooms]
    yield within("F1 in rooms", np.mean(in_rooms), least=80)
    yield within("F1 with a metronome", f1(sound + 3 * loud * clicks(time_s, 0.6)), least=82)
    yield within("F1 over a drone", f1(sound + 0.1 * loud * drone(time_s, 46)), least=82)
