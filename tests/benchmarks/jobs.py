"""The benchmark of --jobs. It yields (measure, value, whether its target is met)."""

import statistics
import subprocess
import time

import soundfile

from tests.benchmarks.live import MELODY
from tests.rig import TONESCOPE
from tests.signals import plucked

LEAST_SPEED_UP = 1.6
PAIRS = 3


def eight_files(_mic, folder):
    files = [folder / f"{number}.wav" for number in range(8)]
    for number, path in enumerate(files):
        tune = [midi + number for midi in MELODY]
        soundfile.write(path, plucked(tune, each_s=30 / len(tune)), 48000)

    def seconds(words, jobs):
        started = time.perf_counter()
        command = [*TONESCOPE, *words.split(), *files, "--jobs", str(jobs)]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - started

    for words in ("analyze", "measure", f"spectrogram -o {folder}/{{name}}.png"):
        pairs = [(seconds(words, 1), seconds(words, 2)) for _ in range(PAIRS)]
        speed_up = statistics.median(alone / together for alone, together in pairs)
        name = f"{words.split()[0]}, eight of 30 s"
        yield f"{name}: s one by one", statistics.median(alone for alone, _ in pairs), None
        yield f"{name}: speed-up (>= {LEAST_SPEED_UP})", speed_up, speed_up >= LEAST_SPEED_UP
