"""Benchmarks of the real window. Each yields (measure, value, whether its target is met)."""

import json
import os
import statistics
import subprocess
import sys
import time
from itertools import cycle
from pathlib import Path

import numpy as np
import soundfile

from tests.rig import TONESCOPE, resident_bytes, wait_for
from tests.signals import plucked

WARM_UP_S = 4
MEASURE_S = 20
FILL_RING_S = 30  # memory is read only once the ring is full
ROUNDS = 3
SOAK_S = 1200
SOAK_WARM_UP_S = 120
# A view, its peer, and the most of the peer's CPU that it may take at full rate and saving power.
PEERS = (("analyzer", "fmit", 1, 0.75), ("tuner", "lingot", None, 1))
STATS = ("fps", "latency_ms_p50", "latency_ms_p95", "dropped_samples")
QUIET_ROOM = 3e-4  # hiss at -67 dBFS: what a real microphone gives when nobody plays
MELODY = (40, 45, 50, 55, 59, 64, 69, 57)
BARE_WINDOW = """
import os, pyqtgraph as pg
class Bare(pg.PlotWidget):
    def paintEvent(self, event):
        super().paintEvent(event)
        pg.QtCore.QTimer.singleShot(0, application.quit)
application = pg.mkQApp()
window = Bare()
window.plot([0, 1])
window.resize(1280, 720)
window.show()
application.exec()
"""


def cpu_s(process):
    """The time of all its threads, and of the children that it waited for."""
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")


def resident_mb(process):
    return resident_bytes(process.pid) / 1e6


def cpu_percent(process, seconds):
    before = cpu_s(process)
    time.sleep(seconds)
    return 100 * (cpu_s(process) - before) / seconds


def press(*keys):
    subprocess.run(["xdotool", "mousemove", "640", "2", "key", *keys], check=True)


