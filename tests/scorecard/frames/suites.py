"""The suites, the floors under their figures, and the running of one."""

import json
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import soundfile

from tests.rig import TONESCOPE
from tests.scorecard.frames import clips, judges, strings, voicings
from tests.scorecard.program import ENVIRONMENT
from tests.scorecard.results import within

_MEDIANS = ("lock_ms", "cents")  # every other figure is a mean, in which each clip weighs the same
_FAULTS = ("false", "extra")  # figures of which more is worse
_PROCESSES = 2


@dataclass(frozen=True)
class Suite:
    make: Callable
    judge: Callable
    folder: str | None  # of its notes, among the recordings; None if it synthesizes its clips
    least: Mapping[str, float] = field(default_factory=dict)
    most: Mapping[str, float] = field(default_factory=dict)
    flags: tuple[str, ...] = ()

    def clips(self, options):
        folders = (self.folder and options.recordings / name for name in (self.folder, "field"))
        return list(self.make(options.random(), *folders))

    def __call__(self, options):
        made = self.clips(options)
        command = [*TONESCOPE, "analyze", "--format", "jsonl", *self.flags]
        if options.peer:
            command = [sys.executable, "-m", "tests.scorecard.peers", options.peer]
        started_s = time.perf_counter()
        frames = _frames(command, made)
        elapsed_s = time.perf_counter() - started_s
        judged = zip(made, map(self.judge, made, frames), strict=True)
        scored = [(clip, figures) for clip, figures in judged if figures]
        _print_details(scored, options.worst)
        total = _summary([figures for _, figures in scored])
        speed = sum(len(clip.sound) / clip.rate_hz for clip in made) / elapsed_s
        print(f"  {'all':18} n={len(scored):<4}{_line(total)}  x_realtime={speed:.0f}")
        yield from (within(key, total[key], least=limit) for key, limit in self.least.items())
        yield from (within(key, total[key], most=limit) for key, limit in self.most.items())


def _frames(command, made):
    """Return each clip's frames. The files' names give nothing away."""
    paths = [f"{index}.wav" for index in range(len(made))]
    for path, clip in zip(paths, made, strict=True):
        soundfile.write(path, clip.sound, clip.rate_hz, "FLOAT")
    shares = [paths[first::_PROCESSES] for first in range(_PROCESSES)]
    commands = [[*command, *share] for share in shares if share]
    with ThreadPoolExecutor(_PROCESSES) as pool:
        outputs = list(pool.map(partial(subprocess.check_output, env=ENVIRONMENT), commands))
    frames = defaultdict(list)
    for frame in map(json.loads, b"".join(outputs).splitlines()):
        frames[frame["file"]].append(frame)
    if missing := set(paths) - set(frames):
        raise RuntimeError(f"no frames were printed for {len(missing)} files")
    return [frames[path] for path in paths]


def _summary(table):
    averages = {key: np.median if key in _MEDIANS else np.mean for key in table[0]}
    return {key: average([row[key] for row in table]) for key, average in averages.items()}


def _line(figures):
    digits = defaultdict(lambda: 1, cents=3)
    return "  ".join(f"{key}={value:.{digits[key]}f}" for key, value in figures.items())


def _print_details(scored, worst):
    for group in sorted({clip.group for clip, _ in scored}):
        table = [figures for clip, figures in scored if clip.group == group]
        print(f"  {group:18} n={len(table):<4}{_line(_summary(table))}")
    key = next(iter(scored[0][1]))
    worst_first = sorted(scored, key=lambda pair: pair[1][key], reverse=key in _FAULTS)
    for clip, figures in worst_first[:worst]:
        print(f"  worst: {clip.name}  {_line(figures)}")


_notes = partial(Suite, clips.notes, judges.note)
_room = partial(Suite, clips.notes_in_rooms, judges.note, least={"right": 94}, most={"wrong": 3})
_needle = partial(Suite, folder="ringing", least={"in_1c": 90}, most={"wild": 1})
_strings = partial(
    Suite,
    judge=judges.strings,
    folder="ringing",
    most={"wild": 1},
    flags=("--instrument", "guitar"),
)

# A floor is the figure in docs/accuracy.md, less a little for rounding on other processors.
SUITES = {
    "precision": Suite(clips.detuned_tones, judges.precision, None, least={"in_0.1c": 100}),
    "quiet": Suite(clips.quiet_rooms, judges.no_note, None, most={"false": 0.1}),
    "notes": _notes("recordings", least={"right": 97.5}, most={"wrong": 0.9, "lock_ms": 60}),
    "laptop": Suite(
        clips.laptop_notes, judges.note, "recordings", least={"right": 97}, most={"wrong": 1.1}
    ),
    "room": _room("recordings"),
    "alone": Suite(clips.notes, judges.alone, "recordings", most={"extra": 1.5}),
    "cents": Suite(clips.steady_notes, judges.cents, "recordings", least={"in_1c": 90}),
    "everyday": Suite(clips.everyday_noises, judges.no_note, "field", most={"false": 3}),
    "singing": Suite(
        clips.singing, judges.singing, "recordings", least={"right": 97.3}, most={"lag_ms": 60}
    ),
    "chords": Suite(
        clips.close_chords, judges.chord, "recordings", least={"f1": 98, "named": 98.5}
    ),
    "strums": Suite(voicings.strums, judges.chord, "recordings", least={"named": 97}),
    "music": Suite(
        clips.performances, judges.music, "field", least={"f1": 75}, most={"lag_ms": 120}
    ),
    "field-notes": _notes("field", least={"right": 97}, most={"wrong": 1, "lock_ms": 60}),
    "field-room": _room("field"),
    "treble": Suite(clips.treble_notes, judges.treble, "field", least={"heard": 90}),
    "needle": _needle(strings.plucks, judges.needle),
    "peg": _needle(partial(strings.plucks, peg=True), partial(judges.needle, lag_readings=15)),
    "damped": Suite(strings.damped_notes, judges.damped, "ringing", least={"kept": 96}),
    "strings": _strings(strings.open_strums, least={"in_2c": 85}),
    "slack": _strings(partial(strings.open_strums, slack=True), least={"in_2c": 70}),
}
