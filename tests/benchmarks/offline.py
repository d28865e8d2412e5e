"""Benchmarks of `tonescope analyze`. Each yields (measure, value, whether its target is met)."""

import re
import subprocess
import sys
import time
from pathlib import Path

import soundfile

from tests.benchmarks.live import MELODY
from tests.rig import TONESCOPE
from tests.scorecard.recordings import VARIABLE, named_folder
from tests.signals import plucked

SAME_MEMORY = 1.05  # the allocator's own variation


def against_detectors(_mic, _folder):
    if not named_folder():
        print(f"detectors: skipped, since {VARIABLE} names no folder of recordings")
        return

    def speed(*flags):
        command = [sys.executable, "-m", "tests.scorecard", "notes", *flags]
        text = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False).stdout
        return float(re.search(r"x_realtime=(\d+)", text)[1])

    peers = {name: speed("--peer", name) for name in ("praat", "aubio-yin")}
    for name, value in peers.items():
        yield f"{name}: x real time", value, None
    ours = speed()
    yield "x real time (>= 1.5 times praat's)", ours, ours >= 1.5 * peers["praat"]


def long_file(_mic, folder, verb="analyze"):
    results, minute = [], plucked(MELODY * 5, each_s=1.5)
    for minutes in (6, 60):
        with soundfile.SoundFile(folder / "long.wav", "w", 48000, 1) as file:
            for _ in range(minutes):
                file.write(minute)
        started, peak_mb = time.perf_counter(), 0
        command = [*TONESCOPE, verb, folder / "long.wav"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            while process.poll() is None:
                status = Path(f"/proc/{process.pid}/status").read_text()
                if found := re.search(r"VmHWM:\s*(\d+)", status):
                    peak_mb = int(found[1]) * 1024 / 1e6
                time.sleep(0.05)
        results.append((time.perf_counter() - started, peak_mb))
        yield f"{minutes} min: s", results[-1][0], None
        yield f"{minutes} min: MB at most", peak_mb, None
    slower, larger = (long / short for short, long in zip(*results, strict=True))
    yield "ratio of times (<= 11)", slower, slower <= 11
    yield "ratio of memory (the same)", larger, larger <= SAME_MEMORY