def play(mic, seconds, rate=48000):
    mic.hush()
    mic.play(plucked(MELODY * (round(seconds) // len(MELODY) + 1), rate=rate), rate)


class Run:
    """The program, started and warmed up."""

    def __init__(self, folder, *flags, size="1280x720", settings=None):
        (folder / "tonescope").mkdir(exist_ok=True)
        settings = {"save_power": "off"} | (settings or {})  # or a laptop's battery would decide
        (folder / "tonescope/settings.json").write_text(json.dumps(settings))
        self._stats = folder / "stats.json"
        self.process = subprocess.Popen(
            [*TONESCOPE, "--size", size, "--stats", self._stats, *flags]
        )
        time.sleep(WARM_UP_S)

    def finish(self):
        self.process.terminate()
        self.process.wait()
        return json.loads(self._stats.read_text())


def against_peers(mic, folder):
    """Each view beside the program that people use for its job, at full rate and saving power.

    A figure is the median of the rounds, and a ratio the median of each round's own.
    """
    mic.plug()
    for view, peer, full_share, saving_share in PEERS:
        rounds = [one_round(mic, folder, view, peer) for _ in range(ROUNDS)]
        theirs, full, saving = (medians(figures) for figures in zip(*rounds, strict=True))
        yield f"{peer}: % of a core", theirs["cpu"], None
        yield f"{peer}: MB resident", theirs["mb"], None
        yield from judged(view, full, full_share, least_fps=55, latest_ms=35)
        yield from judged(f"{view}, saving", saving, saving_share, least_fps=28, latest_ms=55)
        yield from without_notes(mic, folder, view, full["cpu"])


def one_round(mic, folder, view, peer):
    """Return the figures of the peer, of the view at full rate, and of the view saving power."""
    peer_cpu, peer_mb = measure_peer(mic, peer)
    figures = [{"cpu": peer_cpu, "mb": peer_mb}]
    for flags in ((), ("--save-power",)):
        play(mic, WARM_UP_S + FILL_RING_S)
        run = Run(folder, "--view", view, *flags)
        cpu = cpu_percent(run.process, FILL_RING_S)
        own = {"cpu": cpu, "ratio": cpu / peer_cpu, "mb": resident_mb(run.process)}
        stats = run.finish()
        figures.append(own | {key: stats[key] for key in STATS})
    return figures


def medians(runs):
    """Dropped samples are added up, since one run that drops any is a fault."""
    figures = {key: statistics.median(run[key] for run in runs) for key in runs[0]}
    return figures | {"dropped_samples": sum(run.get("dropped_samples", 0) for run in runs)}


def judged(name, figures, share, *, least_fps, latest_ms):
    ratio, size, fps, late = (figures[key] for key in ("ratio", "mb", "fps", "latency_ms_p95"))
    yield f"{name}: % of a core", figures["cpu"], None
    if share:
        yield f"{name}: times the peer's (<= {share})", ratio, ratio <= share
    else:
        yield f"{name}: times the peer's", ratio, None
    yield f"{name}: MB resident (<= 200)", size, size <= 200
    yield f"{name}: fps painted (>= {least_fps})", fps, fps >= least_fps
    yield f"{name}: latency, median ms", figures["latency_ms_p50"], None
    yield f"{name}: latency, 95% ms (<= {latest_ms})", late, late <= latest_ms
    yield dropped(figures)


def without_notes(mic, folder, view, cpu_with_notes):
    for name, deviation in (("silent", 0), ("quiet room", QUIET_ROOM)):
        mic.hush()
        mic.play(deviation * np.random.default_rng(0).standard_normal(48000 * 2 * MEASURE_S))
        run = Run(folder, "--view", view)
        used = cpu_percent(run.process, MEASURE_S)
        run.finish()
        yield f"{view}, {name}: % of a core (<= half)", used, used <= cpu_with_notes / 2


def measure_peer(mic, program):
    """Return its share of a core and its memory, as it comes."""
    play(mic, WARM_UP_S + MEASURE_S)
    with subprocess.Popen([program], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as peer:
        try:
            time.sleep(WARM_UP_S)
            wait_for(lambda: mic.control("list", "short", "source-outputs"))  # it does listen
            return cpu_percent(peer, MEASURE_S), resident_mb(peer)
        finally:
            peer.kill()


def dropped(stats):
    return "dropped samples (0)", stats["dropped_samples"], not stats["dropped_samples"]


def idle(mic, folder):
    play(mic.plug(), WARM_UP_S + MEASURE_S + 2)
    run = Run(folder)
    press("space")
    yield (
        "frozen: % of a core (<= 15)",
        (used := cpu_percent(run.process, MEASURE_S / 2)),
        used <= 15,
    )
    press("space")
    # With no window manager, unmapping is what minimising comes to.
    subprocess.run(["xdotool", "search", "--name", "– Tonescope", "windowunmap"], check=True)
    used = cpu_percent(run.process, MEASURE_S / 2)
    yield "minimised: % of a core (<= 15)", used, used <= 15
    run.finish()


def launch(mic, _folder):
    """Both times run from the start of the process to its exit just after the first frame."""

    def seconds(command):
        started = time.perf_counter()
        subprocess.run(command, check=True)
        return time.perf_counter() - started

    play(mic.plug(), 30)
    commands = [sys.executable, "-c", BARE_WINDOW], [*TONESCOPE, "--quit-after", "0"]
    rounds = [[seconds(command) for command in commands] for _ in range(10)]
    bare, ours = (statistics.median(times[1:]) for times in zip(*rounds, strict=True))
    yield "bare PySide6 + pyqtgraph window, s", bare, None
    yield "first live frame, s", ours, None
    yield "ratio (<= 1.5)", ours / bare, ours <= 1.5 * bare


def largest_settings(mic, folder):
    play(mic.plug(192000), WARM_UP_S + MEASURE_S, 192000)
    run = Run(folder, settings={"fft_size": 65536, "overlap": 0.96875, "padding": 4})
    yield "65536 x 4 at 192 kHz: % of a core", cpu_percent(run.process, MEASURE_S), None
    stats = run.finish()
    yield "fps painted", stats["fps"], None
    yield "latency, 95th percentile ms", stats["latency_ms_p95"], None
    yield dropped(stats)


def faults(mic, _folder):
    """This one runs the window in-process, to see its banner."""
    from PySide6.QtWidgets import QApplication

    from app.ui.launch import start_qt
    from tests.user import User

    QApplication.instance() or start_qt()
    user = User()
    play(mic.plug(), 30)
    user.session.inputs.use_microphone()
    for name, cause in (("stall", lambda: mic.stall(True)), ("unplug", mic.unplug)):
        mic.stall(False)
        user.wait_for(lambda: user.session.timeline.shown and not user.banner)
        user.pause(1)
        started = time.perf_counter()
        cause()
        user.wait_for(lambda: user.banner)
        delay_s = time.perf_counter() - started
        yield f"{name} to banner, s (<= 1)", delay_s, delay_s <= 1
    user.leave()


def presentation(mic, folder):
    mic.plug()
    for name in ("analyzer", "tuner"):
        play(mic, WARM_UP_S + MEASURE_S / 2)
        run = Run(folder, "--present", "--view", name, size="1920x1080")
        time.sleep(MEASURE_S / 2)
        stats = run.finish()
        met = stats["fps"] >= 50 and not stats["dropped_samples"]
        yield f"{name}: fps at 1920x1080 (>= 50, none dropped)", stats["fps"], met


def soak(mic, folder):
    mic.plug()
    run, keys = Run(folder, "--record", folder / "soak.wav"), cycle(["Next"] * 30 + ["Prior"] * 30)
    started, warm_mb, most_mb = time.monotonic(), None, 0.0
    while (elapsed := time.monotonic() - started) < SOAK_S:
        if warm_mb is None and elapsed > SOAK_WARM_UP_S:
            warm_mb = resident_mb(run.process)
        play(mic, 7)
        for _ in range(2):
            press(next(keys))
            time.sleep(3.5)
            most_mb = max(most_mb, resident_mb(run.process))
    growth = resident_mb(run.process) - warm_mb
    yield dropped(run.finish())
    yield "MB of growth after two minutes (< 10)", growth, growth < 10
    yield "most resident, MB (<= 200)", most_mb, most_mb <= 200
    minutes = soundfile.info(folder / "soak.wav").duration / 60
    yield "minutes recorded", minutes, minutes >= SOAK_S / 60
