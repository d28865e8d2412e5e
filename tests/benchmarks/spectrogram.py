"""Benchmarks of the spectrogram. Each yields (measure, value, whether its target is met)."""

import os
import statistics
import subprocess
import sys
import time

import numpy as np
import soundfile

from tests.benchmarks.live import MELODY
from tests.benchmarks.offline import SAME_MEMORY
from tests.rig import TONESCOPE, resident_bytes
from tests.signals import plucked

SEEDS = range(100, 105)
PAIRS = 3
HOUR_MINUTES = 60
SHARP_S = 0.3
FRAME_S = 1 / 50


def write_minutes(path, minutes):
    """Plucked notes in the noise of a room, at 48 kHz and 16 bits."""
    notes = plucked(MELODY * 5, each_s=1.5)
    minute = notes + np.random.default_rng(0).normal(0, 1e-3, len(notes))
    with soundfile.SoundFile(path, "w", 48000, 1) as file:
        for _ in range(minutes):
            file.write(minute)
    return path


def timed(*words):
    """Return a command's seconds on the clock, its seconds of CPU, and its most memory in MB."""
    started = time.perf_counter()
    process = subprocess.Popen(words)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    assert status == 0
    cpu_s = usage.ru_utime + usage.ru_stime
    return time.perf_counter() - started, cpu_s, usage.ru_maxrss * 1024 / 1e6


def command(_mic, folder):
    scorer = [sys.executable, "-m", "tests.scorecard", "pictures", "--seed"]
    texts = [subprocess.run([*scorer, str(n)], capture_output=True).stdout for n in SEEDS]
    least = min(text.count(b"  pass ") for text in texts)
    yield f"pictures: fewest passed in {len(SEEDS)} seeds (5)", least, least == 5
    path = write_minutes(folder / "long.wav", 20)
    ours = [*TONESCOPE, "spectrogram", path, "-o", folder / "ours.png", "--size", "1600x900"]
    sox = ["sox", path, "-n", "spectrogram", "-o", folder / "sox.png"]
    runs = [(timed(*sox), timed(*ours)) for _ in range(PAIRS)]
    (sox_s, sox_cpu_s, _), (our_s, our_cpu_s, our_mb) = np.median(runs, axis=0).tolist()
    yield "20 min, sox: s", sox_s, None
    yield "20 min: s", our_s, None
    yield "20 min: times sox's CPU", our_cpu_s / sox_cpu_s, None
    yield "20 min: times sox's time (<= 5)", our_s / sox_s, our_s <= 5 * sox_s
    yield "20 min: MB at most (<= 250)", our_mb, our_mb <= 250
    write_minutes(path, 200)
    larger = timed(*ours)[2] / our_mb
    yield "200 min: ratio of memory (the same)", larger, larger <= SAME_MEMORY


def window(mic, folder):
    """The real window, in a process of its own, while the file plays."""
    mic.plug()
    path = write_minutes(folder / "hour.wav", HOUR_MINUTES)
    lines = subprocess.check_output([sys.executable, "-m", __name__, path], text=True)
    for measure, value, met in (line.split("\t") for line in lines.splitlines()):
        yield measure, float(value), {"True": True, "False": False, "None": None}[met]


def _work_the_window(path):
    from app.ui.launch import start_qt
    from tests.app.ui.analyzer.hands import at, wheel
    from tests.user import User

    _application, user = start_qt(), User()
    panel = user.view("analyzer").time_panel
    plot = panel.spectrogram

    def seconds_until(condition, started):
        while not condition():
            user.pause(0.01)
        return time.perf_counter() - started

    def is_sharp():
        return (tile := panel.finished_tile) and plot.tiles[-1] is tile

    def move(gesture):
        """Return how long it took until the plot had moved, and until it was sharp."""
        before, started = plot.axes.x_range, time.perf_counter()
        gesture()
        moved_s = seconds_until(lambda: plot.axes.x_range != before, started)
        return moved_s, seconds_until(is_sharp, started)

    user.pause(0.5)
    started = time.perf_counter()
    user.drop(path)
    first_s = seconds_until(lambda: panel.isVisible() and plot.level_codes.any(), started)
    yield "an hour: s to a first picture (<= 1)", first_s, first_s <= 1
    yield "an hour: s to the whole picture", seconds_until(is_sharp, started), None
    fps = user.session.diagnostics.report()["fps"]
    yield "an hour: fps painted meanwhile (>= 50)", fps, fps >= 50
    yield "an hour: MB resident", resident_bytes() / 1e6, None

    moves = []
    while plot.axes.x_range[1] - plot.axes.x_range[0] > 0.01:
        moves.append(move(lambda: wheel(user, at(plot), 2)))
        moves.append(move(lambda: user.press("Alt+Right")))
    moved_s, sharp_s = zip(*moves, strict=True)
    typical_s = statistics.median(moved_s)
    yield "zoom or pan: ms to move, median (<= 20)", 1000 * typical_s, typical_s <= FRAME_S
    yield "zoom or pan: s until sharp, median", statistics.median(sharp_s), None
    yield "zoom or pan: s until sharp, at most (<= 0.3)", max(sharp_s), max(sharp_s) <= SHARP_S
    user.leave()


if __name__ == "__main__":
    for row in _work_the_window(sys.argv[1]):
        print(*row, sep="\t")
